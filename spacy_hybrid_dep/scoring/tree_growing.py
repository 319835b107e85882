"""Grows scikit-learn's entropy tree over features that are either there or not."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from sklearn.tree import DecisionTreeClassifier

LEAF = -1
_LEVELS_AT_A_TIME = 5
_ROWS_FOR_ALL_LEVELS = 1500


class Grown(NamedTuple):
    nodes: list[tuple[int, int, int]]
    """The column that a node asks about, and the nodes for no and for yes. Parents come first."""
    counts: np.ndarray
    """Of each class at each node."""


def grow_tree(matrix: csr_array, classes: np.ndarray, class_count: int, min_leaf: int) -> Grown:
    """A few levels at a time, each leaf again from its own rows.

    That is the same tree but for ties, and many times quicker: at every node, scikit-learn
    searches the whole of each column of a sparse matrix.
    """
    nodes, counts = [(LEAF, 0, 0)], [np.bincount(classes, minlength=class_count)]
    waiting = [(0, np.arange(len(classes)))]
    while waiting:
        top, rows = waiting.pop()
        own = matrix[rows]
        frequency = np.bincount(own.indices, minlength=own.shape[1])
        columns = np.flatnonzero(np.minimum(frequency, len(rows) - frequency) >= min_leaf)
        if not len(columns) or np.count_nonzero(counts[top]) == 1:
            continue
        own, is_last = own[:, columns], len(rows) <= _ROWS_FOR_ALL_LEVELS
        own.indices, own.indptr = own.indices.astype("i4"), own.indptr.astype("i4")
        classifier: Any = DecisionTreeClassifier(
            criterion="entropy",
            min_samples_leaf=min_leaf,
            max_depth=None if is_last else _LEVELS_AT_A_TIME,
            random_state=0,
        ).fit(own, classes[rows])
        tree = classifier.tree_
        numbers = [top, *range(len(nodes), len(nodes) + tree.node_count - 1)]
        found = np.zeros((tree.node_count, class_count))
        found[:, classifier.classes_] = tree.value[:, 0] * tree.n_node_samples[:, None]
        counts += list(found[1:])
        nodes += [(LEAF, 0, 0)] * (tree.node_count - 1)
        leaves = None if is_last else classifier.apply(own)
        branches = zip(tree.feature, tree.children_left, tree.children_right, strict=True)
        for node, (feature, no, yes) in enumerate(branches):
            if feature >= 0:
                nodes[numbers[node]] = int(columns[feature]), numbers[no], numbers[yes]
            elif node and not is_last:
                waiting.append((numbers[node], rows[leaves == node]))
    return Grown(nodes, np.array(counts))
