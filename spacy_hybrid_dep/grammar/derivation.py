"""How a sentence was built: one structure that holds its arcs, phrases and semantic marks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Optional

from .grammar import Link, Phrase
from .rules import Rule


class Edge(NamedTuple):
    """A word, or two edges joined by one arc. Words count from 1, and ROOT is 0."""

    score: float
    phrase: Phrase
    head: int
    left: Optional["Edge"] = None
    right: Optional["Edge"] = None
    label: str = ""
    link: Link | None = None
    """None if no rule licenses the arc."""
    reading: int = 0
    """For a word, which of its readings."""

    @property
    def daughter(self) -> "Edge":
        assert self.left and self.right
        return self.right if self.left.head == self.head else self.left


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


def unfold(top: Edge) -> Parse:
    """Read a parse off the edge that joins ROOT to the sentence."""
    edges = list(_walk(top))
    arcs = {
        e.daughter.head: Arc(e.head, e.label, e.link.step.rule if e.link else None)
        for e in edges
        if e.left
    }
    readings = {edge.head: edge.reading for edge in edges if not edge.left}
    words = range(1, len(arcs) + 1)
    return Parse(
        arcs=[arcs[word] for word in words],
        phrases=_find_phrases(edges),
        marks=sorted(
            {mark for edge in edges for mark in _marks(edge)}, key=lambda m: (*m[1:], m[0])
        ),
        readings=[readings[word] for word in words],
        score=top.score,
    )


def _walk(top: Edge) -> Iterator[Edge]:
    """Parents before their parts. Not recursive, because long sentences nest deeply."""
    waiting = [top]
    while waiting:
        edge = waiting.pop()
        yield edge
        if edge.left and edge.right:
            waiting += edge.right, edge.left


def _find_phrases(edges: list[Edge]) -> list[tuple[int, int, str]]:
    """A phrase ends where its head gets another type, or goes under another head."""
    extents: dict[int, tuple[int, int, int]] = {}
    grows_on = set()
    for edge in reversed(edges):
        if edge.left and edge.right:
            (a, b, size), (c, d, more) = extents[id(edge.left)], extents[id(edge.right)]
            extents[id(edge)] = min(a, c), max(b, d), size + more
            core = edge.left if edge.left.head == edge.head else edge.right
            if core.phrase.type == edge.phrase.type:
                grows_on.add(id(core))
        else:
            extents[id(edge)] = edge.head, edge.head, 1
    phrases = []
    for edge in edges:
        first, last, size = extents[id(edge)]
        # With crossing arcs a phrase may have a gap, and then it is no Span.
        if edge.phrase.type and id(edge) not in grows_on and last - first + 1 == size:
            phrases.append((first, last, edge.phrase.type))
    return sorted(phrases, key=lambda phrase: (phrase[0], -phrase[1]))


def _marks(edge: Edge) -> Iterator[tuple[str, int, int]]:
    if not (edge.link and edge.link.marks):
        return
    parts = [edge.left, edge.right]
    heads = []
    while parts:
        part = parts.pop(0)
        assert part
        if part.phrase.partial:
            parts[:0] = part.left, part.right
        else:
            heads.append(part.head)
    head_of = dict(zip(edge.link.step.template, heads, strict=True))
    for role, source, target in edge.link.marks:
        yield role, head_of[source], head_of[target]


def keep_best(edges: list[Edge], count: int) -> list[Edge]:
    """The best few, of which no two look the same to a rule.

    Unfinished templates are counted apart: they may come to nothing, and so crowd nothing out.
    """
    edges.sort(key=lambda edge: -edge.score)
    kept: dict[tuple[int, Phrase], Edge] = {}
    room = [count, count]
    for edge in edges:
        is_partial = edge.phrase.partial is not None
        if room[is_partial] and (edge.head, edge.phrase) not in kept:
            kept[edge.head, edge.phrase] = edge
            room[is_partial] -= 1
    return list(kept.values())


def tidiness(head_is_left: bool, rank: int) -> float:
    """Breaks ties so that a head takes what follows it first: (في (بيت الولد))."""
    return 0.0 if head_is_left else 1e-9 * rank
