"""Runs trained LSTMs on many sentences at once, in 8-bit integers and with no padding."""

from typing import Any

import numpy as np
from torch import nn

from .kernels import Matrix, run_lstm


class Packing:
    """An order of the words: all first words, then all second words, longest sentences first."""

    def __init__(self, lengths: np.ndarray) -> None:
        order = np.argsort(-lengths, kind="stable")
        starts, lengths = (np.cumsum(lengths) - lengths)[order], lengths[order]
        steps, sentences = np.nonzero(np.arange(lengths[0])[:, None] < lengths)
        self.sizes = np.bincount(steps)
        """How many sentences have a first word, a second, and so on."""
        self.words = starts[sentences] + steps, (starts + lengths - 1)[sentences] - steps
        """In that order, and the same with each sentence reversed."""


def _convert(lstm: nn.LSTM) -> tuple[Matrix, Matrix, np.ndarray]:
    weights = [part.detach().numpy() for part in lstm.all_weights[0]]
    from_input, from_state, size = Matrix(weights[0]), Matrix(weights[1]), lstm.hidden_size
    scales = np.stack((from_input.scales, from_state.scales / 127, weights[2] + weights[3])) / 2
    scales[:, 2 * size : 3 * size] *= 2
    return from_input, from_state, scales


class PackedLayer:
    def __init__(self, forwards: Any, backwards: Any) -> None:
        self._size, self._directions = (
            forwards.hidden_size,
            (_convert(forwards), _convert(backwards)),
        )

    def __call__(self, vectors: np.ndarray, packing: Packing) -> np.ndarray:
        output = np.empty((len(vectors), 2 * self._size), dtype=np.float32)
        for side, weights in enumerate(self._directions):
            run_lstm(
                *weights, vectors, packing.words[side], packing.sizes, output, side * self._size
            )
        return output
