"""What either engine makes of a sentence. Words count from 1, and ROOT is 0."""

from collections.abc import Sequence
from typing import NamedTuple

from .matching import Rule


class Arc(NamedTuple):
    head: int
    label: str
    rule: Rule | None = None


class Parse(NamedTuple):
    arcs: list[Arc]
    """One for each word."""
    phrases: Sequence[tuple[int, int, str]] = ()
    """First word, last word and type, outer phrases before inner ones."""
    marks: Sequence[tuple[str, int, int]] = ()
    readings: Sequence[int] = ()
    """From the chart parser: the reading that it chose for each word."""
    pieces: int = 1
    """From the chart parser: how many pieces it had to join."""
    score: float = 0.0

    @property
    def heads(self) -> list[int]:
        return [arc.head for arc in self.arcs]
