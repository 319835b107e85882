"""A Doc as the models read it: sentences of words, without white space or stray marks."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from spacy.attrs import NORM, ORTH, SENT_START
from spacy.tokens import Doc

from .morphology.normalise import is_blank


class DocSentence(NamedTuple):
    start: int
    end: int
    indices: list[int]
    """Of the tokens that are words."""
    words: list[str]
    """Restored, where the token is a slice."""


def find_sentences(doc: Doc, starts: Sequence[bool | None] | None = None) -> list[DocSentence]:
    """By the Doc's own boundaries unless `starts` is given. With none set, it is one sentence."""
    if not len(doc):
        return []
    if starts is None:
        starts = (doc.to_array(SENT_START) == 1).tolist()
    words = list(_restored_words(doc))
    edges = [0, *(i for i, is_start in enumerate(starts) if is_start and i), len(doc)]
    sentences = []
    for start, end in pairwise(edges):
        indices = [i for i in range(start, end) if not is_blank(words[i])]
        sentences.append(DocSentence(start, end, indices, [words[i] for i in indices]))
    return sentences


def _restored_words(doc: Doc) -> Iterator[str]:
    vocab = doc.vocab
    for orth, norm in doc.to_array([ORTH, NORM]).tolist():
        # spaCy's default norm merges marks that the parser tells apart, such as « and ».
        is_restored = norm != orth and norm != vocab[orth].norm
        yield vocab.strings[norm if is_restored else orth]
