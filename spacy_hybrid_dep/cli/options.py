"""The options that several commands share."""

import uuid
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from ..corpus.records import INPUTS, Reader
from ..grammar.source import BUILT_IN
from ..pipeline.loading import SETTINGS
from ..pipeline.parser import ENGINES, SCHEMES
from ..scoring.variants import VARIANTS
from .formats import FORMATS
from .jobs import Job, Pipeline


def add_pipeline_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("pipeline")
    add = group.add_argument
    add("--model", metavar="PATH", help="a trained pipeline, in place of the bundled one")
    add("--scheme", choices=SCHEMES, help="ud gives standard UD, without the treebank's quirks")
    add("--engine", choices=ENGINES, help="chart goes by the grammar alone")
    add("--grammar", metavar="FILE", help="your own rules, or 'arabic' for ours")
    add("-W", "--grammar-weight", type=float, metavar="W", help="0 is purely data-driven")
    add("--lexicon", metavar="FILE", help="your own words, to add or correct")
    add(
        "--database", metavar="NAME", help="a CAMeL database: a path, or a name like calima-msa-r13"
    )
    add("--variant", choices=VARIANTS, help="one of the 2015 paper's parsers")
    add("--width", type=positive, metavar="N", help="states on the agenda; 1 is greedy")
    add_encoding_option(parser)


def add_encoding_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--encoding", metavar="NAME", help="of files that are not Unicode, if it cannot be detected"
    )


def add_job_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--input",
        choices=INPUTS,
        default="text",
        help="running text (the default), hard-wrapped paragraphs, one sentence a line, "
        "JSON lines, or CoNLL-U whose words are kept",
    )
    add("--text-field", default="text", metavar="NAME", help="of JSON lines (default: text)")
    add("--format", choices=FORMATS, help="default: conllu. table is for reading")
    add("--phrases", action="store_true", help="add the phrase tree to conllu, html or table")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=positive, default=1, metavar="N", help="processes to parse in")
    where("--scheduler", metavar="ADDRESS", help="a Dask scheduler to parse on")
    add_pipeline_options(parser)


def positive(value: str) -> int:
    if not (value.isdecimal() and int(value)):
        raise ArgumentTypeError(f"expected a number from 1 up, not '{value}'")
    return int(value)


def read_pipeline(options: Namespace) -> Pipeline:
    given = {name: value for name, value in vars(options).items() if value is not None}
    for name in ("model", "grammar", "lexicon", "database"):
        # Workers have other working folders.
        is_path = name in given and given[name] not in BUILT_IN and Path(given[name]).exists()
        if is_path and given.get("scheduler"):
            given[name] = str(Path(given[name]).resolve())
    settings = tuple((name, given[name]) for name in SETTINGS if name in given)
    return Pipeline(given.get("model"), settings, uuid.uuid4().hex if "scheduler" in given else "")


def read_job(options: Namespace, default_format: str = "conllu") -> tuple[Reader, Job]:
    job = Job(
        read_pipeline(options), options.input, options.format or default_format, options.phrases
    )
    return Reader(options.input, options.encoding, options.text_field), job
