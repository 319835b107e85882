"""The score of a move: oracle + constraints + W * grammar. Hard constraints mask moves."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

from ..grammar.guide import Guide, Licence
from ..transition.moves import Move, applicable
from ..transition.search import Query, ScoredMoves
from ..transition.state import State
from .parts import Constraint, Oracle
from .schemes import Scheme
from .sentence import Sentence

DOMINANT = 1000.0
"""More than any oracle and constraints can make up."""


def grammar_bonus(weight: float, length: int) -> float:
    """What W comes to on the scale of log-probabilities.

    The 2013 paper's grammar always wins at W = length + 1, because its oracle's scores are at
    most 1. Ours have no lower bound, so the bonus is about W while W is small, and grows without
    bound as W nears length + 1.
    """
    return min(weight / (1 - weight / (length + 1)), DOMINANT) if weight < length + 1 else DOMINANT


class MoveScores:
    """The `MoveScorer` for a batch of sentences."""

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
        self.sentences, self._is_steered = sentences, is_steered
        self._oracle, self._reach = oracle.prepare(sentences), reach
        self._constraints, self._scheme, self._guides = constraints, scheme, guides
        self.bonuses = [grammar_bonus(grammar_weight, len(s)) if guides else 0 for s in sentences]

    def __call__(self, queries: Sequence[Query]) -> list[ScoredMoves]:
        answers = zip(queries, self.ask_oracle(queries), strict=True)
        return [self._score(i, state, oracle) for (i, state), oracle in answers]

    def _score(self, i: int, state: State, oracle: ScoredMoves) -> ScoredMoves:
        if len(oracle) == 1:
            return [(oracle[0][0], self._scheme.forced_score)]
        constraints = partial(self._constraint_totals, i, state)
        grammar = partial(self.grammar_parts, i, state)
        if not self._is_steered:
            return self._scheme.score(oracle, constraints, grammar, self.bonuses[i])
        # Masked after scoring, so that a state in which only a poor move is left pays for it.
        scored = self._scheme.score(oracle, constraints, grammar, math.inf)
        return self.permitted(i, state, scored) or [(m, s - DOMINANT) for m, s in scored]

    def ask_oracle(self, queries: Sequence[Query]) -> list[ScoredMoves]:
        """Its scores for the applicable moves. It is asked only if there is a choice."""
        options = [applicable(state, self._reach) for _, state in queries]
        open_queries = [q for q, moves in zip(queries, options, strict=True) if len(moves) > 1]
        rows = iter(self._oracle(open_queries).tolist() if open_queries else ())
        answers: list[ScoredMoves] = []
        for moves in options:
            row = next(rows) if len(moves) > 1 else None
            answers.append([(move, row[move.column] if row else 0.0) for move in moves])
        return answers

    def permitted(self, i: int, state: State, moves: ScoredMoves) -> ScoredMoves:
        hard = self.sentences[i].hard if self._is_steered else None
        return [(move, score) for move, score in moves if not hard or hard.permits(state, move)]

    def licences(self, i: int, state: State, moves: Sequence[Move]) -> dict[Move, Licence]:
        return self._guides[i].licences(state, moves) if self._guides else {}

    def grammar_parts(self, i: int, state: State, moves: Sequence[Move]) -> list[float]:
        licences = self.licences(i, state, moves) if self.bonuses[i] else {}
        return [self.bonuses[i] * licences[m].score if m in licences else 0.0 for m in moves]

    def constraint_parts(self, i: int, state: State, move: Move) -> dict[str, float]:
        sentence, evidence = self.sentences[i], self._scheme.evidence
        return {
            name: weight * evidence(constraint, sentence, state, move) if move.n else 0.0
            for name, (constraint, weight) in self._constraints.items()
        }

    def _constraint_totals(self, i: int, state: State, moves: Sequence[Move]) -> list[float]:
        return [sum(self.constraint_parts(i, state, move).values()) for move in moves]
