"""The neural oracle's work on each state, apart from its matrix products."""

cimport cython
from libc.math cimport expm1f, logf
from libc.stdint cimport int64_t
from libc.string cimport memset

import numpy as np

from ..transition.moves cimport Move, applicable
from ..transition.state cimport Item, State, distance_class

cdef extern from "../neural/arithmetic.h":
    void add_into(float*, const float*, Py_ssize_t)
    float dot_positive(const float*, const float*, Py_ssize_t)

cdef enum:
    _SLOTS = 10
    _SHAPES = 10 * 4 * 4
    _EMPTY = -1
SLOTS, SHAPES = _SLOTS, _SHAPES
cdef float FLOOR = -12.0, LEAST = np.exp(-12.0)


def find_rows(list queries, const int64_t[::1] starts):
    array = np.empty((len(queries), _SLOTS + 1), dtype=np.int64)
    cdef int64_t[:, ::1] rows = array
    for number, (sentence, state) in enumerate(queries):
        fill_rows(&rows[number, 0], state, starts[sentence])
    return array


cdef int fill_rows(int64_t* rows, State state, Py_ssize_t start) except -1:
    cdef int[_SLOTS] words
    cdef Item top = state.stack[0], front = state.queue[0]
    cdef Py_ssize_t slot
    for slot in range(3):
        words[slot] = _word_at(state.stack, slot)
        words[3 + slot] = _word_at(state.queue, slot)
    _outer_daughters(top, &words[6])
    _outer_daughters(front, &words[8])
    for slot in range(_SLOTS):
        rows[slot] = _SHAPES + slot
        if words[slot] != _EMPTY:
            rows[slot] += (1 + start + words[slot]) * _SLOTS
    rows[_SLOTS] = (
        distance_class(front.word - top.word) * 16
        + min(len(top.daughters), 3) * 4
        + min(len(front.daughters), 3)
    )
    return 0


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

    def __init__(self, parents, starts, strides):
        self.is_parent, self.starts, self.strides = parents, starts, strides
        self.is_not_parent = np.log(np.maximum(-np.expm1(parents), np.float32(LEAST)))

    cdef int rate(self, float* scores, Py_ssize_t sentence, State state, int depth) except -1:
        cdef Py_ssize_t start = self.starts[sentence], stride = self.strides[sentence], n, stacked
        cdef Py_ssize_t front = _word_at(state.queue, 0)
        cdef float left, right, shift = 0
        cdef float front_is_complete = self.is_complete(state, start + front, stride)
        for n in range(depth):
            stacked = _word_at(state.stack, n)
            left = self.is_parent[start + stacked * stride + front]
            if left > FLOOR:
                left += self.is_complete(state, start + stacked, stride)
            right = self.is_parent[start + front * stride + stacked] + front_is_complete
            scores[2 * n + 1], scores[2 * n + 2] = max(left, FLOOR), max(right, FLOOR)
            if left > FLOOR:
                shift += logf(max(-expm1f(left), LEAST))
            if right > FLOOR:
                shift += logf(max(-expm1f(right), LEAST))
        scores[0] = max(shift, FLOOR)
        return 0

    cdef float is_complete(self, State state, Py_ssize_t column, Py_ssize_t stride) except? 1:
        """The log-probability that no word still waiting belongs under the word of this column."""
        cdef float total = 0
        cdef Py_ssize_t place
        for place in range(len(state.stack) - 1):
            total += self.is_not_parent[column + (<Item>state.stack[place]).word * stride]
        for place in range(len(state.queue)):
            total += self.is_not_parent[column + (<Item>state.queue[place]).word * stride]
        return total


@cython.final
cdef class StateScorer:
    cdef const float[:, ::1] fixed, words, weights
    cdef const float[::1] bias
    cdef const int64_t[::1] starts
    cdef float[::1] hidden
    cdef HeadOpinion opinion
    cdef float own_share, head_share

    def __init__(self, layers, starts, HeadOpinion opinion not None, double head_weight):
        fixed, words, weights, bias = layers
        # The sizes come from a stored model, so they are checked before any pointer is used.
        if not fixed.shape[1] == words.shape[1] == weights.shape[1]:
            raise ValueError("the network's arrays differ in size")
        self.fixed, self.words, self.weights, self.bias = fixed, words, weights, bias
        self.hidden = np.empty(fixed.shape[1], dtype=np.float32)
        self.starts, self.opinion = starts, opinion
        self.own_share, self.head_share = 1 - head_weight, head_weight

    def __call__(self, list queries):
        array = np.zeros((len(queries), self.weights.shape[0]), dtype=np.float32)
        cdef float[:, ::1] scores = array
        cdef Py_ssize_t number, sentence, i, width = self.hidden.shape[0]
        cdef State state
        cdef int depth
        cdef float own
        for number in range(len(queries)):
            sentence, state = queries[number]
            depth = min(len(state.stack) - 1, (self.weights.shape[0] - 1) // 2)
            self.fill_hidden(state, self.starts[sentence])
            self.opinion.rate(&scores[number, 0], sentence, state, depth)
            for i in range(2 * depth + 1):
                own = self.bias[i] + dot_positive(&self.hidden[0], &self.weights[i, 0], width)
                scores[number, i] = self.own_share * own + self.head_share * scores[number, i]
        return array

    cdef int fill_hidden(self, State state, Py_ssize_t start) except -1:
        cdef int64_t[_SLOTS + 1] rows
        cdef Py_ssize_t row, width = self.hidden.shape[0], first_word = self.fixed.shape[0]
        cdef const float* part
        fill_rows(rows, state, start)
        memset(&self.hidden[0], 0, width * sizeof(float))
        for row in rows:
            part = &self.fixed[row, 0] if row < first_word else &self.words[row - first_word, 0]
            add_into(&self.hidden[0], part, width)
        return 0
