"""`hybrid-dep parse`."""

import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

from ..corpus.records import group
from ..textfiles import STANDARD_INPUT
from .formats import FORMATS
from .options import add_job_options, read_job
from .output import progress_bar, write_atomically
from .workers import run_batches

HELP = "parse files or standard input"
EXAMPLES = """
echo "قدم الطالب الكتاب للمعلم." | hybrid-dep parse --format table
hybrid-dep parse news.txt --scheme ud -o news.conllu
hybrid-dep parse reviews.jsonl --input jsonl --text-field body --format jsonl --jobs 4
"""
_BATCH_CHARACTERS = 30_000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", default=[STANDARD_INPUT], help="default: standard input"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="its ending can stand for --format"
    )
    add_job_options(parser)


def run(options: Namespace) -> None:
    for name in options.files:
        if name != STANDARD_INPUT:
            os.stat(name)  # A misspelt last file should not cost the time of all the others.
    suffix = options.output.suffix.removeprefix(".") if options.output else ""
    reader, job = read_job(options, suffix if suffix in FORMATS else "conllu")
    is_on_screen = not options.output and sys.stdout.isatty()
    if is_on_screen and job.format == "spacy":
        raise ValueError("the spacy format is binary: name a file with -o")
    is_typed = STANDARD_INPUT in options.files and sys.stdin.isatty()
    size = 1 if is_typed else _BATCH_CHARACTERS * (12 if options.input == "conllu" else 1)
    batches = group(chain.from_iterable(map(reader.read, options.files)), size)
    results = run_batches(job, batches, jobs=options.jobs, scheduler=options.scheduler)
    with (
        write_atomically(options.output)
        if options.output
        else nullcontext(sys.stdout.buffer) as file,
        progress_bar(hidden=is_on_screen) as progress,
    ):
        writer = FORMATS[job.format](file)
        for batch in results:
            for rendered, words, failed in batch:
                if failed:
                    raise ValueError(failed.problem)
                writer.write(rendered)
                progress.update(words)
            file.flush()
        writer.close()
