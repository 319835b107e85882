# cython: annotation_typing=False
"""Puts parses into a Doc."""

from collections.abc import Sequence

import numpy as np
from spacy.tokens import Doc, MorphAnalysis, Span

from ..columns import write_columns
from ..extensions import (
    ANALYSIS,
    PHRASES,
    PIECES,
    READINGS,
    ROLES,
    RULE,
    drop_values,
    get_value,
    set_value,
    set_values,
)
from ..grammar.parse import Parse
from ..memo import Memo
from ..scoring.sentence import ROOT_LABEL, Sentence
from ..words import DocSentence

_BLANK_LABEL = "dep"


def write_parses(doc: Doc, parses: Sequence[tuple[DocSentence, Parse]], has_grammar: bool) -> None:
    key_of = Memo(doc.vocab.strings.add)
    arcs = [arc for sentence, parse in parses for arc in _token_arcs(doc, sentence, parse)]
    rows = np.empty((len(arcs), 2), dtype=np.uint64)
    rows[:, 0] = np.array([head for head, _ in arcs], dtype=np.int64) - np.arange(len(arcs))
    rows[:, 1] = np.array([key_of[label] for _, label in arcs], dtype=np.uint64)
    write_columns(doc, ["HEAD", "DEP"], rows)
    drop_values(doc, (RULE, ROLES, PIECES))
    if not has_grammar:
        return
    offsets = doc.to_array("IDX").tolist()
    doc.spans[PHRASES] = [
        Span(doc, sentence.indices[first - 1], sentence.indices[last - 1] + 1, key_of[label])
        for sentence, parse in parses
        for first, last, label in parse.phrases
    ]
    for sentence, parse in parses:
        _write_extensions(doc, [-1, *map(offsets.__getitem__, sentence.indices)], parse)


def _token_arcs(doc: Doc, sentence: DocSentence, parse: Parse) -> list[tuple[int, str]]:
    """The head and label of every token. White space hangs from the word before it."""
    start, end, indices, _ = sentence
    arcs = [
        (indices[head - 1], label) if head else (i, ROOT_LABEL)
        for i, (head, label, _) in zip(indices, parse.arcs, strict=True)
    ]
    if len(arcs) == end - start:
        return arcs
    arc_of = dict(zip(indices, arcs, strict=True))
    if not arc_of:
        root = min(range(start, end), key=lambda i: doc[i].is_space)
        arc_of[root] = root, ROOT_LABEL
    neighbour, arcs = next(iter(arc_of)), []
    for i in range(start, end):
        neighbour = i if i in arc_of else neighbour
        arcs.append(arc_of.get(i, (neighbour, _BLANK_LABEL)))
    return arcs


def _write_extensions(doc: Doc, offsets: Sequence[int], parse: Parse) -> None:
    names = [rule.name if rule else None for _, _, rule in parse.arcs]
    set_values(doc, RULE, zip(offsets[1:], names, strict=True))
    if parse.pieces > 1:
        set_value(doc, offsets[parse.heads.index(0) + 1], PIECES, parse.pieces)
    roles: dict[int, list[tuple[str, int]]] = {}
    for role, source, target in parse.marks:
        if source and target:
            # By distance in characters, which stays true when Docs are cut up or joined.
            roles.setdefault(offsets[source], []).append((role, offsets[target] - offsets[source]))
    set_values(doc, ROLES, roles.items())


def write_readings(doc: Doc, located: DocSentence, sentence: Sentence, parse: Parse) -> None:
    """Give each word the reading that the chart parser chose."""
    for word in sentence.rivals:
        token = doc[located.indices[word - 1]]
        reading = get_value(token, READINGS)[parse.readings[word - 1]]
        token.pos_, token.tag_, token.lemma_ = reading["pos"], reading["tag"], reading["lemma"]
        token.morph = MorphAnalysis(doc.vocab, reading["morph"])
        set_value(doc, token.idx, ANALYSIS, reading["analysis"])
