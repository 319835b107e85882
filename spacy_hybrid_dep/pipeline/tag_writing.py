# cython: annotation_typing=False
"""Puts tags, lemmas and analyses into Docs."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc, MorphAnalysis, Token
from spacy.vocab import Vocab

from ..columns import TAGS, read_columns, write_columns
from ..extensions import ANALYSIS, READINGS, set_value, set_values
from ..memo import Memo
from ..morphology.analysis import Analysis
from ..morphology.lemmas import Reading, Tag

Readings = list[tuple[Tag, Reading, float]]
"""A word's, with their scores, the best first."""
Tagged = list[tuple[int, Readings]]
"""For each word of a Doc, after its token's index."""
_Encoded = tuple[int, int, MorphAnalysis]


def write_tags(
    vocab: Vocab, docs: Iterable[Doc], predictions: Sequence[Tagged], overwrite: bool
) -> None:
    # Made anew for each batch, since a memory zone frees strings.
    encoded = Memo(partial(_encode_tag, vocab))
    for doc, tagged in zip(docs, predictions, strict=True):
        if len(doc):
            _write(doc, tagged, encoded, overwrite)


def _encode_tag(vocab: Vocab, tag: Tag) -> _Encoded:
    return POS_IDS[tag.upos], vocab.strings.add(tag.xpos), MorphAnalysis(vocab, tag.feats or "_")


def _write(doc: Doc, tagged: Tagged, encoded: Memo[Tag, _Encoded], overwrite: bool) -> None:
    columns = read_columns(doc, [*TAGS, "IDX"])
    given, offsets = columns[:, :-1] * np.uint64(not overwrite), columns[:, -1].tolist()
    readings_of, add = dict(tagged), doc.vocab.strings.add
    values: list[int] = []
    analyses = []
    for i, (token, has_features) in enumerate(zip(doc, given[:, 2].tolist(), strict=True)):
        readings = readings_of.get(i) or _read_blank(token)
        tag, reading, _ = readings[0]
        pos, xpos, features = encoded[tag]
        values += pos, xpos, add(reading.lemma)
        analyses.append(_show(reading.analysis) if reading.analysis else None)
        if not has_features:
            token.morph = features  # `write_columns` would parse them anew for each token.
        if len(readings) > 1 and not given[i].any():
            set_value(doc, offsets[i], READINGS, [_show_reading(*r) for r in readings])
    set_values(doc, ANALYSIS, zip(offsets, analyses, strict=True))
    found = np.array(values, np.uint64).reshape(-1, 3)
    if np.count_nonzero(given):
        found = np.where(given[:, [0, 1, 3]], given[:, [0, 1, 3]], found)
    write_columns(doc, ("POS", "TAG", "LEMMA"), found)


def _show(analysis: Analysis) -> dict[str, str | None]:
    return {"vocalised": analysis.vocalised, "gloss": analysis.gloss, "root": analysis.root}


def _show_reading(tag: Tag, reading: Reading, score: float) -> dict[str, Any]:
    return {
        "pos": tag.upos,
        "tag": tag.xpos,
        "morph": tag.feats,
        "lemma": reading.lemma,
        "analysis": _show(reading.analysis) if reading.analysis else None,
        "score": score,
    }


def _read_blank(token: Token) -> Readings:
    return [(Tag("SPACE" if token.is_space else "X", "", ""), Reading(token.text, None), 0.0)]
