"""Scores every possible parent of every word at once, with no parse state."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from ..transition.moves import count_moves
from ..transition.search import Query
from .sentence import distance_class

_FLOOR = np.float32(-12)
_FARTHEST = 64
_CLASSES = distance_class(_FARTHEST) + 1
# By signed distance plus _FARTHEST.
_CLASS_OF = torch.tensor(
    [distance_class(abs(d)) + _CLASSES * (d < 0) for d in range(-_FARTHEST, _FARTHEST + 1)]
)


class HeadSelector(nn.Module):
    """A biaffine scorer (Dozat and Manning, 2017), with a learned preference for distances."""

    def __init__(self, input_width: int, width: int) -> None:
        super().__init__()
        self.roles = nn.Linear(input_width, 2 * width)
        self.match = nn.Linear(width, width)
        self.distance = nn.Linear(width, 2 * _CLASSES)
        nn.init.zeros_(self.match.weight)

    def forward(self, padded: Tensor, lengths: Tensor) -> Tensor:
        """log P(parent | daughter) at [sentence, daughter, parent]. Row 0 of each is ROOT."""
        daughters, parents = nn.functional.gelu(self.roles(padded)).chunk(2, dim=2)
        scores = self.match(daughters) @ parents.transpose(1, 2)
        positions = torch.arange(padded.shape[1])
        offsets = positions - positions[:, None]
        classes = _CLASS_OF[offsets.clamp(-_FARTHEST, _FARTHEST) + _FARTHEST]
        classes[:, 0] = 0  # How far ROOT is means nothing, and no other parent is at distance 0.
        scores = scores + self.distance(daughters).gather(2, classes.expand_as(scores))
        impossible = (offsets == 0) | (positions > lengths[:, None, None])
        return scores.masked_fill(impossible, -1e4).log_softmax(dim=2)


class HeadOpinion:
    """Turns head selection into log-probabilities of moves.

    An arc move is right if its parent is, and no word still waiting belongs under its daughter.
    SHIFT is right if no arc move is.
    """

    def __init__(self, parents: Sequence[np.ndarray], reach: int) -> None:
        """`parents` holds each sentence's matrix from `HeadSelector`."""
        self._reach = reach
        self._sizes = np.array([len(matrix) for matrix in parents])
        self._starts = np.cumsum(self._sizes**2) - self._sizes**2
        self._is_parent = np.concatenate([matrix.ravel() for matrix in parents])
        self._is_not_parent = _log_complement(self._is_parent)

    def __call__(self, queries: Sequence[Query]) -> np.ndarray:
        sentences = [i for i, _ in queries]
        starts, sizes = self._starts[sentences, None], self._sizes[sentences, None]
        # The head of the queue and then the stack, with ROOT for a place that is empty.
        reachable = np.zeros((len(queries), self._reach + 1), dtype=np.int64)
        waiting: list[int] = []
        counts = []
        for row, (_, (stack, queue)) in zip(reachable, queries, strict=True):
            words = [item.word for item in (queue[0], *stack[:-1], *queue[1:])]
            row[: len(stack)] = words[: min(len(stack), len(row))]
            waiting += words
            counts.append(len(words))
        owners = np.repeat(np.arange(len(queries)), counts)
        cells = (starts + reachable)[owners] + np.array(waiting)[:, None] * sizes[owners]
        is_complete = np.add.reduceat(self._is_not_parent[cells], np.cumsum(counts) - counts)

        front, stacked = reachable[:, :1], reachable[:, 1:]
        scores = np.empty((len(queries), count_moves(self._reach)), dtype=np.float32)
        scores[:, 1::2] = self._is_parent[starts + stacked * sizes + front] + is_complete[:, 1:]
        scores[:, 2::2] = self._is_parent[starts + front * sizes + stacked] + is_complete[:, :1]
        scores[:, 1:][np.repeat(stacked == 0, 2, axis=1)] = -np.inf
        scores[:, 0] = _log_complement(scores[:, 1:]).sum(axis=1)
        return np.maximum(scores, _FLOOR)


def _log_complement(log_probabilities: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(-np.expm1(log_probabilities), np.exp(_FLOOR)))
