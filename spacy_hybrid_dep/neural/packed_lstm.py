"""Runs trained LSTMs on many sentences at once, with no padding.

PyTorch's own needs padding, and builds and keeps a kernel for each new shape of batch.
"""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor, nn

from .batching import batch_by_size

_ROWS_AT_ONCE = 200


class Packing:
    """An order of the words: all first words, then all second words, longest sentences first."""

    def __init__(self, lengths: np.ndarray) -> None:
        order = np.argsort(-lengths, kind="stable")
        starts, lengths = (np.cumsum(lengths) - lengths)[order], lengths[order]
        steps, sentences = np.nonzero(np.arange(lengths[0])[:, None] < lengths)
        self.sizes: list[int] = np.bincount(steps).tolist()
        """How many sentences have a first word, a second, and so on."""
        firsts, lasts = starts[sentences], (starts + lengths - 1)[sentences]
        self.rows = torch.from_numpy(np.stack((firsts + steps, lasts - steps)))
        """The words in that order, and the same with each sentence reversed."""
        places = np.empty((len(steps), 2), dtype=np.int64)
        places[self.rows.numpy(), [[0], [1]]] = np.arange(2 * len(steps)).reshape(-1, 2).T
        self.places = torch.from_numpy(places.ravel())
        """The way back, from pairs of states in packed order."""


class PackedLayer:
    """A copy of the weights of both directions, laid out for speed."""

    def __init__(self, *directions: nn.LSTM) -> None:
        self._size = size = directions[0].hidden_size
        # tanh(x) is 2 sigmoid(2x) - 1, so one sigmoid can serve all four gates.
        scale = torch.ones(4 * size)
        scale[2 * size : 3 * size] = 2
        weights = zip(*(lstm.all_weights[0] for lstm in directions), strict=True)
        from_input, from_state, *biases = map(torch.stack, weights)
        self._from_input = (from_input.mT * scale).contiguous()
        self._from_state = (from_state.mT * scale).contiguous()
        self._bias = ((biases[0] + biases[1]) * scale)[:, None]

    def __call__(self, words: Tensor, packing: Packing) -> Tensor:
        size, most = self._size, packing.sizes[0]
        states = torch.empty(len(words), 2, size)
        state, cell = torch.zeros(2, most, size), torch.zeros(2, most, size)
        steps = zip(
            states.transpose(0, 1).split(packing.sizes, dim=1),
            self._project(words, packing),
            strict=True,
        )
        for output, gates in steps:
            if gates.shape[1] < cell.shape[1]:
                state, cell = state[:, : gates.shape[1]], cell[:, : gates.shape[1]]
            let_in, keep, news, let_out = (
                torch.baddbmm(gates, state, self._from_state).sigmoid_().chunk(4, dim=2)
            )
            cell.mul_(keep).addcmul_(let_in, news, value=2).sub_(let_in)
            state = torch.mul(let_out, cell.tanh(), out=output)
        return states.view(-1, size).index_select(0, packing.places).view(len(words), -1)

    def _project(self, words: Tensor, packing: Packing) -> Iterator[Tensor]:
        """What the input adds to the gates, step by step. A few steps at once fit the cache."""
        start = 0
        for sizes in batch_by_size(packing.sizes, int, _ROWS_AT_ONCE):
            rows = packing.rows[:, start : start + sum(sizes)]
            inputs = words.index_select(0, rows.flatten()).view(*rows.shape, -1)
            yield from torch.baddbmm(self._bias, inputs, self._from_input).split(sizes, dim=1)
            start += rows.shape[1]
