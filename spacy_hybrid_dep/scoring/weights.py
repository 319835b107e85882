"""Fits the constraints' weights: those under which the gold moves are likeliest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# Keeps the fit finite on a dev set so small that some weights get every move right.
_RIDGE = 0.5


class Decision(NamedTuple):
    scores: Sequence[Sequence[float]]
    """The oracle's row and then one for each constraint, with a column for each move."""
    gold: int


def fit_weights(decisions: Sequence[Decision]) -> list[float]:
    from scipy.optimize import minimize  # Slow to import, and parsing does not need it.
    from scipy.special import log_softmax

    scorers, widest = len(decisions[0].scores), max(len(d.scores[0]) for d in decisions)
    scores = np.zeros((len(decisions), widest, scorers))
    padding = np.full(scores.shape[:2], -np.inf)
    for i, decision in enumerate(decisions):
        scores[i, : len(decision.scores[0])] = np.transpose(decision.scores)
        padding[i, : len(decision.scores[0])] = 0
    gold = np.arange(len(decisions)), [decision.gold for decision in decisions]
    oracle_alone = np.eye(scorers)[0]

    def loss_and_gradient(weights: np.ndarray) -> tuple[float, np.ndarray]:
        log_probabilities = log_softmax(scores @ weights + padding, axis=1)
        expected = np.einsum("dm,dms->s", np.exp(log_probabilities), scores)
        change = weights - oracle_alone
        loss = -log_probabilities[gold].sum() + _RIDGE * change @ change
        return loss, expected - scores[gold].sum(axis=0) + 2 * _RIDGE * change

    # The oracle's own weight is free too, or its overconfidence would be charged to the others.
    bounds = [(0.05, None)] + [(0, None)] * (scorers - 1)
    weights = minimize(loss_and_gradient, oracle_alone, jac=True, bounds=bounds).x
    return (weights[1:] / weights[0]).round(4).tolist()
