"""What the two constraint kinds share: rules counted along the gold moves of a treebank."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..transition.moves import Move, applicable
from ..transition.state import State
from .parts import Constraint, Training
from .sentence import Sentence

Chain = Sequence[str]
"""Details of a move, the most general first. Each prefix of a chain is a context."""

_SMOOTHING = 6.0
_FEWEST_CHANCES = 3
# A context is stored only if it moves the log-odds of the one before it by this much.
_SMALLEST_EFFECT = 0.15


class CountedConstraint(Constraint):
    def __init__(self) -> None:
        self._probabilities: dict[str, float] = {}
        self._effects: dict[str, float] = {}
        """By context: what it adds to the log-odds of the more general ones."""

    @abstractmethod
    def rule(self, sentence: Sentence, state: State, move: Move) -> tuple[str, str]:
        """The paper's rule for an arc move: what it is conditioned on, and the rest of it."""

    @abstractmethod
    def chains(self, sentence: Sentence, state: State, move: Move) -> Sequence[Chain]:
        """The views of an arc move whose log-odds are averaged."""

    def probability(self, sentence: Sentence, state: State, move: Move) -> float:
        return self._probabilities.get("\t".join(self.rule(sentence, state, move)), 0.0)

    def log_odds(self, sentence: Sentence, state: State, move: Move) -> float:
        chains = self.chains(sentence, state, move)
        total = 0.0
        for number, chain in enumerate(chains):
            context = str(number)
            for detail in (str(move.column), *chain):
                context = f"{context}\t{detail}"
                effect = self._effects.get(context)
                if effect is None:
                    break
                total += effect
        return total / len(chains)

    def learn(self, training: Training) -> None:
        rules: Counter[tuple[str, str]] = Counter()
        chances: Counter[tuple[str, ...]] = Counter()
        taken: Counter[tuple[str, ...]] = Counter()
        for tree in training.trees:
            for state, gold in tree.path():
                if gold.n:
                    rules[self.rule(tree.sentence, state, gold)] += 1
                for move in applicable(state, training.reach):
                    if move.n:
                        views = self._views(tree.sentence, state, move)
                        chances.update(views)
                        if move == gold:
                            taken.update(views)
        totals: Counter[str] = Counter()
        for (condition, _), count in rules.items():
            totals[condition] += count
        self._probabilities = {"\t".join(rule): n / totals[rule[0]] for rule, n in rules.items()}
        self._effects = _estimate_effects(_by_prefix(taken), _by_prefix(chances))

    def _views(self, sentence: Sentence, state: State, move: Move) -> list[tuple[str, ...]]:
        # Arcs past the top of the stack are too rare to learn much about.
        details = None if move.n == 1 else 2
        chains = enumerate(self.chains(sentence, state, move))
        return [(str(number), str(move.column), *chain[:details]) for number, chain in chains]

    def to_data(self) -> dict[str, Any]:
        tables = {"probabilities": self._probabilities, "effects": self._effects}
        return {
            name: {"keys": list(table), "values": np.array(list(table.values()), dtype="f4")}
            for name, table in tables.items()
        }

    def from_data(self, data: dict[str, Any]) -> None:
        self._probabilities, self._effects = (
            dict(zip(data[name]["keys"], data[name]["values"].tolist(), strict=True))
            for name in ("probabilities", "effects")
        )


def _by_prefix(counts: Counter[tuple[str, ...]]) -> Counter[tuple[str, ...]]:
    totals: Counter[tuple[str, ...]] = Counter()
    for view, count in counts.items():
        for size in range(2, len(view) + 1):
            totals[view[:size]] += count
    return totals


def _estimate_effects(
    taken: Counter[tuple[str, ...]], chances: Counter[tuple[str, ...]]
) -> dict[str, float]:
    """Times taken against times possible, each context smoothed towards the one before it."""
    contexts = sorted((c for c, count in chances.items() if count >= _FEWEST_CHANCES), key=len)
    shares: dict[tuple[str, ...], float] = {}
    for context in contexts:
        prior = shares.get(context[:-1], 0.5)
        share = (taken[context] + _SMOOTHING * prior) / (chances[context] + _SMOOTHING)
        shares[context] = min(max(share, 1e-5), 1 - 1e-5)
    effects: dict[str, float] = {}
    needed: set[tuple[str, ...]] = set()
    for context in reversed(contexts):
        effect = _logit(shares[context]) - _logit(shares.get(context[:-1], 0.5))
        if abs(effect) >= _SMALLEST_EFFECT or context in needed:
            effects["\t".join(context)] = effect
            needed.add(context[:-1])
    return effects


def _logit(share: float) -> float:
    return math.log(share / (1 - share))
