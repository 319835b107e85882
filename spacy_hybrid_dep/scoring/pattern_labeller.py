"""Labels from the patterns of Jaf and Ramsay (2015, section 5)."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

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
        self._scores: dict[str, dict[str, float]] = {}

    def learn(self, training: Training) -> None:
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for tree in training.trees:
            for parent, daughter, label in tree.labelled_arcs():
                for pattern in self._patterns(tree.sentence, parent, daughter):
                    counts[pattern][label] += 1
        self._counts = {pattern: dict(seen) for pattern, seen in counts.items()}
        self._scores.clear()

    def score(self, sentence: Sentence, heads: Sequence[int]) -> list[dict[str, float]]:
        scores = []
        for daughter, parent in enumerate(heads, 1):
            seen = [p for p in self._patterns(sentence, parent, daughter) if p in self._counts]
            if seen[0] not in self._scores:
                self._scores[seen[0]] = self._mix(seen)
            scores.append(self._scores[seen[0]])
        return scores

    def _mix(self, patterns: Sequence[str]) -> dict[str, float]:
        """Each pattern's counts, with one more shared out as the next shorter pattern has it."""
        shares = dict.fromkeys(self._counts[""], 1 / len(self._counts[""]))
        for counts in map(self._counts.__getitem__, reversed(patterns)):
            total = sum(counts.values()) + 1
            shares = {label: (counts.get(label, 0) + p) / total for label, p in shares.items()}
        ranked = sorted(shares, key=shares.__getitem__, reverse=True)
        return {label: max(math.log(shares[label]), _LOWEST_SCORE) for label in ranked}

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
        self._scores.clear()
