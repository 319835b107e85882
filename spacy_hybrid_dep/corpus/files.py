"""Text files and standard input, as lines."""

import codecs
import io
import sys
from collections.abc import Iterator
from pathlib import Path

STANDARD_INPUT = "-"
# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def display_name(path: str | Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def read_lines(path: str | Path) -> Iterator[str]:
    """The lines, without their ends. The file is UTF-8, unless its first bytes mark another."""
    source = sys.stdin.fileno() if path == STANDARD_INPUT else path
    with open(source, "rb", closefd=path != STANDARD_INPUT) as binary:
        start = binary.peek(4)
        encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), "utf-8")
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        for number, line in enumerate(io.TextIOWrapper(binary, encoding, errors), 1):
            if any("\udc80" <= c <= "\udcff" or c == "\0" for c in line):
                raise ValueError(f"{display_name(path)}, line {number}: this is not UTF-8 text")
            yield line.removeprefix("\ufeff").rstrip("\n")
