"""Reads the command line, and turns errors into one line each."""

import io
import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence

from . import convert, evaluate, parse

_COMMANDS = {"parse": parse, "evaluate": evaluate, "convert": convert}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="hybrid-dep", description="Arabic dependency parsing.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, command in _COMMANDS.items():
        subparser = commands.add_parser(name, help=command.HELP, description=command.HELP)
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")  # As CoNLL-U is, in any locale.
    try:
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has all it wants. Python must not try to flush again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        reason = f"{error.filename}: {error.strerror}" if error.filename else error
        sys.exit(f"hybrid-dep: {reason}")
    except ValueError as error:
        sys.exit(f"hybrid-dep: {str(error).strip()}")
