from collections.abc import Iterable

import numpy as np

from ..transition.moves import Move
from ..transition.search import Query
from ..transition.state import State

SLOTS: int
"""Three of the stack, three of the queue, and the outer daughters of the first of each."""
SHAPES: int

def find_rows(queries: list[Query], starts: np.ndarray) -> np.ndarray:
    """For each state, the rows of the oracle's table to add up.

    The table has the shapes, the empty slots, and then each word in each slot. `starts` has the
    number of each sentence's ROOT among the words.
    """

def read_path(
    path: Iterable[tuple[State, Move]], sentence: int, reach: int
) -> tuple[list[Query], list[tuple[int, int, int]]]:
    """The gold states with a choice. For each, its first and last applicable column, and gold."""

class HeadOpinion:
    """Turns head selection into log-probabilities of moves.

    An arc move is right if its parent is, and no word still waiting belongs under its daughter.
    SHIFT is right if no arc move is.
    """

    def __init__(self, parents: np.ndarray, starts: np.ndarray, strides: np.ndarray) -> None:
        """A sentence's log P(parent | daughter) is at `start + daughter * stride + parent`."""

class StateScorer:
    """Sums a state's rows of the table, and puts that through a ReLU and an output layer."""

    def __init__(
        self, layers: list[np.ndarray], starts: np.ndarray, opinion: HeadOpinion, head_weight: float
    ) -> None:
        """layers: the table's fixed rows, its rows for the words, the weights and the bias."""
    def __call__(self, queries: list[Query]) -> np.ndarray: ...
