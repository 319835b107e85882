# cython: annotation_typing=False
"""From Docs and Examples to the sentences and trees that scorers read."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example
from torch import Tensor

from ..columns import TAGS, read_columns
from ..extensions import READINGS, TREEBANK_TAGS, get_value, get_values
from ..grammar.grammar import Reading
from ..morphology.normalise import fold
from ..scoring.sentence import ROOT_WORD, Sentence, Tree, Word
from ..strings import read_strings
from ..words import DocSentence, find_sentences
from .base import align_to_reference

_new_tuple = tuple.__new__


def read_sentences(
    doc: Doc, located: Sequence[DocSentence], vectors: Tensor | None
) -> list[Sentence]:
    columns = [read_strings(doc, keys) for keys in read_columns(doc, TAGS).T]
    rows = list(zip(*columns, strict=True))
    converted = get_values(doc, TREEBANK_TAGS)
    sentences = []
    for at in located:
        words = [ROOT_WORD]
        for i, form in zip(at.indices, map(fold, at.words), strict=True):
            pos, tag, feats, lemma = rows[i]
            if (before := converted[i]) and before[2] == pos:
                pos, feats, _ = before
            case, feats = _read_features(feats)
            words.append(_new_tuple(Word, (form, lemma or form, pos, tag, case, feats)))
        sentences.append(Sentence(words, None if vectors is None else vectors[at.rows]))
    return sentences


@lru_cache(maxsize=5000)
def _read_features(feats: str) -> tuple[str, str]:
    """The case, and the features as `str(token.morph)` has them."""
    return feats.partition("Case=")[2].partition("|")[0], "" if feats == "_" else feats


def add_rivals(sentence: Sentence, doc: Doc, located: DocSentence) -> None:
    """The competing readings that the morphologizer left on the tokens."""
    for word, i in enumerate(located.indices, 1):
        own = sentence.reading(word)
        rivals = [
            (Reading(own.form, rival["lemma"], rival["pos"], rival["morph"]), rival["score"])
            for rival in get_value(doc[i], READINGS) or ()
        ]
        # Tags that the user has changed since are not to be competed with.
        if any(_is_same(own, rival) for rival, _ in rivals):
            sentence.rivals[word] = rivals


def _is_same(one: Reading, other: Reading) -> bool:
    return one[:3] == other[:3] and set(one.feats.split("|")) == set(other.feats.split("|"))


def read_trees(example: Example, vectors: Tensor | None) -> Iterator[Tree]:
    """The predicted tokens in the reference's sentences, with whatever arcs carry over."""
    reference, aligned = example.reference, align_to_reference(example)
    if not aligned:
        return
    offsets, deps, flags = read_columns(reference, ["HEAD", "DEP", "SENT_START"]).T
    gold_heads = (np.arange(len(reference)) + offsets.astype(np.int64)).tolist()
    gold_labels: list[str] = [reference.vocab.strings[dep] for dep in deps.tolist()]
    gold_starts = (flags == 1).tolist()
    starts = [i in aligned and gold_starts[aligned[i]] for i in range(len(example))]
    located = [sentence for sentence in find_sentences(example.predicted, starts) if sentence.words]
    for at, sentence in zip(
        located, read_sentences(example.predicted, located, vectors), strict=True
    ):
        position = {aligned[i]: n for n, i in enumerate(at.indices, 1) if i in aligned}
        heads: list[int | None] = [None] * len(at.indices)
        labels = [""] * len(at.indices)
        for i, n in position.items():
            if gold_labels[i]:  # spaCy tells a missing head by a missing label.
                heads[n - 1] = 0 if gold_heads[i] == i else position.get(gold_heads[i])
                labels[n - 1] = gold_labels[i]
        yield Tree(sentence, heads, labels)
