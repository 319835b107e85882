from collections.abc import Callable, Iterator, Sequence

from .moves import Move
from .state import State

ScoredMoves = Sequence[tuple[Move, float]]
Query = tuple[int, State]
"""A sentence's place in the batch, and a state of that sentence."""

class Hypothesis:
    """A state, its total score, and the way to it."""

    state: State
    score: float
    move: Move | None
    def __init__(self, state: State, score: float = 0.0) -> None: ...
    def extend(self, move: Move, score: float) -> Hypothesis: ...
    def steps(self) -> Iterator[tuple[State, Move]]:
        """Each state on the way here, with the move taken from it."""
    def heads(self) -> list[int]:
        """The parent of each word, once the state is final."""

def search(
    lengths: Sequence[int], scorer: Callable[[list[Query]], Sequence[ScoredMoves]], width: int
) -> list[Hypothesis]:
    """Find the best parse of each sentence, keeping `width` states on its agenda.

    The scorer gives, for each state, at least one applicable move with its score. All states on
    an agenda advance together, so that their scores are sums of equally many moves; and so do all
    agendas, so that the scorer sees large batches.
    """

def advance(
    agenda: list[Hypothesis], answers: Iterator[ScoredMoves], width: int
) -> list[Hypothesis]:
    """The next agenda, best first. Takes one answer for each state that is not final."""
