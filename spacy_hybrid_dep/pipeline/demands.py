"""From the hard constraints on a Doc to those of each of its sentences."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from spacy.tokens import Doc

from ..steering import Wish
from ..transition.hard import ArcDemand, Demand, HardConstraints, SpanDemand
from ..transition.repair import ConstraintError
from ..universal import universal
from ..words import DocSentence

Place = tuple[int, int]
"""A sentence's number, and a word's in it from 1."""


def find_constraints(
    doc: Doc, sentences: Sequence[DocSentence], wishes: Sequence[Wish], labels: Collection[str]
) -> dict[int, HardConstraints]:
    """By sentence number. `labels` are those that the parser can give an arc between words."""
    locator = _Locator(doc, sentences)
    demands: defaultdict[int, list[Demand]] = defaultdict(list)
    for wish in wishes:
        found = _span(locator, wish) if wish.kind == "together" else _arc(locator, wish, labels)
        if found:
            demands[found[0]].append(found[1])
    return {number: HardConstraints(found, labels) for number, found in demands.items()}


class _Locator:
    def __init__(self, doc: Doc, sentences: Sequence[DocSentence]) -> None:
        self.text = doc.text
        self._places = [(n, w + 1) for n, s in enumerate(sentences) for w in range(len(s.indices))]
        tokens = [doc[i] for sentence in sentences for i in sentence.indices]
        self._starts = [token.idx for token in tokens]
        self._ends = [token.idx + len(token) for token in tokens]

    def _range(self, start: int, end: int) -> range:
        return range(bisect_right(self._ends, start), bisect_left(self._starts, end))

    def words(self, start: int, end: int) -> list[Place]:
        return [self._places[i] for i in self._range(start, end)]

    def word(self, start: int, end: int) -> Place:
        """If the token has been split since, its longest piece, which is not a clitic."""
        pieces = self._range(start, end)
        if not pieces:
            raise ConstraintError(f"a constraint is on {self.quote(start, end)}, which is no word")
        return self._places[max(pieces, key=lambda i: self._ends[i] - self._starts[i])]

    def quote(self, start: int, end: int) -> str:
        return f"'{self.text[start:end]}' (character {start})"


def _span(locator: _Locator, wish: Wish) -> tuple[int, Demand] | None:
    description = f"keep {locator.quote(wish.start, wish.end)} together"
    places = locator.words(wish.start, wish.end)
    if len(places) < 2:
        return None
    (sentence, first), (last_sentence, last) = places[0], places[-1]
    if sentence != last_sentence:
        raise ConstraintError(f"cannot {description}: a sentence boundary is set inside it")
    return sentence, SpanDemand(first, last, description)


def _arc(locator: _Locator, wish: Wish, labels: Collection[str]) -> tuple[int, Demand] | None:
    sentence, word = locator.word(wish.start, wish.end)
    description = f"{wish.kind} {locator.quote(wish.start, wish.end)}"
    label = "root" if wish.label == "ROOT" else wish.label
    known = {"root", *labels, *map(universal, labels)}
    if label and label not in known:
        hint = "".join(f": did you mean '{close}'?" for close in get_close_matches(label, known, 1))
        raise ConstraintError(f"cannot {description} as '{label}', an unknown label{hint}")
    description += f" as {wish.label}" if label else ""
    head = 0 if label == "root" and wish.head_start is None else None
    if wish.head_start is not None and wish.head_end is not None:
        description += f" under {locator.quote(wish.head_start, wish.head_end)}"
        head_sentence, head = locator.word(wish.head_start, wish.head_end)
        if head_sentence != sentence:
            if wish.kind == "forbid":
                return None
            raise ConstraintError(f"cannot {description}: they are in different sentences")
        head = 0 if head == word else head
    return sentence, ArcDemand(wish.kind == "require", word, head, label, description)
