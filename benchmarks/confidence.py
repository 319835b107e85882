"""How well an explanation's confidence separates right arcs from wrong ones, from gold words.

python benchmarks/confidence.py DEV.conllu [--engine chart --max-words 15]
"""

from argparse import ArgumentParser

import numpy as np
from sklearn.metrics import roc_auc_score

import spacy_hybrid_dep
from spacy_hybrid_dep.cli.jobs import parse_records
from spacy_hybrid_dep.corpus.records import Reader
from spacy_hybrid_dep.universal import universal

BANDS = ((0.99, 1.01), (0.9, 0.99), (0.7, 0.9), (0.5, 0.7), (0.0, 0.5))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("gold")
    parser.add_argument("--engine")
    parser.add_argument("--max-words", type=int, default=10_000)
    options = parser.parse_args()
    nlp = spacy_hybrid_dep.load(engine=options.engine)
    records = [
        r for r in Reader("conllu").read(options.gold) if _length(r.text) <= options.max_words
    ]
    rows = []
    for doc, _, gold in parse_records(nlp, "conllu", records):
        assert gold
        for why, word in zip(spacy_hybrid_dep.explain(nlp, doc), gold.words, strict=True):
            head = 0 if why.head == why.token else why.head.i + 1
            is_right = (head, universal(why.label)) == (word.head, universal(word.deprel))
            rows.append((why.confidence, is_right))
    confidence, right = np.array(rows).T
    print(f"Area under the ROC curve: {roc_auc_score(right, confidence):.3f}\n")
    print("| Confidence | Share of arcs | Head and label right |\n| --- | --- | --- |")
    for low, high in BANDS:
        if (band := (low <= confidence) & (confidence < high)).any():
            print(f"| {low:g} to {min(high, 1):g} | {band.mean():.1%} | {right[band].mean():.1%} |")


def _length(block: str) -> int:
    return sum(line.partition("\t")[0].isdigit() for line in block.split("\n"))


if __name__ == "__main__":
    main()
