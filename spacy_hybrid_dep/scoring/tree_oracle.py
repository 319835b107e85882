"""The papers' oracle: a decision tree from states to moves."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..transition.moves import count_moves
from ..transition.search import Query
from ..transition.state import State, distance_class
from .parts import Oracle, Training
from .sentence import Sentence, Word

_LEAF = ""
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
        # Imported here because it is slow to import and parsing does not need it.
        from sklearn.feature_extraction import DictVectorizer
        from sklearn.tree import DecisionTreeClassifier

        forms = Counter(word.form for tree in training.trees for word in tree.sentence.words)
        self._forms = frozenset(form for form, _ in forms.most_common(self.frequent_forms))
        columns: list[int] = []

        def states() -> Any:
            for words, state, move in training.steps:
                if state.stack:
                    columns.append(move.column)
                    yield dict.fromkeys(self._describe(words, state), 1)

        vectorizer = DictVectorizer(dtype=np.float32)
        matrix = vectorizer.fit_transform(states()).tocsc()
        matrix.indices, matrix.indptr = matrix.indices.astype("i4"), matrix.indptr.astype("i4")
        classifier = DecisionTreeClassifier(
            criterion="entropy", min_samples_leaf=self.min_leaf, random_state=0
        ).fit(matrix, columns)

        fitted, names = classifier.tree_, vectorizer.feature_names_
        branches = zip(fitted.feature, fitted.children_left, fitted.children_right, strict=True)
        self._nodes = [
            (names[f] if f >= 0 else _LEAF, int(no), int(yes)) for f, no, yes in branches
        ]
        counts = np.zeros((fitted.node_count, count_moves(training.reach)))
        counts[:, classifier.classes_] = fitted.value[:, 0] * fitted.n_node_samples[:, None]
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
                self._find_leaf(self._describe(sentences[i].words, state)) for i, state in queries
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

    def _describe(self, words: Sequence[Word], state: State) -> set[str]:
        gap = distance_class(abs(state.queue[0].word - state.stack[0].word))
        features = {f"distance>{smaller}" for smaller in range(gap)}
        for side, items, size in (("s", state.stack, self.stack), ("q", state.queue, self.queue)):
            tags = [words[item.word].pos for item in items[:size]] + [_NOTHING] * (
                size - len(items)
            )
            features |= {f"{side}{i} {pos}" for i, pos in enumerate(tags)}
            for i, item in enumerate(items[: min(size, 2)]):
                position, daughters = item.word, item.daughters
                word = words[position]
                features |= {f"{side}{i} case {word.case}", f"{side}{i} tag {word.tag}"}
                if word.form in self._forms:
                    features.add(f"{side}{i} form {word.form}")
                first = (
                    words[daughters[0]].pos if daughters and daughters[0] < position else _NOTHING
                )
                last = (
                    words[daughters[-1]].pos if daughters and daughters[-1] > position else _NOTHING
                )
                features |= {f"{side}{i} first {first}", f"{side}{i} last {last}"}
        if words[state.stack[0].word].case == words[state.queue[0].word].case:
            features.add("same case")
        return features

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
