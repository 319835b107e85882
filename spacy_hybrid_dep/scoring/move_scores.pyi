from collections.abc import Mapping, Sequence

from ..grammar.guide import Guide
from ..grammar.matching import Rule
from ..transition.moves import Move
from ..transition.search import Query, ScoredMoves
from ..transition.state import State
from .parts import Constraint, Oracle
from .schemes import Scheme
from .sentence import Sentence

def grammar_bonus(weight: float, length: int) -> float:
    """What W comes to on the scale of log-probabilities.

    The 2013 paper's grammar always wins at W = length + 1, because its oracle's scores are at
    most 1. Ours have no lower bound, so the bonus is about W while W is small, and grows without
    bound as W nears length + 1.
    """

class MoveScores:
    """The search's scorer for a batch of sentences. `i` is a sentence's place in it."""

    def __init__(
        self,
        sentences: Sequence[Sentence],
        *,
        oracle: Oracle,
        reach: int,
        constraints: Mapping[str, tuple[Constraint, float]],
        scheme: Scheme,
        guides: Sequence[Guide],
        grammar_weight: float,
        is_steered: bool,
    ) -> None:
        """`is_steered`: whether the sentences' hard constraints mask moves."""
    def __call__(self, queries: list[Query]) -> list[ScoredMoves]: ...
    def ask_oracle(self, queries: list[Query]) -> list[ScoredMoves]:
        """Its scores for the applicable moves. It is asked only if there is a choice."""
    def permitted(self, i: int, state: State, moves: ScoredMoves) -> ScoredMoves: ...
    def licences(
        self, i: int, state: State, moves: Sequence[Move]
    ) -> dict[Move, tuple[Rule, float]]: ...
    def grammar_parts(self, i: int, state: State, moves: Sequence[Move]) -> list[float]: ...
    def constraint_parts(self, i: int, state: State, move: Move) -> dict[str, float]: ...
