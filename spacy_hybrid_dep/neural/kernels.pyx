# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""What lies between the large matrix products, and would be many small calls of PyTorch."""

from libc.stdint cimport int8_t, int32_t, int64_t
from libc.string cimport memset

import numpy as np

cdef extern from "arithmetic.h":
    void open_gates(float*, const int32_t*, const int32_t*, float, const float*, Py_ssize_t)
    void remember(const float*, float*, float*, int8_t*, Py_ssize_t)
    float to_bytes(const float*, int8_t*, Py_ssize_t)
    void from_product(float*, const int32_t*, float, const float*, const float*, Py_ssize_t)
    void multiply_row(int32_t*, const int8_t*, const int8_t*, Py_ssize_t, Py_ssize_t)
    void add_into(float*, const float*, Py_ssize_t)
    float dot_positive(const float*, const float*, Py_ssize_t)


cdef inline int require(bint fits) except -1:
    """The sizes come from a stored model, so they are checked before any pointer is used."""
    if not fits:
        raise ValueError("the network's arrays differ in size")
    return 0


def quantise(const float[:, ::1] rows):
    cdef Py_ssize_t row, count = rows.shape[0], size = rows.shape[1]
    arrays = np.empty((count, size), dtype=np.int8), np.empty(count, dtype=np.float32)
    cdef int8_t[:, ::1] rounded = arrays[0]
    cdef float[::1] scales = arrays[1]
    for row in range(count):
        scales[row] = to_bytes(&rows[row, 0], &rounded[row, 0], size)
    return arrays


def restore_product(
    float[:, ::1] output,
    const int32_t[:, ::1] product,
    const float[::1] row_scales,
    const float[::1] scales,
    const float[::1] bias,
):
    cdef Py_ssize_t row, size = output.shape[1]
    require(output.shape[0] == product.shape[0] == len(row_scales))
    require(size == product.shape[1] == len(scales) == len(bias))
    for row in range(output.shape[0]):
        from_product(&output[row, 0], &product[row, 0], row_scales[row], &scales[0], &bias[0], size)


def score_rows(
    const int64_t[:, ::1] rows,
    const float[:, ::1] fixed,
    const float[:, ::1] words,
    const float[:, ::1] weights,
    const float[::1] bias,
):
    cdef Py_ssize_t number, i, row, width = fixed.shape[1], first_word = fixed.shape[0]
    require(words.shape[1] == width == weights.shape[1] and len(bias) == len(weights))
    array = np.empty((len(rows), len(bias)), dtype=np.float32)
    cdef float[:, ::1] scores = array
    cdef float[::1] hidden = np.empty(width, dtype=np.float32)
    cdef const float* part
    for number in range(rows.shape[0]):
        memset(&hidden[0], 0, width * sizeof(float))
        for i in range(rows.shape[1]):
            row = rows[number, i]
            require(0 <= row < first_word + words.shape[0])
            part = &fixed[row, 0] if row < first_word else &words[row - first_word, 0]
            add_into(&hidden[0], part, width)
        for i in range(weights.shape[0]):
            scores[number, i] = bias[i] + dot_positive(&hidden[0], &weights[i, 0], width)
    return array


cdef class Cells:
    cdef const int8_t[:, ::1] weights
    cdef const float[:, ::1] scales
    cdef const int64_t[::1] words
    cdef const float[::1] word_scales
    cdef int8_t[:, ::1] state
    cdef float[:, ::1] memory, output
    cdef float[::1] gates
    cdef int32_t[::1] product
    cdef Py_ssize_t size, done, column

    def __init__(self, weights, scales, words, word_scales, state, output, Py_ssize_t column):
        self.weights, self.scales, self.state = weights, scales, state
        self.words, self.word_scales, self.output = words, word_scales, output
        self.size, self.column = state.shape[1], column
        self.memory = np.zeros(state.shape, dtype=np.float32)
        self.gates = np.empty(4 * self.size, dtype=np.float32)
        self.product = np.empty(4 * self.size, dtype=np.int32)
        require(weights.shape == (4 * self.size, self.size) and scales.shape == (3, 4 * self.size))
        require(0 <= column <= output.shape[1] - self.size)
        require(0 <= words.min() and words.max() < min(len(output), len(word_scales)))

    def step(
        self,
        const int32_t[:, ::1] from_input,
        const int32_t[:, ::1] from_state,
        Py_ssize_t first,
        Py_ssize_t count,
    ):
        cdef Py_ssize_t i, word, size = self.size
        cdef float* gates = &self.gates[0]
        cdef const int32_t* product = &self.product[0]
        cdef const float* scales = &self.scales[0, 0]
        cdef int8_t* state
        cdef float scale
        require(from_input.shape[1] == 4 * size and 0 <= first <= from_input.shape[0] - count)
        require(count <= min(self.state.shape[0], self.words.shape[0] - self.done))
        if from_state is not None:
            require(from_state.shape[0] >= count and from_state.shape[1] == 4 * size)
        for i in range(count):
            word, state = self.words[self.done + i], &self.state[i, 0]
            if from_state is None:
                multiply_row(&self.product[0], state, &self.weights[0, 0], 4 * size, size)
            else:
                product = &from_state[i, 0]
            scale = self.word_scales[word]
            open_gates(gates, &from_input[first + i, 0], product, scale, scales, 4 * size)
            remember(gates, &self.memory[i, 0], &self.output[word, self.column], state, size)
        self.done += count
