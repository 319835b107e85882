"""Fits each rule's priority and decay on a treebank, and writes them into the grammar's text."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..universal import universal
from .grammar import Grammar, Reading
from .matching import Link, Phrase, Rule

_FEWEST_CHANCES = 15
_HEADING = re.compile(r"rule\s+\w+(\s+priority\s+[\d.]+)?(\s+decay\s+[\d.]+)?")

Record = Counter[tuple[int, bool]]
"""How often a rule could have applied, by distance and by whether that would have been right."""


class GoldTree(NamedTuple):
    words: Sequence[Reading]
    heads: Sequence[int]
    labels: Sequence[str]


def count_chances(grammar: Grammar, trees: Iterable[GoldTree]) -> dict[Rule, Record]:
    records: dict[Rule, Record] = defaultdict(Counter)
    for tree in trees:
        for rule, distance, is_right in _find_chances(grammar, tree):
            records[rule][distance, is_right] += 1
    return records


def fit(record: Record) -> tuple[float, float]:
    """The priority and the decay, by logistic regression on the logarithm of the distance."""
    from scipy.optimize import minimize  # Slow to import, and parsing does not need it.

    distances, is_right = np.array(list(record), dtype=float).T
    counts = np.array(list(record.values()))

    def loss(values: np.ndarray) -> float:
        odds = values[0] - values[1] * np.log(distances)
        prior = 0.05 * values[0] ** 2 + 0.5 * (values[1] - 1) ** 2
        return counts @ (np.logaddexp(0, odds) - is_right * odds) + prior

    odds, decay = minimize(loss, [0.0, 1.0], bounds=[(-6.9, 6.9), (0, 6)]).x
    return round(100 / (1 + np.exp(-odds)), 1), round(decay, 1)


def rewrite(grammar: Grammar, records: dict[Rule, Record]) -> str:
    """The grammar's own file, with new numbers for the rules that had enough chances."""
    text = grammar.source.text
    own = [rule for rule in records if rule.heading.file == grammar.source.name]
    for rule in sorted(own, key=lambda rule: -rule.heading.offset):
        heading = _HEADING.match(text, rule.heading.offset)
        if heading and records[rule].total() >= _FEWEST_CHANCES:
            priority, decay = fit(records[rule])
            fitted = f"rule {rule.name}  priority {priority:g}  decay {decay:g}"
            text = text[: heading.start()] + fitted + text[heading.end() :]
    return text


def _find_chances(grammar: Grammar, tree: GoldTree) -> Iterator[tuple[Rule, int, bool]]:
    """Every link between two gold phrases that meet, whichever way it goes."""
    heads, labels = (-1, *tree.heads), ("", *map(universal, tree.labels))
    words = [grammar.root, *grammar.read_tagged(tree.words)]
    daughters = [[d for d, head in enumerate(heads) if head == word] for word in range(len(heads))]

    @cache
    def build(word: int, first: int, last: int) -> tuple[Phrase, ...]:
        """The word with its daughters from `first` to `last`: whole, and then partial."""
        taken = [d for d in daughters[word] if first <= d <= last]
        if not taken:
            return (words[word],)
        outer = taken[0] if taken[0] < word else taken[-1]
        inner = (outer + 1, last) if outer < word else (first, outer - 1)
        sides = (build(word, *inner), build(outer, 0, len(heads)))[:: 1 if word < outer else -1]
        results = [
            link.result
            for link in _links(grammar, *sides)
            if (link.step.head_is_left, link.step.relation) == (word < outer, labels[outer])
        ]
        forced = grammar.force(sides[0][0], sides[1][0], word < outer, labels[outer])
        whole = next((result for result in results if not result.partial), forced)
        return whole, *(result for result in results if result.partial)

    def climb(word: int, keeps_to: range) -> Iterator[int]:
        while word in keeps_to:
            yield word
            word = heads[word]

    top_down = [0]
    for word in top_down:
        top_down += daughters[word]
    for word in reversed(top_down[1:]):
        build(word, 0, len(heads))  # From the leaves up, so that it never recurses far.

    for gap in range(1, len(heads) - 1):
        for left in climb(gap, range(1, gap + 1)):
            for right in climb(gap + 1, range(gap + 1, len(heads))):
                sides = build(left, 0, gap), build(right, gap + 1, len(heads))
                # A longer template is judged by its last link, once all its conditions are met.
                links = _links(grammar, *sides)
                for step in {link.step for link in links if not link.result.partial}:
                    parent, word = (left, right) if step.head_is_left else (right, left)
                    is_right = heads[word] == parent and labels[word] == step.relation
                    # A daughter that is cut off from part of its own subtree is no fair chance.
                    if is_right or not _is_cut(word, parent, gap, daughters):
                        yield step.rule, right - left, is_right
    for word in climb(1, range(1, len(heads))):
        for step in {link.step for link in _links(grammar, [words[0]], build(word, 0, len(heads)))}:
            yield step.rule, 1, heads[word] == 0


def _is_cut(word: int, parent: int, gap: int, daughters: Sequence[Sequence[int]]) -> bool:
    return any((d <= gap) != (word <= gap) and d != parent for d in daughters[word])


def _links(grammar: Grammar, lefts: Sequence[Phrase], rights: Sequence[Phrase]) -> list[Link]:
    return [link for left in lefts for right in rights for link in grammar.links(left, right)]
