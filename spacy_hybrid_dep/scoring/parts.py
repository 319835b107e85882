"""The interfaces of the parser's interchangeable parts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from torch import Tensor

from ..neural.network import Network
from ..transition.gold import gold_path, within_reach
from ..transition.moves import Move
from ..transition.search import Query
from ..transition.state import State
from .sentence import Sentence, Tree, Word


@dataclass
class Training:
    trees: Sequence[Tree]
    reach: int
    """The largest N that a move may have."""
    vector_width: int

    @cached_property
    def steps(self) -> list[tuple[list[Word], State, Move]]:
        """Each gold state of the whole trees, with its sentence's words and its move."""
        return [
            (tree.sentence.words, state, move)
            for tree in self.trees
            if tree.whole_heads
            for state, move in gold_path(within_reach(tree.whole_heads, self.reach))
        ]


class Part(ABC):
    network: Network | None = None
    """Set by a part that learns by gradient. Such a part is given the tok2vec's vectors."""
    needs_tags = True

    @abstractmethod
    def learn(self, training: Training) -> None:
        """Learn from the whole treebank, or build the network that `loss` will train."""

    def loss(self, trees: Sequence[Tree]) -> Tensor:
        """Summed over the trees."""
        raise NotImplementedError(f"{type(self).__name__} does not learn by gradient")

    @abstractmethod
    def to_data(self) -> Any:
        """All that was learned, apart from the network, as data that msgpack can hold."""

    @abstractmethod
    def from_data(self, data: Any) -> None: ...


class Oracle(Part):
    @abstractmethod
    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[list[Query]], np.ndarray]:
        """A function from states of these sentences to the log-probabilities of their moves.

        It gives a row for each state, with each move at its `column`. A row may be off by a
        constant, and may hold anything for a move that is not applicable.
        """


class Constraint(Part):
    @abstractmethod
    def probability(self, sentence: Sentence, state: State, move: Move) -> float:
        """The 2015 paper's score for an arc move: its rule's relative frequency."""

    @abstractmethod
    def log_odds(self, sentence: Sentence, state: State, move: Move) -> float:
        """Evidence for an arc move, or against it if negative."""


class Labeller(Part):
    labels: list[str]

    @abstractmethod
    def score(self, sentences: Sequence[Sentence], heads: Sequence[Sequence[int]]) -> np.ndarray:
        """A row for each word of each sentence, with the log-probability of each label."""
