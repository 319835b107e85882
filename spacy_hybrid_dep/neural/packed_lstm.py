"""Runs trained LSTMs on many sentences at once, in 8-bit integers and with no padding."""

from typing import Any

import numpy as np
import torch
from torch import nn

from .batching import batch_by_size
from .eight_bit import ROWS_AT_ONCE, Matrix
from .kernels import Cells, quantise

_FEW_SENTENCES = 5


class Packing:
    """An order of the words: all first words, then all second words, longest sentences first."""

    def __init__(self, lengths: np.ndarray) -> None:
        order = np.argsort(-lengths, kind="stable")
        starts, lengths = (np.cumsum(lengths) - lengths)[order], lengths[order]
        steps, sentences = np.nonzero(np.arange(lengths[0])[:, None] < lengths)
        self.sizes: list[int] = np.bincount(steps).tolist()
        """How many sentences have a first word, a second, and so on."""
        self.words = starts[sentences] + steps, (starts + lengths - 1)[sentences] - steps
        """In that order, and the same with each sentence reversed."""


class _Direction:
    def __init__(self, lstm: nn.LSTM) -> None:
        self.size = size = lstm.hidden_size
        from_input, from_state, *biases = lstm.all_weights[0]
        self._from_input, self._from_state = Matrix(from_input), Matrix(from_state)
        bias = (biases[0] + biases[1]).detach().numpy()
        self._scales = np.stack((self._from_input.scales, self._from_state.scales / 127, bias)) / 2
        self._scales[:, 2 * size : 3 * size] *= 2

    def read(
        self,
        inputs: tuple[np.ndarray, np.ndarray],
        words: np.ndarray,
        sizes: list[int],
        output: np.ndarray,
        column: int,
    ) -> None:
        state = torch.zeros(sizes[0], self.size, dtype=torch.int8)
        cells = Cells(
            self._from_state.rows, self._scales, words, inputs[1], state.numpy(), output, column
        )
        packed, done = torch.from_numpy(inputs[0][words]), 0
        for counts in batch_by_size(sizes, int, ROWS_AT_ONCE):
            from_input, first = self._from_input.multiply(packed[done : done + sum(counts)]), 0
            for count in counts:
                is_many = count > _FEW_SENTENCES
                from_state = self._from_state.multiply(state[:count]) if is_many else None
                cells.step(from_input, from_state, first, count)
                first += count
            done += first


class PackedLayer:
    def __init__(self, forwards: Any, backwards: Any) -> None:
        self._directions = _Direction(forwards), _Direction(backwards)

    def __call__(self, vectors: np.ndarray, packing: Packing) -> np.ndarray:
        size, inputs = self._directions[0].size, quantise(vectors)
        output = np.empty((len(vectors), 2 * size), dtype=np.float32)
        for direction, words, column in zip(
            self._directions, packing.words, (0, size), strict=True
        ):
            direction.read(inputs, words, packing.sizes, output, column)
        return output
