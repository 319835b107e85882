# cython: annotation_typing=False
"""A Doc as the models read it: sentences of words, without white space or stray marks."""

from collections.abc import Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
from spacy.attrs import NORM, ORTH, SENT_START
from spacy.tokens import Doc

from .morphology.normalise import clean, is_blank
from .strings import read_strings


class DocSentence(NamedTuple):
    start: int
    end: int
    indices: list[int]
    """Of the tokens that are words."""
    words: list[str]
    """Restored, where the token is a slice."""

    @property
    def rows(self) -> slice | list[int]:
        """The indices, as a slice if they can be, which is quicker to take from an array."""
        return (
            slice(self.start, self.end)
            if len(self.indices) == self.end - self.start
            else self.indices
        )


def find_sentences(doc: Doc, starts: Sequence[bool] | None = None) -> list[DocSentence]:
    """By the Doc's own boundaries unless `starts` is given. With none set, it is one sentence."""
    if not len(doc):
        return []
    orths, norms, flags = doc.to_array([ORTH, NORM, SENT_START]).T
    edges = compress(range(1, len(doc)), ((flags == 1).tolist() if starts is None else starts)[1:])
    words = _restored_words(doc, orths, norms)
    has_blanks = not all(map(clean, words))
    sentences = []
    for start, end in pairwise([0, *edges, len(doc)]):
        if has_blanks:
            indices = [i for i in range(start, end) if not is_blank(words[i])]
            sentences.append(DocSentence(start, end, indices, [words[i] for i in indices]))
        else:
            sentences.append(DocSentence(start, end, list(range(start, end)), words[start:end]))
    return sentences


def _restored_words(doc: Doc, orths: np.ndarray, norms: np.ndarray) -> list[str]:
    for i in (orths != norms).nonzero()[0].tolist():
        # spaCy's default norm merges marks that the parser tells apart, such as « and ».
        if norms[i] == doc.vocab[int(orths[i])].norm:
            norms[i] = orths[i]
    return read_strings(doc, norms)
