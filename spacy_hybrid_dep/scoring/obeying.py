"""The last word on hard constraints, for trees that were made with no regard to them."""

from collections.abc import Sequence

from ..grammar.parse import Arc
from ..transition.hard import HardConstraints
from ..transition.repair import repair


def make_obey(hard: HardConstraints | None, arcs: Sequence[Arc]) -> list[Arc]:
    """The same arcs, but for the fewest that must change."""
    if hard is None:
        return list(arcs)
    obeying = []
    for word, head in enumerate(repair(hard, [arc.head for arc in arcs]), 1):
        arc = arcs[word - 1]
        if head != arc.head or not hard.allows(head, word, arc.label):
            labels = (name for name in (arc.label, "dep", *hard.labels) if name != "root")
            arc = Arc(
                head, next(n for n in labels if hard.allows(head, word, n)) if head else "root"
            )
        obeying.append(arc)
    return obeying
