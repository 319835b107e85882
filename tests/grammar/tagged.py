"""Tagged words in a short notation, so that grammar tests do not depend on the tagger."""

from spacy_hybrid_dep.grammar.chart import parse_by_chart
from spacy_hybrid_dep.grammar.grammar import Grammar, Reading
from spacy_hybrid_dep.grammar.source import Source
from spacy_hybrid_dep.grammar.vocabulary import FEATURES

FEATURE_OF = {
    value: f"{name}={value}"
    for name in ("Case", "Definite", "Gender", "Number", "Person", "Voice")
    for value in FEATURES[name].split()
} | {"Dem": "PronType=Dem", "Perf": "Aspect=Perf", "Imp": "Aspect=Imp"}


def reading(word):
    """`form/POS.Value.Value`, or `form=lemma/POS`."""
    spelling, _, tag = word.rpartition("/")
    form, _, lemma = spelling.partition("=")
    pos, *values = tag.split(".")
    return Reading(
        form, lemma or form.removeprefix("ال"), pos, "|".join(map(FEATURE_OF.get, values))
    )


def grammar_of(text):
    return Grammar(Source("test.rules", text))


def chart(grammar, words):
    return parse_by_chart(grammar, [[(reading(word), 0.0)] for word in words.split()], None)


def arcs(parse):
    return " ".join(f"{arc.head}:{arc.label}" for arc in parse.arcs)
