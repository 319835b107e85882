from collections.abc import Callable, Hashable
from typing import TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

class Memo(dict[K, V]):
    """`memo[key]` is `compute(key)`. What goes unused for a whole generation is forgotten."""

    def __init__(self, compute: Callable[[K], V], generation: int = ...) -> None: ...
