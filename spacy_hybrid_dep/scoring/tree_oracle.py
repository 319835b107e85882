"""The papers' oracle: a decision tree from states to moves."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np

from ..transition.moves import count_moves
from ..transition.search import Query
from ..transition.state import Item, State, distance_class
from .parts import Oracle, Training
from .sentence import Sentence, Word

_LEAF = ""
_FURTHER_THAN = [f"distance>{smaller}" for smaller in range(10)]
_NOTHING = "-"
"""The papers' symbol for a place in the stack or queue that is empty."""


class TreeOracle(Oracle):
    """
    queue, stack: how many items of each the tree sees.
    frequent_forms: how many of the commonest word forms it tells apart.
    min_leaf: the fewest training states in a leaf.
    smoothing: a node's move counts are mixed with this many of its parent's.
    """

    def __init__(
        self,
        *,
        queue: int = 4,
        stack: int = 4,
        frequent_forms: int = 200,
        min_leaf: int = 15,
        smoothing: float = 8.0,
    ) -> None:
        if min(queue, stack) < 1:
            raise ValueError(f"the windows must be 1 or more, not queue={queue}, stack={stack}")
        self.queue, self.stack = queue, stack
        self.frequent_forms, self.min_leaf, self.smoothing = frequent_forms, min_leaf, smoothing
        self._forms: frozenset[str] = frozenset()
        self._nodes: list[tuple[str, int, int]] = []
        """The feature that a node asks about, and the nodes for no and for yes."""
        self._log_probabilities = np.empty((0, 0), dtype=np.float16)

    def learn(self, training: Training) -> None:
        # Imported here because they are slow to import and parsing does not need them.
        from scipy.sparse import csr_array

        from .tree_growing import LEAF, grow_tree

        forms = Counter(word.form for tree in training.trees for word in tree.sentence.words)
        self._forms = frozenset(form for form, _ in forms.most_common(self.frequent_forms))
        column_of: defaultdict[str, int] = defaultdict(count().__next__)
        columns, ends, moves = array("i"), array("i", [0]), []
        for words, state, move in training.steps:
            if state.stack:
                columns.extend(map(column_of.__getitem__, self._describe(words, state)))
                ends.append(len(columns))
                moves.append(move.column)
        matrix = csr_array((np.ones(len(columns), np.float32), np.array(columns), np.array(ends)))
        nodes, counts = grow_tree(
            matrix, np.array(moves), count_moves(training.reach), self.min_leaf
        )
        names = list(column_of)
        self._nodes = [(_LEAF if f == LEAF else names[f], no, yes) for f, no, yes in nodes]
        self._log_probabilities = np.log(self._smooth(counts) + 1e-6).astype(np.float16)

    def _smooth(self, counts: np.ndarray) -> np.ndarray:
        probabilities = counts / counts.sum(axis=1, keepdims=True)
        # A parent is numbered before its children.
        for parent, (feature, *children) in enumerate(self._nodes):
            if feature != _LEAF:
                mixed = counts[children] + self.smoothing * probabilities[parent]
                probabilities[children] = mixed / mixed.sum(axis=1, keepdims=True)
        return probabilities

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Sequence[Query]], np.ndarray]:
        def score(queries: Sequence[Query]) -> np.ndarray:
            leaves = [
                self._find_leaf({*self._describe(sentences[i].words, state)})
                for i, state in queries
            ]
            return self._log_probabilities[leaves].astype(np.float32)

        return score

    def _find_leaf(self, features: set[str]) -> int:
        node = 0
        while True:
            feature, no, yes = self._nodes[node]
            if feature == _LEAF:
                return node
            node = yes if feature in features else no

    def _describe(self, words: Sequence[Word], state: State) -> list[str]:
        top, front = state.stack[0].word, state.queue[0].word
        features = _FURTHER_THAN[: distance_class(abs(front - top))]
        for side, items, size in (("s", state.stack, self.stack), ("q", state.queue, self.queue)):
            for i in range(size):
                if i >= len(items):
                    features.append(f"{side}{i} {_NOTHING}")
                elif i >= 2:
                    features.append(f"{side}{i} {words[items[i].word].pos}")
                else:
                    features += self._describe_fully(f"{side}{i}", words, items[i])
        if words[top].case == words[front].case:
            features.append("same case")
        return features

    def _describe_fully(self, slot: str, words: Sequence[Word], item: Item) -> tuple[str, ...]:
        form, _, pos, tag, case, _ = words[item.word]
        daughters = item.daughters
        first = words[daughters[0]].pos if daughters and daughters[0] < item.word else _NOTHING
        last = words[daughters[-1]].pos if daughters and daughters[-1] > item.word else _NOTHING
        return _name_features(
            slot, form if form in self._forms else None, pos, tag, case, first, last
        )

    def to_data(self) -> dict[str, Any]:
        return {
            "windows": [self.queue, self.stack],
            "forms": sorted(self._forms),
            "nodes": self._nodes,
            "log_probabilities": self._log_probabilities,
        }

    def from_data(self, data: dict[str, Any]) -> None:
        self.queue, self.stack = data["windows"]
        self._forms = frozenset(data["forms"])
        self._nodes = [(feature, no, yes) for feature, no, yes in data["nodes"]]
        self._log_probabilities = data["log_probabilities"]


@lru_cache(maxsize=20_000)
def _name_features(
    slot: str, form: str | None, pos: str, tag: str, case: str, first: str, last: str
) -> tuple[str, ...]:
    names = [pos, f"case {case}", f"tag {tag}", f"first {first}", f"last {last}"]
    return tuple(f"{slot} {name}" for name in names + [f"form {form}"] * (form is not None))
