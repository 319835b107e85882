"""The text of a grammar."""

from pathlib import Path
from typing import NamedTuple

BUILT_IN = {"arabic": Path(__file__).with_name("arabic.rules")}


class GrammarError(ValueError):
    """A mistake in a grammar. The message gives the file, the line and the column."""


class Source(NamedTuple):
    name: str
    text: str


def built_in_source(name: str) -> Source:
    return Source(BUILT_IN[name].name, BUILT_IN[name].read_text(encoding="utf-8"))
