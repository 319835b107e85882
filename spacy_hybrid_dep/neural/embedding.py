"""A vector for a set of named features: the sum of one learned row for each."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn


class Features(NamedTuple):
    identity: tuple[str, ...]
    """Those that give the word away. Training hides them at times, to prepare for new words."""
    general: tuple[str, ...]


class FeatureEmbedding(nn.Module):
    """Gives a feature its row when training has met it twice, and ignores all others.

    Unlike hashing, this never lends an unseen feature another's meaning. Rows are dealt as
    training goes because spaCy initialises a tok2vec on a handful of texts.
    """

    def __init__(self, rows: int, width: int, identity_dropout: float = 0.0) -> None:
        super().__init__()
        self.table = nn.Parameter(torch.zeros(rows, width))
        self.identity_dropout = identity_dropout
        self._row_of: dict[str, int] = {}
        self._counts: Counter[str] = Counter()
        self._counted: set[int] = set()

    def get_extra_state(self) -> list[str]:
        return list(self._row_of)

    def set_extra_state(self, state: list[str]) -> None:
        self._row_of = {name: row for row, name in enumerate(state)}

    def observe(self, sentences: Iterable[Sequence[Features]]) -> None:
        """Count the features of those training sentences that have not been counted yet."""
        for sentence in sentences:
            key = hash(tuple(sentence))
            if key not in self._counted:
                self._counted.add(key)
                for identity, general in sentence:
                    for name in (*identity, *general):
                        self._count(name)

    def _count(self, name: str) -> None:
        self._counts[name] += 1
        if self._counts[name] == 2 and name not in self._row_of and not self._is_full():
            self._row_of[name] = len(self._row_of)
            if self._is_full():
                logging.getLogger("spacy").warning(
                    "All %d feature rows are taken, so further features go unused: raise `rows`.",
                    len(self.table),
                )

    def _is_full(self) -> bool:
        return len(self._row_of) == len(self.table)

    def forward(self, items: Sequence[Features]) -> Tensor:
        rate = self.identity_dropout if self.training else 0.0
        hidden = np.random.random(len(items)) < rate if rate else [False] * len(items)
        find = self._row_of.get
        bags = [
            [row for row in map(find, general if hide else identity + general) if row is not None]
            for (identity, general), hide in zip(items, hidden, strict=True)
        ]
        rows = np.array([row for bag in bags for row in bag], dtype=np.int64)
        offsets = np.array([0, *accumulate(map(len, bags))][:-1], dtype=np.int64)
        return nn.functional.embedding_bag(
            torch.from_numpy(rows), self.table, torch.from_numpy(offsets), mode="sum"
        )
