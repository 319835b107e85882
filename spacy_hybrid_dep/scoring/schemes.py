"""Two ways of adding the constraints' scores to the oracle's."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

from ..transition.search import ScoredMoves
from ..transition.state import State
from .parts import Constraint
from .sentence import Sentence

Weighted = Sequence[tuple[Constraint, float]]


class Scheme(ABC):
    """cutoff: the oracle recommends the moves at least this share as likely as its best."""

    def __init__(self, cutoff: float) -> None:
        if not 0 < cutoff <= 1:
            raise ValueError(f"the cutoff must be above 0 and at most 1, not {cutoff}")
        self.cutoff = cutoff

    def recommend(self, oracle: ScoredMoves) -> ScoredMoves:
        lowest = max(score for _, score in oracle) + math.log(self.cutoff)
        return [(move, score) for move, score in oracle if score >= lowest]

    @abstractmethod
    def default_weight(self, fitted: float) -> float:
        """A constraint's weight where the config gives none."""

    @abstractmethod
    def score(
        self, sentence: Sentence, state: State, oracle: ScoredMoves, constraints: Weighted
    ) -> ScoredMoves:
        """The moves to try, given the oracle's log-probability of each applicable one."""


class LiteralScoring(Scheme):
    """The 2015 paper's: a recommended move scores 1 plus its rules' probabilities, another 0."""

    def __init__(self, *, cutoff: float = 0.5) -> None:
        super().__init__(cutoff)

    def default_weight(self, fitted: float) -> float:
        return 1.0

    def score(
        self, sentence: Sentence, state: State, oracle: ScoredMoves, constraints: Weighted
    ) -> ScoredMoves:
        scores = {move: 0.0 for move, _ in oracle}
        for move, _ in self.recommend(oracle):
            bonuses = (w * c.probability(sentence, state, move) for c, w in constraints if move.n)
            scores[move] = 1 + sum(bonuses)
        return list(scores.items())


class CalibratedScoring(Scheme):
    """The oracle's log-probability plus the constraints' log-odds, normalised over the moves."""

    def __init__(self, *, cutoff: float = 0.002) -> None:
        super().__init__(cutoff)

    def default_weight(self, fitted: float) -> float:
        return fitted

    def score(
        self, sentence: Sentence, state: State, oracle: ScoredMoves, constraints: Weighted
    ) -> ScoredMoves:
        recommended = self.recommend(oracle)
        if len(recommended) == 1:
            return [(recommended[0][0], 0.0)]
        totals = [
            score + sum(w * c.log_odds(sentence, state, move) for c, w in constraints if move.n)
            for move, score in recommended
        ]
        best = max(totals)
        norm = best + math.log(sum(math.exp(total - best) for total in totals))
        return [(move, total - norm) for (move, _), total in zip(recommended, totals, strict=True)]
