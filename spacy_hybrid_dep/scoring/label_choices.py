# cython: annotation_typing=False
"""The labels that each word of a finished tree may take."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice

import numpy as np

from ..transition.hard import HardConstraints
from .parts import Labeller
from .schemes import normalise
from .sentence import Sentence

_UNSEEN_SCORE = -25.0


def choose_labels(
    labeller: Labeller,
    sentences: Sequence[Sentence],
    trees: Sequence[Sequence[int]],
    margins: Sequence[float],
    offered: Collection[str],
) -> list[list[dict[str, float]]]:
    """For each word, the labels within its sentence's margin of its best, with log-probabilities.

    The best come first. Labels that a grammar has `offered` may be new to the labeller.
    """
    known = {label.partition(":")[0] for label in labeller.labels}
    unseen = [label for label in offered if label not in known and ":" not in label]
    labels = [*labeller.labels, *unseen]
    scores = labeller.score(sentences, trees)
    scores = np.pad(scores, ((0, 0), (0, len(unseen))), constant_values=_UNSEEN_SCORE)
    lowest = scores.max(axis=1) - np.repeat(margins, list(map(len, trees)))
    rows, columns = np.nonzero(scores >= lowest[:, None])
    order = np.argsort(-scores[rows, columns], kind="stable")
    rows, columns = rows[order], columns[order]
    shortlists: list[dict[str, float]] = [{} for _ in range(len(scores))]
    for row, column, score in zip(
        *(a.tolist() for a in (rows, columns, scores[rows, columns])), strict=True
    ):
        shortlists[row][labels[column]] = score

    choices, start, waiting = [], 0, iter(shortlists)
    for sentence, heads in zip(sentences, trees, strict=True):
        own = list(islice(waiting, len(heads)))
        if sentence.hard:
            own = list(_obeying(sentence.hard, heads, labeller.labels, scores[start:]))
        own[heads.index(0)] = {"root": 0.0}
        choices.append(own)
        start += len(heads)
    return choices


def _obeying(
    hard: HardConstraints, heads: Sequence[int], labels: Sequence[str], scores: np.ndarray
) -> Iterator[dict[str, float]]:
    for word, (head, row) in enumerate(zip(heads, scores, strict=False), 1):
        scored = dict.fromkeys(hard.labels, _UNSEEN_SCORE) | dict(
            zip(labels, row.tolist(), strict=False)
        )
        allowed = [label for label in scored if hard.allows(head, word, label)]
        allowed.sort(key=scored.__getitem__, reverse=True)
        yield dict(zip(allowed, normalise([scored[label] for label in allowed]), strict=True))
