"""Where the bundled pipeline's errors are: by stage, label and length, and under careless spelling.

python benchmarks/errors.py DEV.conllu [--model PATH]
"""

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from spacy.language import Language

import spacy_hybrid_dep
from spacy_hybrid_dep.cli.jobs import parse_records
from spacy_hybrid_dep.corpus import ud_scores
from spacy_hybrid_dep.corpus.conllu import ConlluSentence, WrittenToken, format_conllu, read_conllu
from spacy_hybrid_dep.corpus.records import Record
from spacy_hybrid_dep.morphology.normalise import respell
from spacy_hybrid_dep.universal import universal

_LENGTHS = ((1, 15), (16, 30), (31, 50), (51, 80), (81, 10_000))
_LABELS_SHOWN = 8


def parse(nlp: Language, kind: str, texts: Iterable[str]) -> list[ConlluSentence]:
    parsed = parse_records(nlp, kind, [Record("dev", 1, text) for text in texts])
    return [sentence for item in parsed for sentence in item.sentences()]


def parse_words(nlp: Language, gold: Sequence[ConlluSentence]) -> list[ConlluSentence]:
    return parse(nlp, "conllu", (format_conllu(sentence).strip() for sentence in gold))


def respelt(sentence: ConlluSentence, final_yeh: str) -> ConlluSentence:
    forms = respell((word.form for word in sentence.words), final_yeh)
    words = (word._replace(form=form) for word, form in zip(sentence.words, forms, strict=True))
    return ConlluSentence([WrittenToken(word.form, [word]) for word in words])


def print_table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(
        *(f"| {' | '.join(row)} |" for row in (titles, ["---"] * len(titles), *rows)), "", sep="\n"
    )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("dev", type=Path)
    parser.add_argument("--model")
    options = parser.parse_args()
    nlp, gold = spacy_hybrid_dep.load(options.model), list(read_conllu(options.dev))
    from_words = parse_words(nlp, gold)
    runs = {
        "Gold words": (gold, from_words),
        "Our words": (gold, parse(nlp, "lines", (sentence.text for sentence in gold))),
        "Our words and sentences": (gold, parse(nlp, "text", (sentence.text for sentence in gold))),
    }
    for yeh in "يى":
        careless = [respelt(sentence, yeh) for sentence in gold]
        runs[f"Gold words, no hamza on alif, final {yeh}"] = careless, parse_words(nlp, careless)
    scores = {name: ud_scores.score(*pair) for name, pair in runs.items()}
    metrics = ("UPOS", "UAS", "LAS")
    print_table(
        ["Given", *metrics], ([n, *(f"{s[m]:.2f}" for m in metrics)] for n, s in scores.items())
    )

    words: Counter[str] = Counter()
    heads: Counter[str] = Counter()
    labels: Counter[str] = Counter()
    lengths = [
        f"{low} to {high} words" if high < 1000 else f"Over {low - 1} words"
        for low, high in _LENGTHS
    ]
    for sentence, parsed in zip(gold, from_words, strict=True):
        length = lengths[sum(len(sentence.words) > high for _, high in _LENGTHS)]
        for right, found in zip(sentence.words, parsed.words, strict=True):
            groups = length, universal(right.deprel)
            words.update(groups)
            if found.head != right.head:
                heads.update(groups)
            elif universal(found.deprel) != universal(right.deprel):
                labels.update(groups)
    errors = heads + labels
    worst = [label for label, _ in errors.most_common() if label not in lengths][:_LABELS_SHOWN]
    print_table(
        ["Given gold words", "Share of errors", "Wrong head", "Wrong label alone"],
        (
            [
                g,
                f"{2 * errors[g] / errors.total():.0%}",
                *(f"{c[g] / words[g]:.1%}" for c in (heads, labels)),
            ]
            for g in (*worst, *lengths)
            if words[g]
        ),
    )


if __name__ == "__main__":
    main()
