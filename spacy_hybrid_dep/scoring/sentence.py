"""What scorers know about a sentence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import torch
from torch import Tensor

from ..grammar.grammar import Reading
from ..transition.gold import gold_path
from ..transition.hard import HardConstraints
from ..transition.moves import Move
from ..transition.state import State

ROOT_LABEL = "ROOT"


class Word(NamedTuple):
    form: str
    lemma: str
    pos: str
    tag: str
    """The treebank's own, finer tag."""
    case: str
    feats: str = ""


ROOT_WORD = Word(*[ROOT_LABEL] * 5)


@dataclass
class Sentence:
    words: list[Word]
    """ROOT_WORD first, so that an Item's `word` indexes it."""
    vectors: Tensor | None = None
    """A row for each real word, if the parser has a tok2vec."""
    hard: HardConstraints | None = None
    rivals: dict[int, list[tuple[Reading, float]]] = field(default_factory=dict)
    """For the chart parser: by word, its competing readings with their log-probabilities."""

    def __len__(self) -> int:
        return len(self.words) - 1

    def readings(self) -> list[tuple[str, str, str, str]]:
        """Plain tuples, which are several times quicker to make than `Reading`s."""
        return [(form, lemma, pos, feats) for form, lemma, pos, _, _, feats in self.words[1:]]

    def competing_readings(self) -> list[list[tuple[Reading, float]]]:
        return [
            self.rivals.get(word) or [(self.reading(word), 0.0)]
            for word in range(1, len(self.words))
        ]

    def reading(self, word: int) -> Reading:
        form, lemma, pos, _, _, feats = self.words[word]
        return Reading(form, lemma, pos, feats)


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


def stack_vectors(sentences: Sequence[Sentence]) -> Tensor:
    vectors = [sentence.vectors for sentence in sentences if sentence.vectors is not None]
    if len(vectors) < len(sentences):
        raise ValueError("a neural oracle or labeller needs the vectors of a tok2vec")
    return torch.cat(vectors)
