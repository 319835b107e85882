"""A vector for a set of named features: the sum of one learned row for each."""

import logging
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import torch
from torch import Tensor, nn

from ..memo import Memo
from ..numbering import Numbering

_GENERATION, _TRAINING_GENERATION = 25_000, 200_000


class Features(NamedTuple):
    identity: Sequence[str]
    """Those that give the word away. Training hides them at times, to prepare for new words."""
    general: Sequence[str]


Describe = Callable[[Any], Features]


class FeatureEmbedding(nn.Module):
    """Gives a feature its row when training has met it twice, and ignores all others.

    Unlike hashing, this never lends an unseen feature another's meaning. Rows are dealt as
    training goes because spaCy initialises a tok2vec on a handful of texts.
    """

    def __init__(
        self, describe: Describe, rows: int, width: int, identity_dropout: float = 0.0
    ) -> None:
        super().__init__()
        # NumPy's zeros take no memory until used, and loading replaces them.
        self.table = nn.Parameter(torch.from_numpy(np.zeros((rows, width), dtype=np.float32)))
        self.identity_dropout = identity_dropout
        self._describe = describe
        self._names = Numbering(capacity=rows)
        self._counts: Counter[str] = Counter()
        self._counted: set[int] = set()
        self._rows = Memo(self._find_rows, _GENERATION)
        self._features = Memo(describe, _TRAINING_GENERATION)
        self._training_rows = Memo(self._find_training_rows, _TRAINING_GENERATION)

    def get_extra_state(self) -> list[str]:
        return self._names.names()

    def set_extra_state(self, state: list[str]) -> None:
        self._names = Numbering(state, len(self.table))
        self._forget_rows()

    def train(self, mode: bool = True) -> Self:
        if mode:
            self.table.data = self.table.data.float()  # It is loaded in half precision.
        return super().train(mode)

    def _forget_rows(self) -> None:
        self._rows.clear()
        self._training_rows.clear()

    def observe(self, sentences: Iterable[Sequence[Hashable]]) -> None:
        """Count the features of those training sentences that have not been counted yet."""
        known = len(self._names)
        for sentence in sentences:
            key = hash(tuple(sentence))
            if key not in self._counted:
                self._counted.add(key)
                for identity, general in map(self._features.__getitem__, sentence):
                    for name in dict.fromkeys((*identity, *general)):
                        if self._names.find(name) < 0:
                            self._count(name)
        if len(self._names) > known:
            self._forget_rows()

    def _count(self, name: str) -> None:
        self._counts[name] += 1
        if self._counts[name] == 2 and not self._is_full():
            self._names.add(name)
            if self._is_full():
                logging.getLogger("spacy").info(
                    "All %d feature rows are taken, so further features go unused: raise `rows`.",
                    len(self.table),
                )

    def _is_full(self) -> bool:
        return len(self._names) == len(self.table)

    def _find_rows(self, item: Hashable) -> bytes:
        return self._names.pack(*self._describe(item))

    def _find_training_rows(self, item: Hashable) -> tuple[bytes, bytes]:
        identity, general = self._features[item]
        return self._names.pack(identity, general), self._names.pack(general)

    def forward(self, items: Sequence[Hashable]) -> Tensor:
        if self.training:
            hidden = (np.random.random(len(items)) < self.identity_dropout).tolist()
            bags = [self._training_rows[i][hide] for i, hide in zip(items, hidden, strict=True)]
        else:
            bags = list(map(self._rows.__getitem__, items))
        rows, offsets = unpack_bags(bags)
        return nn.functional.embedding_bag(
            rows, self.table, offsets, mode="sum", sparse=True
        ).float()


def unpack_bags(bags: Sequence[bytes]) -> tuple[Tensor, Tensor]:
    """The rows and offsets for `embedding_bag`, from bags of C ints."""
    rows = np.frombuffer(bytearray().join(bags), dtype=np.intc)
    sizes = np.fromiter(map(len, bags), dtype=np.intc, count=len(bags)) // rows.itemsize
    return torch.from_numpy(rows), torch.from_numpy(np.cumsum(sizes, dtype=np.intc) - sizes)
