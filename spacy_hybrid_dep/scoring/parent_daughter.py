"""Parent-daughter rules with local context (Jaf and Ramsay 2015, section 8.1)."""

from typing import Any

from .contexts import Contexts
from .counted import CountedConstraint

_PAIR = "parent.pos daughter.pos"


class ParentDaughter(CountedConstraint):
    """queue, stack: how many items of each make the context. The defaults are the paper's best."""

    def __init__(self, *, queue: int = 4, stack: int = 3) -> None:
        if min(queue, stack) < 1:
            raise ValueError(f"the windows must be 1 or more, not queue={queue}, stack={stack}")
        self.queue, self.stack = queue, stack
        super().__init__()

    def make_contexts(self) -> Contexts:
        queue = [f"q{i}.pos" for i in range(self.queue)]
        stack = [f"s{i}.pos" for i in range(self.stack)]
        chains = self._chains(queue[1:2], [*queue[1:2], *stack[1:2], *queue[2:], *stack[2:]])
        return Contexts(f"{_PAIR} | {' '.join(queue + stack)}", list(map("|".join, chains)))

    def _chains(self, following: list[str], nearest_first: list[str]) -> list[list[str]]:
        return [
            [_PAIR, "parent.distance", *nearest_first],
            [_PAIR, "parent.case daughter.case", "daughter.tag", "parent.tag", *following],
            [_PAIR, "daughter.lemma", *following, "parent.lemma"],
            [_PAIR, "parent.lemma", "daughter.first.form", *following],
        ]

    def to_data(self) -> dict[str, Any]:
        return super().to_data() | {"windows": [self.queue, self.stack]}

    def from_data(self, data: dict[str, Any]) -> None:
        self.queue, self.stack = data["windows"]
        super().from_data(data)


class FittedParentDaughter(ParentDaughter):
    """Also weighs the parent against its rival on the stack, and by the daughters that it has."""

    is_fitted_jointly = True

    def _chains(self, following: list[str], nearest_first: list[str]) -> list[list[str]]:
        marker = "daughter.leftmost.form"
        return [
            *super()._chains(following, nearest_first),
            [_PAIR, marker, "parent.distance", "parent.rightmost.pos"],
            [_PAIR, "parent.rightmost.pos", "parent.leftmost.form", marker, "s1.pos"],
            [_PAIR, "parent.lemma daughter.lemma"],
            ["daughter.pos s1.pos", marker, "s1.lemma"],
            ["daughter.tag s1.tag", "parent.tag"],
            [_PAIR, "parent.daughters", "daughter.case"],
        ]
