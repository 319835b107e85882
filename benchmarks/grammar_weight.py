"""Accuracy, licensed arcs, ungrammatical results and speed as W rises, from gold words.

python benchmarks/grammar_weight.py GOLD.conllu [--model PATH] [--weights 0 1 2 ...]
"""

import time
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator

from spacy.tokens import Doc, Token

import spacy_hybrid_dep
from spacy_hybrid_dep.cli.jobs import parse_records
from spacy_hybrid_dep.corpus import ud_scores
from spacy_hybrid_dep.corpus.conllu import read_conllu
from spacy_hybrid_dep.corpus.records import Reader
from spacy_hybrid_dep.pipeline.stages import find_parser

FAULTS = ("two subjects", "clitic's head", "agreement")


def find_faults(doc: Doc) -> Iterator[str]:
    """Judged without the grammar, so that it does not mark its own work."""
    for token in doc:
        subjects = [child for child in token.children if "subj" in child.dep_]
        # PADT labels a relative pronoun nsubj even where the clause has its own subject.
        if token.pos_ == "VERB" and sum("PronType=Rel" not in s.morph for s in subjects) > 1:
            yield FAULTS[0]
        if _has_impossible_head(token):
            yield FAULTS[1]
        if token.dep_ == "amod" and token.head.pos_ == "NOUN" and _clashes(token, token.head):
            yield FAULTS[2]


def _has_impossible_head(token: Token) -> bool:
    if token.pos_ == "ADP" and token.dep_ in ("case", "mark"):
        return token.head.i < token.i or token.head.pos_ in ("PUNCT", "ADP", "CCONJ")
    if token.pos_ == "PRON" and token._.continues_word:
        host = token.nbor(-1)
        return host.pos_ in ("NOUN", "ADJ", "VERB") and token.head != host
    return False


def _clashes(adjective: Token, noun: Token) -> bool:
    own, other = adjective.morph.to_dict(), noun.morph.to_dict()
    if "Case" not in own or "Case" not in other:
        return False
    if own["Case"] != other["Case"] or {own.get("Definite"), other.get("Definite")} == {
        "Def",
        "Ind",
    }:
        return True
    is_feminine = other.get("Number") == "Sing" and noun.lemma_.endswith("ة")
    return is_feminine and own.get("Gender") == "Masc"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("gold")
    parser.add_argument("--model")
    parser.add_argument("--weights", nargs="+", type=float, default=[0, 1, 2, 4, 1000])
    options = parser.parse_args()
    nlp = spacy_hybrid_dep.load(options.model, grammar="arabic")
    hybrid = find_parser(nlp).hybrid
    fitted, gold = hybrid.grammar_weight, list(read_conllu(options.gold))
    records = list(Reader("conllu").read(options.gold))
    list(parse_records(nlp, "conllu", records))  # So that no row pays for filling the caches.

    print(f"| W | UAS | LAS | Licensed arcs | {' | '.join(FAULTS)} | Speed against W = 0 |")
    print("| --- " * 8 + "|")
    first_time = 0.0
    for weight in sorted({0.0, fitted, *options.weights}):
        hybrid.chosen_grammar_weight = weight
        start = time.process_time()
        parsed = list(parse_records(nlp, "conllu", records))
        seconds = time.process_time() - start
        first_time = first_time or seconds
        scores = ud_scores.score(gold, (s for item in parsed for s in item.sentences()))
        licensed = [token._.rule is not None for item in parsed for token in item.doc]
        faults = Counter(fault for item in parsed for fault in find_faults(item.doc))
        cells = [f"{weight:g}" + " (fitted)" * (weight == fitted)]
        cells += (
            f"{scores['UAS']:.2f}",
            f"{scores['LAS']:.2f}",
            f"{sum(licensed) / len(licensed):.1%}",
        )
        cells += *(str(faults[fault]) for fault in FAULTS), f"{first_time / seconds:.2f}"
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
