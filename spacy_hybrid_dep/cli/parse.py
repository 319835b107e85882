"""`hybrid-dep parse`."""

import sys
from argparse import ArgumentParser, Namespace
from itertools import chain

from ..corpus.conllu import format_conllu, read_conllu, with_required_comments
from ..corpus.files import STANDARD_INPUT, read_lines
from .annotate import parse_lines, parse_text, parse_words
from .options import add_pipeline_options, load_pipeline

HELP = "parse files or standard input, and print CoNLL-U"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", default=[STANDARD_INPUT])
    parser.add_argument(
        "--input",
        choices=("text", "lines", "conllu"),
        default="text",
        help="running text (the default), one sentence a line, or CoNLL-U whose words are kept",
    )
    add_pipeline_options(parser)


def run(options: Namespace) -> None:
    nlp = load_pipeline(options)
    if options.input == "conllu":
        sentences = parse_words(nlp, chain.from_iterable(map(read_conllu, options.files)))
    else:
        lines = chain.from_iterable(map(read_lines, options.files))
        sentences = (parse_text if options.input == "text" else parse_lines)(nlp, lines)
    for number, sentence in enumerate(sentences, 1):
        sys.stdout.write(format_conllu(with_required_comments(sentence, number)))
