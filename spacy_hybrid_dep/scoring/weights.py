"""Fits the constraints' weights and the grammar's on held-out trees."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ..neural.network import predicting
from ..universal import universal
from .hybrid import Hybrid
from .schemes import CalibratedScoring
from .sentence import Tree

GRAMMAR_WEIGHTS = (0.0, 0.25, 0.5, 1.0, 2.0, 3.0, 4.0)
# Wider than a parser's own may be: a narrow one would hide the oracle's worst mistakes.
_SHORTLIST = CalibratedScoring(cutoff=0.002)
# Keeps the fit finite on a dev set so small that some weights get every move right.
_RIDGE = 0.5


class Decision(NamedTuple):
    scores: Sequence[Sequence[float]]
    """The oracle's row and then one for each constraint, with a column for each move."""
    gold: int


def fit_hybrid(hybrid: Hybrid, trees: Sequence[Tree]) -> None:
    """The trees must not be the training ones."""
    with predicting():
        decisions = list(_find_decisions(hybrid, trees))
    if decisions and hybrid.constraints:
        hybrid.fitted_weights = dict(zip(hybrid.constraints, fit_weights(decisions), strict=True))
        for row, name in enumerate(hybrid.constraints, 1):
            alone = [Decision([scores[0], scores[row]], gold) for scores, gold in decisions]
            [hybrid.weights_alone[name]] = fit_weights(alone)
    if hybrid.grammar:
        # W acts on labels as well as moves, so it is chosen by the finished trees.
        hybrid.fitted_grammar_weight = _climb(partial(_count_right, hybrid, trees))
    hybrid.is_fitted = True


def _climb(score: Callable[[float], int]) -> float:
    """From the middle to the nearest peak. Each try parses the whole of dev."""
    score_at = cache(lambda place: (score(GRAMMAR_WEIGHTS[place]), place))
    here = len(GRAMMAR_WEIGHTS) // 2
    while True:
        best = max(range(max(here - 1, 0), min(here + 2, len(GRAMMAR_WEIGHTS))), key=score_at)
        if best == here:
            return GRAMMAR_WEIGHTS[here]
        here = best


def _count_right(hybrid: Hybrid, trees: Sequence[Tree], weight: float) -> int:
    parses = hybrid.parse([tree.sentence for tree in trees], weight)
    return sum(
        arc.head == head and universal(arc.label) == universal(label)
        for parse, tree in zip(parses, trees, strict=True)
        for arc, head, label in zip(parse.arcs, tree.heads, tree.labels, strict=True)
    )


def _find_decisions(hybrid: Hybrid, trees: Sequence[Tree]) -> Iterator[Decision]:
    """The gold states in which the oracle is unsure, and recommends the gold move among others."""
    for tree in trees:
        path = list(tree.path())
        answers = hybrid.prepare([tree.sentence]).ask_oracle([(0, state) for state, _ in path])
        for (state, gold), answer in zip(path, answers, strict=True):
            moves, scores = zip(*_SHORTLIST.recommend(answer), strict=True)
            if len(moves) > 1 and gold in moves:
                evidence = [
                    [c.log_odds(tree.sentence, state, move) if move.n else 0.0 for move in moves]
                    for c in hybrid.constraints.values()
                ]
                yield Decision([scores, *evidence], moves.index(gold))


def fit_weights(decisions: Sequence[Decision]) -> list[float]:
    """The weights under which the gold moves are likeliest."""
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
