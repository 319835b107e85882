"""A parse state: a stack and a queue of words, each with the daughters it has so far."""

from bisect import bisect
from typing import NamedTuple

ROOT = 0


class Item(NamedTuple):
    word: int
    """Position in the sentence, from 1. ROOT is 0."""
    daughters: tuple[int, ...] = ()
    """In sentence order."""
    subtrees: tuple["Item", ...] = ()
    """The same daughters, with theirs."""

    def adopt(self, daughter: "Item") -> "Item":
        word, daughters, subtrees = self
        at = bisect(daughters, daughter.word)
        return Item(
            word,
            (*daughters[:at], daughter.word, *daughters[at:]),
            (*subtrees[:at], daughter, *subtrees[at:]),
        )


class State(NamedTuple):
    """Holds all that a scorer may look at, so equal states have the same future."""

    stack: tuple[Item, ...]
    """Top first."""
    queue: tuple[Item, ...]
    """Head first."""

    @classmethod
    def initial(cls, length: int) -> "State":
        return cls((), tuple(Item(word) for word in range(length + 1)))

    @property
    def is_final(self) -> bool:
        return not self.queue
