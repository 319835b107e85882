"""Labels from the patterns of Jaf and Ramsay (2015, section 5)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from .parts import Labeller, Training
from .sentence import ROOT_LABEL, Sentence


class PatternLabeller(Labeller):
    """The commonest label for a parent, the POS tags between, and a daughter.

    An unseen pattern is shortened until it has been seen.

    between: how many of the tags between, counted from the daughter, a pattern holds.
    """

    def __init__(self, *, between: int = 2) -> None:
        if between < 0:
            raise ValueError(f"between must be 0 or more, not {between}")
        self.between = between
        self._label_of: dict[str, str] = {}

    def learn(self, training: Training) -> None:
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for tree in training.trees:
            for parent, daughter, label in tree.labelled_arcs():
                for pattern in self._patterns(tree.sentence, parent, daughter):
                    counts[pattern][label] += 1
        self._label_of = {pattern: seen.most_common(1)[0][0] for pattern, seen in counts.items()}

    def label(self, sentence: Sentence, heads: Sequence[int]) -> list[str]:
        return [
            next(filter(None, map(self._label_of.get, self._patterns(sentence, parent, daughter))))
            if parent
            else ROOT_LABEL
            for daughter, parent in enumerate(heads, 1)
        ]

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
        return {"between": self.between, "labels": self._label_of}

    def from_data(self, data: dict[str, Any]) -> None:
        self.between, self._label_of = data["between"], data["labels"]
