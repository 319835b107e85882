"""Two ways of adding the constraints' and the grammar's scores to the oracle's."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from operator import add
from typing import ClassVar

from ..transition.moves import Move
from ..transition.search import ScoredMoves
from ..transition.state import State
from .parts import Constraint
from .sentence import Sentence

Bonuses = Callable[[Sequence[Move]], Sequence[float]]
"""A weighted score for each of the moves. It is called only when it may matter."""


class Scheme(ABC):
    """cutoff: the oracle recommends the moves at least this share as likely as its best."""

    forced_score: ClassVar[float]
    """Of a move that is the only one applicable."""

    def __init__(self, cutoff: float) -> None:
        if not 0 < cutoff <= 1:
            raise ValueError(f"the cutoff must be above 0 and at most 1, not {cutoff}")
        self.cutoff = cutoff

    def recommend(self, oracle: ScoredMoves) -> ScoredMoves:
        lowest = max(score for _, score in oracle) + math.log(self.cutoff)
        return [(move, score) for move, score in oracle if score >= lowest]

    @abstractmethod
    def margin(self, grammar_weight: float) -> float:
        """A move that the oracle puts further than this behind its best is not tried."""

    @abstractmethod
    def default_weight(self, fitted: float) -> float:
        """A constraint's weight where the config gives none."""

    @abstractmethod
    def evidence(
        self, constraint: Constraint, sentence: Sentence, state: State, move: Move
    ) -> float:
        """A constraint's score for an arc move, before it is weighted."""

    @abstractmethod
    def score(
        self, oracle: ScoredMoves, constraints: Bonuses, grammar: Bonuses, grammar_weight: float
    ) -> ScoredMoves:
        """The moves with their whole scores, given the oracle's log-probabilities."""


class LiteralScoring(Scheme):
    """The 2015 paper's: a recommended move scores 1 plus its rules' probabilities, another 0."""

    forced_score = 1.0

    def __init__(self, *, cutoff: float = 0.5) -> None:
        super().__init__(cutoff)

    def margin(self, grammar_weight: float) -> float:
        return math.inf

    def default_weight(self, fitted: float) -> float:
        return 1.0

    def evidence(
        self, constraint: Constraint, sentence: Sentence, state: State, move: Move
    ) -> float:
        return constraint.probability(sentence, state, move)

    def score(
        self, oracle: ScoredMoves, constraints: Bonuses, grammar: Bonuses, grammar_weight: float
    ) -> ScoredMoves:
        moves = [move for move, _ in oracle]
        scores = dict(zip(moves, grammar(moves), strict=True))
        recommended = [move for move, _ in self.recommend(oracle)]
        for move, bonus in zip(recommended, constraints(recommended), strict=True):
            scores[move] += 1 + bonus
        return list(scores.items())


class CalibratedScoring(Scheme):
    """The oracle's log-probability plus the other scores, normalised over the moves."""

    forced_score = 0.0

    def __init__(self, *, cutoff: float = 0.002) -> None:
        super().__init__(cutoff)

    def margin(self, grammar_weight: float) -> float:
        # A heavy grammar can lift a move from below the cutoff.
        return -math.log(self.cutoff) + max(0, grammar_weight + math.log(self.cutoff) / 2)

    def default_weight(self, fitted: float) -> float:
        return fitted

    def evidence(
        self, constraint: Constraint, sentence: Sentence, state: State, move: Move
    ) -> float:
        return constraint.log_odds(sentence, state, move)

    def score(
        self, oracle: ScoredMoves, constraints: Bonuses, grammar: Bonuses, grammar_weight: float
    ) -> ScoredMoves:
        moves, scores = zip(*oracle, strict=True)
        totals = list(map(add, scores, constraints(moves)))
        second, best = sorted(totals)[-2:]
        # The grammar is the dearest to ask, and cannot make up more than its weight.
        if best - second < grammar_weight:
            totals = list(map(add, totals, grammar(moves)))
        return list(zip(moves, normalise(totals), strict=True))


def normalise(scores: Sequence[float]) -> list[float]:
    """To log-probabilities."""
    best = max(scores)
    norm = best + math.log(sum([math.exp(score - best) for score in scores]))
    return [score - norm for score in scores]
