from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..transition.moves import Move
from ..transition.state import State
from .sentence import Word

def key_of(text: str) -> int:
    """The key of a context that is written out, with tabs between its details."""

class Table:
    keys: np.ndarray
    """Sorted."""
    values: np.ndarray
    def __init__(self, keys: ArrayLike, values: ArrayLike) -> None: ...
    def get(self, key: int) -> float:
        """0 for a key that it lacks."""
    def places(self, keys: np.ndarray) -> np.ndarray:
        """-1 for a key that it lacks."""

class Contexts:
    """A chain lists details of an arc move, the most general first. Each prefix is a context.

    In `parent.pos daughter.pos | q1.lemma`, a bar ends a detail, and each atom names:

    - an item: `parent`, `daughter`, `s0` or `q0` and so on, or `next` (`q1`, or else ROOT);
    - perhaps its daughter: `first`, `leftmost` (before it) or `rightmost` (after it);
    - a field of `Word`, or `daughters` (their POS), `open` (has it none after it?) or `distance`.
    """

    def __init__(self, rule: str, chains: Sequence[str]) -> None:
        """`rule` has two details: what the paper's rule is conditioned on, and the rest."""
    def __len__(self) -> int: ...
    def rule_keys(self, words: list[Word], state: State, move: Move) -> tuple[int, int]:
        """Of the condition, and of the whole rule."""
    def total(self, effects: Table, words: list[Word], state: State, move: Move) -> float:
        """Each chain is followed for as long as the table has its contexts."""
    def collect(
        self, steps: Iterable[tuple[list[Word], State, Move]], reach: int, details: list[int]
    ) -> tuple[np.ndarray, ...]:
        """The fields of `Chances`. `details` has how many to take, by a move's column."""

def descend(
    effects: np.ndarray,
    places: np.ndarray,
    move_starts: np.ndarray,
    is_taken: np.ndarray,
    state_starts: np.ndarray,
    order: np.ndarray,
    rate: float,
) -> None:
    """One pass of AdaGrad towards likelier gold moves. A row has an effect and its squared sum."""
