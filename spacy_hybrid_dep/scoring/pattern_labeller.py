"""Labels from the patterns of Jaf and Ramsay (2015, section 5)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from .parts import Labeller, Training
from .sentence import Sentence

_LOWEST_SCORE = -20.0


class PatternLabeller(Labeller):
    """The commonest label for a parent, the POS tags between, and a daughter.

    An unseen pattern is shortened until it has been seen.

    between: how many of the tags between, counted from the daughter, a pattern holds.
    """

    def __init__(self, *, between: int = 2) -> None:
        if between < 0:
            raise ValueError(f"between must be 0 or more, not {between}")
        self.between = between
        self._counts: dict[str, dict[str, int]] = {}
        self._scores: dict[str, np.ndarray] = {}
        self.labels = []

    def learn(self, training: Training) -> None:
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for tree in training.trees:
            for parent, daughter, label in tree.labelled_arcs():
                for pattern in self._patterns(tree.sentence, parent, daughter):
                    counts[pattern][label] += 1
        learned = {pattern: dict(seen) for pattern, seen in counts.items()}
        self.from_data({"between": self.between, "counts": learned})

    def score(self, sentences: Sequence[Sentence], heads: Sequence[Sequence[int]]) -> np.ndarray:
        rows = []
        for sentence, own in zip(sentences, heads, strict=True):
            for daughter, parent in enumerate(own, 1):
                seen = [p for p in self._patterns(sentence, parent, daughter) if p in self._counts]
                if seen[0] not in self._scores:
                    self._scores[seen[0]] = self._mix(seen)
                rows.append(self._scores[seen[0]])
        return np.array(rows)

    def _mix(self, patterns: Sequence[str]) -> np.ndarray:
        """Each pattern's counts, with one more shared out as the next shorter pattern has it."""
        shares = np.full(len(self.labels), 1 / len(self.labels))
        for counts in map(self._counts.__getitem__, reversed(patterns)):
            shares += [counts.get(label, 0) for label in self.labels]
            shares /= shares.sum()
        return np.maximum(np.log(shares), _LOWEST_SCORE)

    def _patterns(self, sentence: Sentence, parent: int, daughter: int) -> list[str]:
        """From the whole pattern down to the empty one."""
        words, step = sentence.words, 1 if daughter < parent else -1
        between = [words[i].pos for i in range(daughter + step, parent, step)[: self.between]]
        details = [
            words[daughter].pos,
            str(step),
            words[parent].pos,
            words[daughter].case,
            *between,
        ]
        return ["\t".join(details[:size]) for size in range(len(details), -1, -1)]

    def to_data(self) -> dict[str, Any]:
        return {"between": self.between, "counts": self._counts}

    def from_data(self, data: dict[str, Any]) -> None:
        self.between, self._counts = data["between"], data["counts"]
        self.labels = list(self._counts[""])
        self._scores.clear()
