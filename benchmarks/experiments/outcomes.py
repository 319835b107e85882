"""What one parser did on one set of trees, and how sure a difference between two is."""

import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from spacy_hybrid_dep.corpus import ud_scores
from spacy_hybrid_dep.corpus.conllu import ConlluSentence, Word, WrittenToken
from spacy_hybrid_dep.grammar.parse import Parse
from spacy_hybrid_dep.scoring.hybrid import Hybrid
from spacy_hybrid_dep.scoring.sentence import Tree
from spacy_hybrid_dep.transition.gold import find_non_projective
from spacy_hybrid_dep.universal import universal

Outcome = dict[str, Any]
"""The official "UAS" and "LAS", "seconds", and "counts": a row of `Counts` for each sentence."""
_RESAMPLES = 2000


class Counts(NamedTuple):
    words: int
    heads: int
    heads_and_labels: int
    labels: int
    crossing: int
    crossing_found: int


METRICS = {"UAS": (1, 0), "LAS": (2, 0), "LA": (3, 0), "crossing": (5, 4)}
"""Which column of `Counts` to divide by which."""


def run_parser(hybrid: Hybrid, trees: Sequence[Tree], weight: float | None = None) -> Outcome:
    start = time.process_time()
    parses = hybrid.parse([tree.sentence for tree in trees], weight)
    seconds = time.process_time() - start
    official = ud_scores.score(
        (_to_conllu(tree.heads, tree.labels) for tree in trees),
        (_to_conllu(parse.heads, [arc.label for arc in parse.arcs]) for parse in parses),
    )
    counts = list(map(_count, trees, parses))
    return {"UAS": official["UAS"], "LAS": official["LAS"], "seconds": seconds, "counts": counts}


def _to_conllu(heads: Sequence[int | None], labels: Sequence[str]) -> ConlluSentence:
    words = [
        Word("w", head=h, deprel=label.lower()) for h, label in zip(heads, labels, strict=True)
    ]
    return ConlluSentence([WrittenToken("w", [word]) for word in words])


def _count(tree: Tree, parse: Parse) -> Counts:
    heads = np.equal(parse.heads, tree.whole_heads)
    labels = np.equal(
        [universal(arc.label) for arc in parse.arcs], list(map(universal, tree.labels))
    )
    crossing = [word - 1 for word in find_non_projective(tree.whole_heads)]
    found = heads.sum(), (heads & labels).sum(), labels.sum(), len(crossing), heads[crossing].sum()
    return Counts(len(heads), *map(int, found))


def join(outcomes: Sequence[Outcome]) -> Outcome:
    """The folds of a cross-validation as one. Scores are averaged by their numbers of words."""
    sizes = [count_words(outcome) for outcome in outcomes]
    joined = {
        name: np.average([o[name] for o in outcomes], weights=sizes) for name in ("UAS", "LAS")
    }
    return joined | {
        "seconds": sum(outcome["seconds"] for outcome in outcomes),
        "counts": [row for outcome in outcomes for row in outcome["counts"]],
    }


def count_words(outcome: Outcome) -> int:
    return sum(row[0] for row in outcome["counts"])


def percent(outcome: Outcome, metric: str) -> float:
    if metric in outcome:
        return outcome[metric]
    return float(_share(np.sum(outcome["counts"], axis=0), metric))


def _share(totals: np.ndarray, metric: str) -> np.ndarray:
    found, possible = METRICS[metric]
    return 100 * totals[..., found] / np.maximum(totals[..., possible], 1)


def difference(outcome: Outcome, baseline: Outcome, metric: str = "UAS") -> tuple[float, ...]:
    """With its 95% interval, by drawing the same sentences for both (a paired bootstrap)."""
    counts, others = np.array(outcome["counts"], float), np.array(baseline["counts"], float)
    size = len(counts)
    draws = np.random.default_rng(0).multinomial(size, np.full(size, 1 / size), _RESAMPLES)
    gains = _share(draws @ counts, metric) - _share(draws @ others, metric)
    gain = _share(counts.sum(axis=0), metric) - _share(others.sum(axis=0), metric)
    return float(gain), *np.percentile(gains, [2.5, 97.5])
