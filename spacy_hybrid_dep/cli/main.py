"""Reads the command line, and turns errors into one line each."""

import io
import os
import sys
import textwrap
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib import metadata
from typing import Any

from . import convert, corpus, evaluate, explain, grammar, index, parse, serve
from .formats import for_terminal

_COMMANDS = {
    "parse": parse,
    "corpus": corpus,
    "explain": explain,
    "serve": serve,
    "evaluate": evaluate,
    "grammar": grammar,
    "convert": convert,
    "index": index,
}


def _help(description: str, examples: str) -> dict[str, Any]:
    epilog = "examples:" + textwrap.indent(examples.rstrip(), "  ")
    return {
        "description": description,
        "epilog": epilog,
        "formatter_class": RawDescriptionHelpFormatter,
    }


def _make_parser() -> ArgumentParser:
    parser = ArgumentParser("hybrid-dep", **_help("Arabic dependency parsing.", parse.EXAMPLES))
    version = f"%(prog)s {metadata.version('spacy-hybrid-dep')}"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, command in _COMMANDS.items():
        subparser = commands.add_parser(
            name, help=command.HELP, **_help(command.HELP, command.EXAMPLES)
        )
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # UTF-8 in any locale.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    options = _make_parser().parse_args(arguments)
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
        sys.exit(for_terminal(f"hybrid-dep: {' '.join(str(error).split())}"))
