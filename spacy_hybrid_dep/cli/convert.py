"""`hybrid-dep convert`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import spacy
from spacy.tokens import DocBin

from ..corpus.reader import read_gold
from .options import add_encoding_option

HELP = "convert CoNLL-U to a .spacy file whose tokens are slices of the text, as ours are"
EXAMPLES = """
hybrid-dep convert train.conllu train.spacy
"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN.conllu")
    parser.add_argument("target", type=Path, metavar="OUT.spacy")
    parser.add_argument("--lang", default="ar", help="spaCy's code for the language (default: ar)")
    add_encoding_option(parser)


def run(options: Namespace) -> None:
    try:
        vocab = spacy.blank(options.lang).vocab
    except ImportError as error:
        raise ValueError(f"spaCy has no language '{options.lang}': try xx") from error
    docs = DocBin(store_user_data=True, docs=read_gold(vocab, options.source, options.encoding))
    options.target.parent.mkdir(parents=True, exist_ok=True)
    docs.to_disk(options.target)
    print(f"{len(docs)} sentences written to {options.target}")
