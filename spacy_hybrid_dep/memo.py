"""A bounded cache that is as quick as a dict, and pickles."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
_GENERATION = 12_000


class Memo(dict[K, V]):
    """`memo[key]` is `compute(key)`. What goes unused for a whole generation is forgotten."""

    def __init__(self, compute: Callable[[K], V], generation: int = _GENERATION) -> None:
        self._compute, self._generation = compute, generation
        self._older: dict[K, V] = {}

    def __missing__(self, key: K) -> V:
        value = self._older.pop(key) if key in self._older else self._compute(key)
        if len(self) >= self._generation:
            self._older = dict(self)
            super().clear()
        self[key] = value
        return value

    def clear(self) -> None:
        super().clear()
        self._older = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Memo, (self._compute, self._generation)
