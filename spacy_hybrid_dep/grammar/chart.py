"""The rule-based parser of Strebkov et al.: CYK in which each phrase carries its head word."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from ..transition.hard import HardConstraints
from ..transition.state import ROOT
from .derivation import Edge, keep_best, tidiness, unfold
from .grammar import Grammar, Reading
from .matching import Phrase, Rule
from .parse import Parse

BEAM = 4
"""Phrases kept for a span."""
FULL_WIDTH = 16
"""Every span up to this many words is tried. A wider one must run between two breaks."""
MOST_BREAKS = 32
_MARGIN = 5.5
_FAVOUR = 10.0
JOIN_SCORE = -12.0
_UNLICENSED_SCORE = -8.0
_BREAKS_BEFORE = {"PUNCT": 3, "SCONJ": 3, "CCONJ": 3, "VERB": 2, "ADP": 1, "DET": 1, "PART": 1}

Span = tuple[int, int]
"""Word offsets from 0, the end not included."""


def parse_by_chart(
    grammar: Grammar,
    words: Sequence[Sequence[tuple[Reading, float]]],
    hard: HardConstraints | None,
    favoured: Rule | None = None,
) -> Parse:
    """`words` has each word's readings with their log-probabilities, the likeliest first.

    A `favoured` rule is used wherever it can be, which shows whether it covers its example.
    """
    return _Chart(grammar, words, hard, favoured).parse()


class _Chart:
    def __init__(
        self,
        grammar: Grammar,
        words: Sequence[Sequence[tuple[Reading, float]]],
        hard: HardConstraints | None,
        favoured: Rule | None,
    ) -> None:
        self._favoured = favoured
        self._grammar, self._hard, self._length = grammar, hard, len(words)
        self._tags = [readings[0][0].pos for readings in words]
        phrases = grammar.read_words([[reading for reading, _ in word] for word in words])
        self._from: list[dict[int, list[Edge]]] = [{} for _ in range(len(words) + 1)]
        """The edges of each span, by its start and then its end."""
        for i, (readings, word_phrases) in enumerate(zip(words, phrases, strict=True)):
            scored = enumerate(zip(readings, word_phrases, strict=True))
            edges = [Edge(score, phrase, i + 1, reading=n) for n, ((_, score), phrase) in scored]
            self._from[i][i + 1] = keep_best(edges, len(edges))

    def parse(self) -> Parse:
        for start, end in self._spans():
            if edges := self._fill(start, end):
                self._from[start][end] = edges
        pieces = self._best_pieces()
        sentence = pieces[0]
        for piece in pieces[1:]:
            sentence = self._force(sentence, piece)
        return unfold(self._under_root(sentence))._replace(pieces=len(pieces))

    def _spans(self) -> Iterator[Span]:
        length = self._length
        for width in range(2, min(FULL_WIDTH, length) + 1):
            yield from ((start, start + width) for start in range(length - width + 1))
        wide = (span for span in combinations(self._breaks(), 2) if span[1] - span[0] > FULL_WIDTH)
        yield from sorted(wide, key=lambda span: span[1] - span[0])

    def _breaks(self) -> list[int]:
        """The likeliest edges of long phrases, spread over the sentence."""
        tags, length = self._tags, self._length

        def likelihood(offset: int) -> int:
            # After a particle the phrase that it opens has already begun.
            after = 4 if tags[offset - 1] == "PUNCT" else -2 * (tags[offset - 1] in _BREAKS_BEFORE)
            return _BREAKS_BEFORE.get(tags[offset], 0) + after

        stretch = math.ceil(length / MOST_BREAKS * 2)
        breaks = {0, 1, length - 1, length}
        for start in range(1, length, stretch):
            offsets = range(start, min(start + stretch, length))
            breaks.update(sorted(offsets, key=likelihood)[-2:])
        return sorted(breaks)

    def _fill(self, start: int, end: int) -> list[Edge]:
        if self._hard and self._hard.cuts_a_span(start + 1, end):
            return []
        links, hard = self._grammar.links, self._hard
        edges: list[Edge] = []
        floor = -math.inf
        for middle, lefts in self._from[start].items():
            for right in self._from[middle].get(end, ()):
                for left in lefts:
                    base = left.score + right.score
                    if base < floor:
                        break
                    if hard:
                        edges += self._required(hard, left, right)
                    for link in links(left.phrase, right.phrase):
                        step, result = link.step, link.result
                        head, daughter = (left, right) if step.head_is_left else (right, left)
                        if hard and not hard.allows(head.head, daughter.head, step.label):
                            continue
                        score = base + math.log(step.rule.strength(right.head - left.head))
                        score += tidiness(step.head_is_left, end - middle)
                        score += _FAVOUR if step.rule is self._favoured else 0
                        if score > floor:
                            edges.append(
                                Edge(score, result, head.head, left, right, step.label, link)
                            )
                            if not result.partial:
                                floor = max(floor, score - _MARGIN)
        return keep_best([edge for edge in edges if edge.score >= floor], BEAM)

    def _required(self, hard: HardConstraints, left: Edge, right: Edge) -> Iterator[Edge]:
        """An arc that the user requires needs no rule."""
        for head, daughter in ((left, right), (right, left)):
            is_whole = not (left.phrase.partial or right.phrase.partial)
            if is_whole and hard.required_heads.get(daughter.head) == head.head:
                labels = (
                    n for n in ("dep", *hard.labels) if hard.allows(head.head, daughter.head, n)
                )
                for label in islice(labels, 1):
                    phrase = self._grammar.force(left.phrase, right.phrase, head is left, label)
                    score = left.score + right.score + _UNLICENSED_SCORE
                    yield Edge(score, phrase, head.head, left, right, label)

    def _best_pieces(self) -> list[Edge]:
        """The best phrase over the whole sentence or, failing that, the best row of phrases."""
        best: dict[int, tuple[float, int, Edge]] = {}
        for start in range(self._length):
            for end, edges in self._from[start].items():
                for edge in (edge for edge in edges if not edge.phrase.partial):
                    if start:
                        score = best[start][0] + edge.score + JOIN_SCORE
                    else:
                        score = self._under_root(edge).score + 1e6 * (end == self._length)
                    if end not in best or score > best[end][0]:
                        best[end] = score, start, edge
        pieces = []
        end = self._length
        while end:
            _, end, edge = best[end]
            pieces.append(edge)
        return pieces[::-1]

    def _under_root(self, edge: Edge) -> Edge:
        root = Edge(0.0, self._grammar.root, ROOT)
        score = edge.score
        if self._hard and not self._hard.allows(ROOT, edge.head, "root"):
            score += 10 * JOIN_SCORE
        options = [
            (math.log(link.step.rule.strength(1)), link)
            for link in self._grammar.links(root.phrase, edge.phrase)
            if link.step.head_is_left and not link.result.partial
        ]
        gain, link = max(options, key=lambda option: option[0], default=(_UNLICENSED_SCORE, None))
        return Edge(score + gain, root.phrase, ROOT, root, edge, "root", link)

    def _force(self, left: Edge, right: Edge) -> Edge:
        label = "punct" if self._tags[right.head - 1] == "PUNCT" else "dep"
        phrase: Phrase = self._grammar.force(left.phrase, right.phrase, True, label)
        return Edge(left.score + right.score + JOIN_SCORE, phrase, left.head, left, right, label)
