"""What the constraint kinds share: rules read off the gold moves of a treebank."""

from abc import abstractmethod
from collections import Counter
from typing import Any, ClassVar

import numpy as np

from ..transition.moves import Move, count_moves
from ..transition.state import State
from .contexts import Contexts, Table, key_of
from .effects import Chances, count_effects, fit_effects
from .parts import Constraint, Training
from .sentence import Sentence

_ALL_DETAILS, _FEW_DETAILS = 100, 2
_RARE_SHARE = 0.005


class CountedConstraint(Constraint):
    is_fitted_jointly: ClassVar[bool] = False

    def __init__(self) -> None:
        self._contexts = self.make_contexts()
        self._probabilities = self._effects = Table([], [])

    @abstractmethod
    def make_contexts(self) -> Contexts:
        """Stored models hold their keys, so a change needs a new version of the constraint."""

    def probability(self, sentence: Sentence, state: State, move: Move) -> float:
        return self._probabilities.get(self._contexts.rule_keys(sentence.words, state, move)[1])

    def log_odds(self, sentence: Sentence, state: State, move: Move) -> float:
        total = self._contexts.total(self._effects, sentence.words, state, move)
        return total if self.is_fitted_jointly else total / len(self._contexts)

    def learn(self, training: Training) -> None:
        rules: Counter[tuple[int, int]] = Counter()
        conditions: Counter[int] = Counter()
        columns: Counter[int] = Counter()
        for words, state, move in training.steps:
            if move.n:
                rules[self._contexts.rule_keys(words, state, move)] += 1
                columns[move.column] += 1
        for (condition, _), count in rules.items():
            conditions[condition] += count
        shares = [count / conditions[condition] for (condition, _), count in rules.items()]
        self._probabilities = Table([key for _, key in rules], shares)

        # Arcs past the top of the stack are often too rare to learn much about.
        fewest = _RARE_SHARE * columns.total() if self.is_fitted_jointly else np.inf
        details = [
            _ALL_DETAILS if column <= 2 or columns[column] >= fewest else _FEW_DETAILS
            for column in range(count_moves(training.reach))
        ]
        chances = Chances(*self._contexts.collect(training.steps, training.reach, details))
        self._effects = (fit_effects if self.is_fitted_jointly else count_effects)(chances)

    def to_data(self) -> dict[str, Any]:
        tables = {"probabilities": self._probabilities, "effects": self._effects}
        return {
            name: {"keys": t.keys.copy(), "values": t.values.astype("f2")}
            for name, t in tables.items()
        }

    def from_data(self, data: dict[str, Any]) -> None:
        self._contexts = self.make_contexts()
        self._probabilities, self._effects = (
            _read_table(**data[name]) for name in ("probabilities", "effects")
        )


def _read_table(keys: np.ndarray | list[str], values: np.ndarray) -> Table:
    # Format 1 has each context written out.
    return Table(keys if isinstance(keys, np.ndarray) else list(map(key_of, keys)), values)
