"""SHIFT, LEFT-ARC(N) and RIGHT-ARC(N), as section 3 of Jaf and Ramsay (2015) defines them."""

cimport cython

from functools import cache

from .state cimport Item, State, make_state


@cython.final
cdef class Move:
    def __init__(self, int column):
        self.column, self.n, self.is_left = column, (column + 1) // 2, column % 2

    def __repr__(self):
        return f"{'LEFT' if self.is_left else 'RIGHT'}-ARC({self.n})" if self.n else "SHIFT"

    cpdef tuple arc(self, State state):
        front, stacked = state.queue[0], state.stack[self.n - 1]
        return (front, stacked) if self.is_left else (stacked, front)

    cpdef State perform(self, State state):
        cdef tuple stack = state.stack, queue = state.queue
        if not self.n:
            return make_state((queue[0],) + stack, queue[1:])
        cdef Item front = queue[0], stacked = stack[self.n - 1]
        cdef tuple above = stack[: self.n - 1], below = stack[self.n :]
        if self.is_left:
            return make_state(above + below, (front.adopt(stacked),) + queue[1:])
        if self.n > 2:
            above = above[::-1]
        return make_state(below, (stacked.adopt(front),) + above + queue[1:])


_move_at = cache(Move)
SHIFT = _move_at(0)
cdef tuple _ONLY_SHIFT = (SHIFT,), _ONLY_ROOT = (_move_at(2),)


def left_arc(int n):
    return _move_at(2 * n - 1)


def right_arc(int n):
    return _move_at(2 * n)


def count_moves(int reach):
    return 2 * reach + 1


cdef list _choices = []


cpdef tuple applicable(State state, int reach):
    if not state.stack:
        return _ONLY_SHIFT
    # ROOT lies at the bottom of the stack, and adopts only the last word left.
    cdef int depth = min(len(state.stack) - 1, reach)
    cdef bint can_shift = len(state.queue) > 1
    if not depth and not can_shift:
        return _ONLY_ROOT
    while len(_choices) <= depth:
        moves = tuple(map(_move_at, range(count_moves(len(_choices)))))
        _choices.append((moves[1:], moves))
    return (<tuple>_choices[depth])[can_shift]
