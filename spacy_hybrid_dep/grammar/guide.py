"""The grammar's opinion of the transition parser's moves."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..transition.moves import Move
from ..transition.state import Item, State
from .grammar import Grammar, Link, Phrase
from .rules import Rule
from .tree_reader import support

_LOOKAHEAD = 4


class Licence(NamedTuple):
    rule: Rule
    score: float
    """Above 0, and at most 1."""


class _Option(NamedTuple):
    strength: float
    link: Link


class Guide:
    """For one sentence.

    A rule licenses an arc move if it joins the two phrases. It licenses SHIFT if it joins the
    head of the queue to what comes next, for then there is a reason to wait.
    """

    def __init__(self, grammar: Grammar, words: Sequence[Phrase]) -> None:
        self._grammar, self._words = grammar, [grammar.root, *words]
        self._phrases: dict[int, tuple[Item, list[Phrase]]] = {}
        """By the item's id. The item is held so that its id is not used again."""

    def licences(self, state: State, moves: Sequence[Move]) -> dict[Move, Licence]:
        front = state.queue[0]
        takes, is_taken = self._look_ahead(state)
        licences = {}
        for move in moves:
            if move.n:
                parent, daughter = move.arc(state)
                best = self._best(parent.word, self._of(parent), daughter.word, self._of(daughter))
                strength = best.strength if best else 0.0
                if daughter is front and takes:
                    strength *= 1 - takes.strength
            else:
                best = max(filter(None, (takes, is_taken)), key=_strength, default=None)
                strength = best.strength if best else 0.0
            if best:
                licences[move] = Licence(best.link.step.rule, support(strength))
        return licences

    def _look_ahead(self, state: State) -> tuple[_Option | None, _Option | None]:
        """The best link from the head of the queue to the next phrase, and the best one back."""
        front, *following = state.queue[: _LOOKAHEAD + 1]
        own = self._of(front)
        takes: list[_Option] = []
        is_taken: list[_Option] = []
        for count, item in enumerate(following):
            # The next phrase may start with particles, as in و + في + البيت.
            phrases = self._of(item)
            for opener in reversed(following[:count]):
                best = self._best(item.word, phrases, opener.word, self._of(opener))
                if not best:
                    break
                phrases = [best.link.result]
            else:
                takes += self._options(front.word, own, item.word, phrases)
                is_taken += self._options(item.word, phrases, front.word, own)
        return max(takes, key=_strength, default=None), max(is_taken, key=_strength, default=None)

    def _options(
        self, parent: int, above: Sequence[Phrase], daughter: int, below: Sequence[Phrase]
    ) -> Iterator[_Option]:
        head_is_left = parent < daughter
        distance = abs(parent - daughter) if parent else 1
        lefts, rights = (above, below) if head_is_left else (below, above)
        for left in lefts:
            for right in rights:
                for link in self._grammar.links(left, right):
                    if link.step.head_is_left == head_is_left:
                        yield _Option(link.step.rule.strength(distance), link)

    def _best(
        self, parent: int, above: Sequence[Phrase], daughter: int, below: Sequence[Phrase]
    ) -> _Option | None:
        return max(self._options(parent, above, daughter, below), key=_strength, default=None)

    def _of(self, top: Item) -> list[Phrase]:
        """The item's likeliest phrase, and then any templates that it is part of the way into."""
        waiting = [top]
        while id(top) not in self._phrases:
            item = waiting[-1]
            if unknown := [part for part in item.subtrees if id(part) not in self._phrases]:
                waiting += unknown
            else:
                self._phrases[id(item)] = item, self._build(waiting.pop())
        return self._phrases[id(top)][1]

    def _build(self, item: Item) -> list[Phrase]:
        phrases = [self._words[item.word]]
        before = [part for part in item.subtrees if part.word < item.word]
        for part in (*reversed(before), *item.subtrees[len(before) :]):
            below = self._of(part)
            options = self._options(item.word, phrases, part.word, below)
            results = [
                option.link.result for option in sorted(options, key=_strength, reverse=True)
            ]
            head_is_left = item.word < part.word
            sides = (phrases[0], below[0]) if head_is_left else (below[0], phrases[0])
            whole = next((result for result in results if not result.partial), None)
            phrases = [whole or self._grammar.force(*sides, head_is_left, "dep")]
            phrases += [result for result in results if result.partial]
        return phrases


def _strength(option: _Option) -> float:
    return option.strength
