"""The neural oracle's work on each state, apart from its matrix products."""

cimport cython
from libc.math cimport expm1f, logf
from libc.stdint cimport int64_t

import numpy as np

from ..transition.moves cimport Move, applicable
from ..transition.state cimport Item, State, distance_class

cdef enum:
    _SLOTS = 10
    _SHAPES = 10 * 4 * 4
    _EMPTY = -1
SLOTS, SHAPES = _SLOTS, _SHAPES
FLOOR = -12.0


def find_rows(list queries, const int64_t[::1] starts):
    array = np.empty((len(queries), _SLOTS + 1), dtype=np.int64)
    cdef int64_t[:, ::1] rows = array
    cdef int[_SLOTS] words
    cdef State state
    cdef Item top, front
    cdef Py_ssize_t number, slot, sentence
    for number in range(len(queries)):
        sentence, state = queries[number]
        top, front = state.stack[0], state.queue[0]
        for slot in range(3):
            words[slot] = _word_at(state.stack, slot)
            words[3 + slot] = _word_at(state.queue, slot)
        _outer_daughters(top, &words[6])
        _outer_daughters(front, &words[8])
        for slot in range(_SLOTS):
            rows[number, slot] = _SHAPES + slot
            if words[slot] != _EMPTY:
                rows[number, slot] += (1 + starts[sentence] + words[slot]) * _SLOTS
        rows[number, _SLOTS] = (
            distance_class(front.word - top.word) * 16
            + min(len(top.daughters), 3) * 4
            + min(len(front.daughters), 3)
        )
    return array


cdef inline int _word_at(tuple items, Py_ssize_t place) noexcept:
    return (<Item>items[place]).word if place < len(items) else _EMPTY


cdef inline void _outer_daughters(Item item, int* words) noexcept:
    cdef Py_ssize_t count = len(item.subtrees)
    cdef int first = _word_at(item.subtrees, 0), last = _word_at(item.subtrees, max(count - 1, 0))
    words[0] = first if first < item.word else _EMPTY
    words[1] = last if last > item.word else _EMPTY


def read_path(path, int sentence, int reach):
    cdef State state
    cdef Move move, first, last
    cdef tuple moves
    cdef list queries = [], choices = []
    for state, move in path:
        moves = applicable(state, reach)
        if len(moves) > 1 and move in moves:
            queries.append((sentence, state))
            first, last = moves[0], moves[-1]
            choices.append((first.column, last.column, move.column))
    return queries, choices


@cython.final
cdef class HeadOpinion:
    cdef const float[::1] is_parent, is_not_parent
    cdef const int64_t[::1] starts, strides
    cdef int reach

    def __init__(self, parents, starts, strides, int reach):
        self.is_parent, self.starts, self.strides, self.reach = parents, starts, strides, reach
        self.is_not_parent = np.log(np.maximum(-np.expm1(parents), np.float32(np.exp(FLOOR))))

    def __call__(self, list queries):
        array = np.full((len(queries), 2 * self.reach + 1), FLOOR, dtype=np.float32)
        cdef float[:, ::1] scores = array
        cdef float floor = FLOOR, least = np.exp(FLOOR), front_is_complete, left, right, shift
        cdef State state
        cdef Py_ssize_t number, sentence, n, start, stride, front, stacked
        for number in range(len(queries)):
            sentence, state = queries[number]
            start, stride = self.starts[sentence], self.strides[sentence]
            front = _word_at(state.queue, 0)
            front_is_complete, shift = self.is_complete(state, start + front, stride), 0
            for n in range(min(len(state.stack) - 1, self.reach)):
                stacked = _word_at(state.stack, n)
                left = self.is_parent[start + stacked * stride + front]
                if left > floor:
                    left += self.is_complete(state, start + stacked, stride)
                right = self.is_parent[start + front * stride + stacked] + front_is_complete
                scores[number, 2 * n + 1] = max(left, floor)
                scores[number, 2 * n + 2] = max(right, floor)
                if left > floor:
                    shift += logf(max(-expm1f(left), least))
                if right > floor:
                    shift += logf(max(-expm1f(right), least))
            scores[number, 0] = max(shift, floor)
        return array

    cdef float is_complete(self, State state, Py_ssize_t column, Py_ssize_t stride) except? 1:
        """The log-probability that no word still waiting belongs under the word of this column."""
        cdef float total = 0
        cdef Py_ssize_t place
        for place in range(len(state.stack) - 1):
            total += self.is_not_parent[column + (<Item>state.stack[place]).word * stride]
        for place in range(len(state.queue)):
            total += self.is_not_parent[column + (<Item>state.queue[place]).word * stride]
        return total
