"""The tree that obeys a set of hard constraints and is nearest to a given one.

This is exact where masking moves is not, so it also decides whether any such tree exists.
"""

from collections.abc import Sequence

from .hard import Demand, HardConstraints
from .state import ROOT


class ConstraintError(ValueError):
    """Hard constraints that no tree can obey. The message names them."""


def repair(hard: HardConstraints, heads: Sequence[int]) -> list[int]:
    if hard.holds_in(heads):
        return list(heads)
    if repaired := _nearest_tree(hard, heads):
        return repaired
    culprits: list[Demand] = list(hard.demands)
    for demand in hard.demands:
        rest = [other for other in culprits if other is not demand]
        if not _nearest_tree(HardConstraints(rest, hard.labels), heads):
            culprits = rest
    named = "; ".join(demand.description for demand in culprits)
    raise ConstraintError(f"no tree obeys these constraints together: {named}")


def _nearest_tree(hard: HardConstraints, heads: Sequence[int]) -> list[int] | None:
    import networkx as nx  # Slow to import, and seldom needed.

    words = range(1, len(heads) + 1)
    # Outweighs any number of changed arcs, so a tree has one root and whole spans if it can.
    vital = 100 * len(heads)
    graph = nx.DiGraph()
    graph.add_nodes_from((ROOT, *words))
    bound = {word for word in words if word in hard.by_word or any(word in s for s in hard.spans)}
    bound |= {d.head for demands in hard.by_word.values() for d in demands if d.head}
    # Words that no demand names are alike, so one of them can stand for all as a parent.
    parents = {ROOT, *bound, *[word for word in words if word not in bound][:1]}
    for word, old in zip(words, heads, strict=True):
        above = heads[old - 1] if old else ROOT
        nearby = {old, above, word - 1, *(d for d in words if heads[d - 1] == word)}
        for head in sorted((parents | nearby) - {word}):
            if hard.allows(head, word):
                weight = 50 * (head == old) + 10 * (head == above) - min(abs(head - word), 9)
                weight += vital * sum(word in span and head in span for span in hard.spans)
                graph.add_edge(head, word, weight=weight + vital * (1 + (head != ROOT)))
    try:
        tree = nx.maximum_spanning_arborescence(graph)
    except nx.NetworkXException:
        return None
    parent_of = {word: head for head, word in tree.edges}
    found = [parent_of[word] for word in words]
    return found if found.count(ROOT) == 1 and hard.holds_in(found) else None
