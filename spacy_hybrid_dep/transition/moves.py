"""SHIFT, LEFT-ARC(N) and RIGHT-ARC(N), as section 3 of Jaf and Ramsay (2015) defines them."""

from functools import cache
from typing import NamedTuple

from .state import Item, State


class Move(NamedTuple):
    name: str
    n: int
    """Which stack item the arc reaches, from 1. SHIFT has 0."""

    def __str__(self) -> str:
        return f"{self.name}({self.n})" if self.n else self.name

    @property
    def column(self) -> int:
        """The move's place in a row of scores: SHIFT, LEFT-ARC(1), RIGHT-ARC(1), ..."""
        return 2 * self.n - (self.name == "LEFT-ARC")

    def arc(self, state: State) -> tuple[Item, Item]:
        """The parent and the daughter that this arc move would join."""
        front, stacked = state.queue[0], state.stack[self.n - 1]
        return (front, stacked) if self.name == "LEFT-ARC" else (stacked, front)

    def perform(self, state: State) -> State:
        stack, queue = state
        if not self.n:
            return State((queue[0], *stack), queue[1:])
        parent, daughter = self.arc(state)
        parent = parent.adopt(daughter)
        above, below = stack[: self.n - 1], stack[self.n :]
        if self.name == "LEFT-ARC":
            return State(above + below, (parent, *queue[1:]))
        return State(below, (parent, *above[::-1], *queue[1:]))


SHIFT = Move("SHIFT", 0)


def left_arc(n: int) -> Move:
    """The head of the queue adopts the Nth stack item, which leaves the stack."""
    return Move("LEFT-ARC", n)


def right_arc(n: int) -> Move:
    """The Nth stack item adopts the head of the queue, and the stack rolls back to that item."""
    return Move("RIGHT-ARC", n)


def count_moves(reach: int) -> int:
    """How many moves there are when N goes up to `reach`."""
    return 2 * reach + 1


def applicable(state: State, reach: int) -> tuple[Move, ...]:
    """The moves, with N up to `reach`, after which a tree with one root can still be finished."""
    if not state.stack:
        return (SHIFT,)
    # ROOT lies at the bottom of the stack, and adopts only the last word left.
    stacked_words = len(state.stack) - 1
    can_shift = len(state.queue) > 1
    if not stacked_words and not can_shift:
        return (right_arc(1),)
    return _moves(min(stacked_words, reach), can_shift)


@cache
def _moves(depth: int, can_shift: bool) -> tuple[Move, ...]:
    arcs = tuple(arc(n) for n in range(1, depth + 1) for arc in (left_arc, right_arc))
    return (SHIFT, *arcs) if can_shift else arcs
