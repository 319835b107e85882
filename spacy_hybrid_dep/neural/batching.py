"""Batches that keep padding and memory small."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import numpy as np

T = TypeVar("T")
_MOST_PADDED_WORDS = 2500


def batch_by_size(
    items: Iterable[T], size_of: Callable[[T], int], enough: int, most_items: int | None = None
) -> Iterator[list[T]]:
    """In order. A batch ends once its sizes add up to `enough`."""
    batch, size = [], 0
    for item in items:
        batch.append(item)
        size += size_of(item)
        if size >= enough or len(batch) == most_items:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def group_by_length(lengths: np.ndarray) -> Iterator[list[int]]:
    """Batches of sentences with little padding. Empty sentences are left out."""
    group: list[int] = []
    longest = 0
    for sentence in np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)].tolist():
        # A small batch is slower than some padding.
        slack = 2.0 if len(group) < 24 else 1.2
        if longest > slack * lengths[sentence] + 2 or longest * len(group) > _MOST_PADDED_WORDS:
            yield group
            group = []
        group.append(sentence)
        longest = lengths[group[0]]
    if group:
        yield group
