"""Holds the 8-bit form of a module's weights."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from torch import Tensor

T = TypeVar("T")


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
