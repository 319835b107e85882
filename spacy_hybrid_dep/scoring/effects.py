"""Two ways to find what each context adds to the log-odds of the more general ones."""

from typing import NamedTuple

import numpy as np

from .contexts import Table, descend

_FEWEST_CHANCES = 3
_SMOOTHING = 6.0
_PASSES, _RATE, _DAMPING = 3, 0.05, 0.3


class Chances(NamedTuple):
    """The contexts of each applicable move of each gold state, one chain after another."""

    keys: np.ndarray
    levels: np.ndarray
    """How many details a key has. Above 0, the key before it is the same context less one."""
    move_ends: np.ndarray
    is_taken: np.ndarray
    state_ends: np.ndarray


class _Tally:
    """The contexts that came up often enough."""

    def __init__(self, chances: Chances) -> None:
        keys, counts = np.unique(chances.keys, return_counts=True)
        self.keys, self.counts = keys[counts >= _FEWEST_CHANCES], counts[counts >= _FEWEST_CHANCES]
        self.places = Table(self.keys, self.counts).places(chances.keys)
        # The extra last place takes what is written of the rarer contexts.
        examples = np.zeros(len(self.keys) + 1, dtype=np.int32)
        examples[self.places] = np.arange(len(self.places), dtype=np.int32)
        levels, self.parents = chances.levels[examples[:-1]], self.places[examples[:-1] - 1]
        self.parents[levels == 0] = -1
        self.by_level = [np.flatnonzero(levels == n) for n in range(levels.max(initial=0) + 1)]

    def keep(self, effects: np.ndarray, smallest: float) -> Table:
        """The contexts with at least this effect, and those on the way to them."""
        is_kept = np.append(np.abs(effects) >= smallest, False)
        for level in reversed(self.by_level):
            is_kept[self.parents[level[is_kept[level]]]] = True
        return Table(self.keys[is_kept[:-1]], effects[is_kept[:-1]])


def count_effects(chances: Chances) -> Table:
    """Times taken against times possible, each context smoothed towards the one before it."""
    tally = _Tally(chances)
    was_taken = np.repeat(chances.is_taken > 0, np.diff(chances.move_ends, prepend=0))
    taken = np.bincount(tally.places[was_taken] + 1, minlength=len(tally.keys) + 1)[1:]
    shares = np.full(len(tally.keys) + 1, 0.5)
    for level in tally.by_level:
        smoothed = taken[level] + _SMOOTHING * shares[tally.parents[level]]
        shares[level] = np.clip(smoothed / (tally.counts[level] + _SMOOTHING), 1e-5, 1 - 1e-5)
    log_odds = np.log(shares / (1 - shares))
    return tally.keep(log_odds[:-1] - log_odds[tally.parents], 0.15)


def fit_effects(chances: Chances) -> Table:
    """All effects together, against the other moves of the same state, of which SHIFT has 0.

    Counts give the same evidence again in each chain that sees it. A joint fit does not.
    """
    tally = _Tally(chances)
    effects = np.tile(np.array([0, _DAMPING], dtype=np.float32), (len(tally.keys), 1))
    move_starts, state_starts = (np.append(0, e) for e in (chances.move_ends, chances.state_ends))
    random = np.random.default_rng(0)
    for _ in range(_PASSES):
        order = random.permutation(len(chances.state_ends))
        descend(effects, tally.places, move_starts, chances.is_taken, state_starts, order, _RATE)
    return tally.keep(effects[:, 0], 0.03)
