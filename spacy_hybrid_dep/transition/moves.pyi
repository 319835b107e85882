from .state import Item, State

class Move:
    """There is one object for each move."""

    n: int
    """Which stack item the arc reaches, from 1. SHIFT has 0."""
    column: int
    """The move's place in a row of scores: SHIFT, LEFT-ARC(1), RIGHT-ARC(1), ..."""
    def arc(self, state: State) -> tuple[Item, Item]:
        """The parent and the daughter that this arc move would join."""
    def perform(self, state: State) -> State: ...

SHIFT: Move

def left_arc(n: int) -> Move:
    """The head of the queue adopts the Nth stack item, which leaves the stack."""

def right_arc(n: int) -> Move:
    """The Nth stack item adopts the head of the queue, and the stack rolls back to that item."""

def count_moves(reach: int) -> int:
    """How many moves there are when N goes up to `reach`."""

def applicable(state: State, reach: int) -> tuple[Move, ...]:
    """The moves, with N up to `reach`, after which a tree with one root can still be finished."""
