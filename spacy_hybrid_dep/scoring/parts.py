"""The interfaces of the parser's interchangeable parts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from torch import Tensor

from ..neural.network import Network
from ..transition.moves import Move
from ..transition.search import Query
from ..transition.state import State
from .sentence import Sentence, Tree


class Training(NamedTuple):
    trees: Sequence[Tree]
    reach: int
    """The largest N that the trees need."""
    vector_width: int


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
    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Sequence[Query]], np.ndarray]:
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
    @abstractmethod
    def score(self, sentence: Sentence, heads: Sequence[int]) -> Sequence[Mapping[str, float]]:
        """For each word, the log-probability of every label that it knows, best first."""
