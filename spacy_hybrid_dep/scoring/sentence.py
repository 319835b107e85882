"""What scorers know about a sentence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import torch
from torch import Tensor

from ..transition.gold import gold_path
from ..transition.moves import Move
from ..transition.state import Item, State

NOTHING = "-"
"""The papers' symbol for a place in the stack or queue that is empty."""
ROOT_LABEL = "ROOT"


class Word(NamedTuple):
    form: str
    lemma: str
    pos: str
    tag: str
    """The treebank's own, finer tag."""
    case: str


ROOT_WORD = Word(*[ROOT_LABEL] * 5)


@dataclass
class Sentence:
    words: Sequence[Word]
    """ROOT_WORD first, so that an Item's `word` indexes it."""
    vectors: Tensor | None = None
    """A row for each real word, if the parser has a tok2vec."""

    def __len__(self) -> int:
        return len(self.words) - 1

    def pos_window(self, items: Sequence[Item], size: int) -> list[str]:
        tags = [self.words[item.word].pos for item in items[:size]]
        return tags + [NOTHING] * (size - len(tags))


class Tree(NamedTuple):
    """A sentence with its gold annotation. A head is None and a label empty where unknown."""

    sentence: Sentence
    heads: Sequence[int | None]
    labels: Sequence[str]

    @property
    def whole_heads(self) -> tuple[int, ...]:
        """The heads if all are known and one is the root; otherwise none."""
        known = tuple(head for head in self.heads if head is not None)
        return known if len(known) == len(self.heads) and known.count(0) == 1 else ()

    def path(self) -> Iterator[tuple[State, Move]]:
        """The gold moves. A tree with gaps has none."""
        return gold_path(self.whole_heads) if self.whole_heads else iter(())

    def labelled_arcs(self) -> Iterator[tuple[int, int, str]]:
        """Parent, daughter and label, for the arcs between real words."""
        for daughter, (head, label) in enumerate(zip(self.heads, self.labels, strict=True), 1):
            if head and label:
                yield head, daughter, label


def distance_class(distance: int) -> int:
    """0 to 4 as they are, and then wider and wider classes, up to 9."""
    return distance if distance < 5 else min(distance.bit_length() + 2, 9)


def stack_vectors(sentences: Sequence[Sentence]) -> Tensor:
    vectors = [sentence.vectors for sentence in sentences if sentence.vectors is not None]
    if len(vectors) < len(sentences):
        raise ValueError("a neural oracle or labeller needs the vectors of a tok2vec")
    return torch.cat(vectors)
