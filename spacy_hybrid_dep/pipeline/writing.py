"""Puts parses into a Doc."""

from collections.abc import Iterator, Sequence

from spacy.tokens import Doc, MorphAnalysis, Span

from ..columns import unsigned, write_columns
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
)
from ..grammar.derivation import Parse
from ..scoring.sentence import ROOT_LABEL, Sentence
from ..words import DocSentence

_BLANK_LABEL = "dep"


def write_parses(doc: Doc, parses: Sequence[tuple[DocSentence, Parse]], has_grammar: bool) -> None:
    add = doc.vocab.strings.add
    arcs = [arc for sentence, parse in parses for arc in _token_arcs(doc, sentence, parse)]
    rows = [(unsigned(head - i), add(label)) for i, (head, label) in enumerate(arcs)]
    write_columns(doc, ["HEAD", "DEP"], rows)
    drop_values(doc, (RULE, ROLES, PIECES))
    if not has_grammar:
        return
    offsets = doc.to_array("IDX").tolist()
    doc.spans[PHRASES] = [
        Span(doc, sentence.indices[first - 1], sentence.indices[last - 1] + 1, label)
        for sentence, parse in parses
        for first, last, label in parse.phrases
    ]
    for sentence, parse in parses:
        _write_extensions(doc, [-1, *(offsets[i] for i in sentence.indices)], parse)


def _token_arcs(doc: Doc, sentence: DocSentence, parse: Parse) -> Iterator[tuple[int, str]]:
    """The head and label of every token. White space hangs from the word before it."""
    arc_of = {
        i: (sentence.indices[arc.head - 1], arc.label) if arc.head else (i, ROOT_LABEL)
        for i, arc in zip(sentence.indices, parse.arcs, strict=True)
    }
    if not arc_of:
        root = min(range(sentence.start, sentence.end), key=lambda i: doc[i].is_space)
        arc_of[root] = root, ROOT_LABEL
    neighbour = next(iter(arc_of))
    for i in range(sentence.start, sentence.end):
        neighbour = i if i in arc_of else neighbour
        yield arc_of.get(i, (neighbour, _BLANK_LABEL))


def _write_extensions(doc: Doc, offsets: Sequence[int], parse: Parse) -> None:
    for offset, arc in zip(offsets[1:], parse.arcs, strict=True):
        if arc.rule:
            set_value(doc, offset, RULE, arc.rule.name)
        if not arc.head and parse.pieces > 1:
            set_value(doc, offset, PIECES, parse.pieces)
    roles: dict[int, list[tuple[str, int]]] = {}
    for role, source, target in parse.marks:
        if source and target:
            # By distance in characters, which stays true when Docs are cut up or joined.
            roles.setdefault(source, []).append((role, offsets[target] - offsets[source]))
    for source, own in roles.items():
        set_value(doc, offsets[source], ROLES, own)


def write_readings(doc: Doc, located: DocSentence, sentence: Sentence, parse: Parse) -> None:
    """Give each word the reading that the chart parser chose."""
    for word in sentence.rivals:
        token = doc[located.indices[word - 1]]
        reading = get_value(token, READINGS)[parse.readings[word - 1]]
        token.pos_, token.tag_, token.lemma_ = reading["pos"], reading["tag"], reading["lemma"]
        token.morph = MorphAnalysis(doc.vocab, reading["morph"])
        set_value(doc, token.idx, ANALYSIS, reading["analysis"])
