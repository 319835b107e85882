"""`hybrid-dep index`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..caching import write_atomically
from ..morphology.analyser import can_analyse
from ..morphology.databases import DEFAULT_DATABASE, read_common_words, read_tables
from ..morphology.index import build_index
from ..morphology.normalise import fold
from ..morphology.tokens import find_tokens
from ..textfiles import read_lines
from .options import add_encoding_option

HELP = "run a CAMeL database over a word list, into an index that is quick to open and to ask"
EXAMPLES = """
hybrid-dep index --database calima-msa-r13 -o msa.index
hybrid-dep index my-words.txt -o mine.index
hybrid-dep parse --database mine.index news.txt
"""


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="word lists or any text (default: common words)")
    add("-o", "--output", type=Path, required=True, metavar="FILE")
    add("--database", default=DEFAULT_DATABASE, metavar="NAME", help="a path, or a built-in name")
    add_encoding_option(parser)


def run(options: Namespace) -> None:
    inputs = [Path(name).expanduser() for name in (*options.files, options.database)]
    if options.output.exists() and any(p.exists() and p.samefile(options.output) for p in inputs):
        raise ValueError(f"{options.output} is one of the inputs: name another file to write")
    lines = (line for file in options.files for line in read_lines(file, options.encoding))
    tokens = (line[a:b] for line in lines for a, b in find_tokens(line, 0, len(line)))
    words = set(filter(can_analyse, map(fold, tokens) if options.files else read_common_words()))
    if not words:
        raise ValueError(f"there are no Arabic words in {', '.join(options.files)}")
    content = build_index(read_tables(options.database), words)
    write_atomically(options.output, content)
    print(f"{len(words):,} words written to {options.output} ({len(content) / 1e6:.1f} MB)")
