"""Vectors from raw text, which training leaves as they are."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from ..memo import Memo
from ..numbering import Numbering
from ..storage import ModelError, pack, unpack
from .embedding import unpack_bags
from .kernels import quantise

_SUBWORD_SIZES = (3, 4, 5)
_LONGEST_WORD = 40


def name_word(word: str) -> str:
    return f"<{word}>"


def name_subwords(word: str) -> list[str]:
    whole = name_word(word)
    sizes = [size for size in _SUBWORD_SIZES if size < len(whole)]
    return [whole[i : i + size] for size in sizes for i in range(len(whole) - size + 1)]


def write_vectors(path: Path, names: list[str], vectors: np.ndarray) -> None:
    table, scales = quantise(np.ascontiguousarray(vectors, dtype=np.float32))
    scales /= scales.mean()  # Only their ratios matter, and half precision is best near 1.
    path.write_bytes(pack("vectors", {"names": names, "table": table, "scales": scales}))


def read_vectors(path: Path) -> dict[str, Any]:
    """The state of a `WordVectors`."""
    try:
        content = unpack("vectors", path.read_bytes())
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from error
    arrays = {name: torch.tensor(content[name]) for name in ("table", "scales")}
    return arrays | {"_extra_state": content["names"]}


class WordVectors(nn.Module):
    """A common word has a row of its own. Any other is the sum of its subwords' rows."""

    table: Tensor
    scales: Tensor

    def __init__(self, form_of: Callable[[str], str], rows: int, width: int) -> None:
        """`form_of` gives the form under which the vectors know a word."""
        super().__init__()
        self._form_of = form_of
        self.register_buffer("table", torch.empty(rows, width, dtype=torch.int8))
        self.register_buffer("scales", torch.empty(rows))
        self._names = Numbering()
        self._rows = Memo(self._find_rows)

    def get_extra_state(self) -> list[str]:
        return self._names.names()

    def set_extra_state(self, state: list[str]) -> None:
        self._names = Numbering(state)
        self._rows.clear()

    def _find_rows(self, word: str) -> bytes:
        form = self._form_of(word)[:_LONGEST_WORD]
        return self._names.pack([name_word(form)]) or self._names.pack(name_subwords(form))

    def forward(self, words: Sequence[str]) -> Tensor:
        """Scaled so that a number in a vector is about 1, as after a layer norm."""
        bags = list(map(self._rows.__getitem__, words))
        rows, offsets = unpack_bags(bags)
        vectors = self.table.index_select(0, rows) * self.scales.index_select(0, rows)[:, None]
        sums = nn.functional.embedding_bag(
            torch.arange(len(rows), dtype=rows.dtype), vectors, offsets, mode="sum"
        )
        return nn.functional.normalize(sums) * self.table.shape[1] ** 0.5
