# cython: annotation_typing=False
"""Token attributes in bulk. Setting heads one token at a time takes quadratic time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .strings import read_strings

TAGS = ("POS", "TAG", "MORPH", "LEMMA")


def read_columns(doc: Any, names: Sequence[str]) -> np.ndarray:
    """A row for each token."""
    return doc.to_array(list(names)).reshape(len(doc), len(names))


def read_text(doc: Any) -> str:
    """As `doc.text`, which makes a Token of each word."""
    words, spaces = read_columns(doc, ["ORTH", "SPACY"]).T
    pairs = zip(read_strings(doc, words), spaces.tolist(), strict=True)
    return "".join([word + " " if has_space else word for word, has_space in pairs])


def write_columns(doc: Any, names: Sequence[str], rows: ArrayLike) -> None:
    """Negative values, such as the offset of a head, must come through `unsigned`."""
    doc.from_array(list(names), np.asarray(rows, dtype=np.uint64).reshape(len(doc), len(names)))


def unsigned(value: int) -> int:
    return value % 2**64
