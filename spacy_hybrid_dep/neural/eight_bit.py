"""Products of trained weights in 8-bit integers.

Sums of integers are exact, so a sentence gets the same scores in any batch.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np
import torch
from torch import Tensor

from .kernels import quantise, restore_product

T = TypeVar("T")
ROWS_AT_ONCE = 256
"""Enough to be quick, and few enough that the product stays in the processor's cache."""


@cache
def _has_fast_bytes() -> bool:
    return bool(torch.cpu.get_capabilities().get("avx512_vnni"))


class Matrix:
    def __init__(self, weights: Tensor) -> None:
        self.rows, self.scales = quantise(weights.detach().numpy())
        self._table = torch.from_numpy(self.rows.T.copy())
        if not _has_fast_bytes():
            self._table = self._table.float()  # Exact all the same, for up to a thousand inputs.

    def multiply(self, inputs: Tensor) -> np.ndarray:
        """Bytes in, and whole numbers out."""
        if self._table.is_floating_point():
            return (inputs.float() @ self._table).int().numpy()
        return torch._int_mm(inputs, self._table).numpy()

    def apply(self, inputs: np.ndarray, bias: np.ndarray) -> np.ndarray:
        rounded, row_scales = quantise(inputs)
        output = np.empty((len(inputs), len(bias)), dtype=np.float32)
        for start in range(0, len(inputs), ROWS_AT_ONCE):
            rows = slice(start, start + ROWS_AT_ONCE)
            product = self.multiply(torch.from_numpy(rounded[rows]))
            restore_product(output[rows], product, row_scales[rows], self.scales, bias)
        return output


class Converted(Generic[T]):
    """Keeps what was made of some weights for as long as they stay the same."""

    def __init__(self) -> None:
        self._kept: tuple[Tensor, T] | None = None

    def forget(self) -> None:
        """For when training changes the weights in place."""
        self._kept = None

    def get(self, weights: Tensor, convert: Callable[[], T]) -> T:
        # Loading and averaging swap the data. The old is held, so its address is not used again.
        if self._kept is None or self._kept[0].data_ptr() != weights.data_ptr():
            self._kept = weights.detach(), convert()
        return self._kept[1]

    def __reduce__(self) -> tuple[Any, ...]:
        return Converted, ()
