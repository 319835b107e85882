# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""What lies between the 8-bit matrix products, which would be many passes in PyTorch."""

from libc.stdint cimport int8_t, int32_t, int64_t

import numpy as np

cdef extern from "gates.h":
    void open_gates(float*, const int32_t*, const int32_t*, float, const float*, Py_ssize_t)
    void remember(const float*, float*, float*, int8_t*, Py_ssize_t)
    float to_bytes(const float*, int8_t*, Py_ssize_t)
    void from_product(float*, const int32_t*, float, const float*, const float*, Py_ssize_t)


cdef class Cells:
    cdef const float[:, ::1] scales
    cdef float[:, ::1] memory, output
    cdef float[::1] gates
    cdef int8_t[:, ::1] state
    cdef const float[::1] word_scales
    cdef const int64_t[::1] words
    cdef Py_ssize_t size, done, column

    def __init__(self, scales, words, word_scales, state, output, Py_ssize_t column):
        self.scales = scales
        self.words, self.word_scales, self.state, self.output = words, word_scales, state, output
        self.size, self.column = state.shape[1], column
        self.memory = np.zeros(state.shape, dtype=np.float32)
        self.gates = np.empty(4 * self.size, dtype=np.float32)
        if scales.shape != (3, 4 * self.size) or not 0 <= column <= output.shape[1] - self.size:
            raise ValueError("the LSTM's arrays differ in size")
        if words.min() < 0 or words.max() >= min(len(output), len(word_scales)):
            raise IndexError("no such word")

    def step(self, const int32_t[:, ::1] from_input, const int32_t[:, ::1] from_state, Py_ssize_t first, Py_ssize_t count):
        cdef Py_ssize_t i, word, size = self.size
        cdef float* gates = &self.gates[0]
        if (
            not from_input.shape[1] == from_state.shape[1] == 4 * size
            or not 0 <= first <= from_input.shape[0] - count
            or count > min(from_state.shape[0], self.state.shape[0], self.words.shape[0] - self.done)
        ):
            raise ValueError("the LSTM's arrays differ in size")
        for i in range(count):
            word = self.words[self.done + i]
            open_gates(gates, &from_input[first + i, 0], &from_state[i, 0], self.word_scales[word], &self.scales[0, 0], 4 * size)
            remember(gates, &self.memory[i, 0], &self.output[word, self.column], &self.state[i, 0], size)
        self.done += count


def quantise(const float[:, ::1] rows):
    cdef Py_ssize_t row, count = rows.shape[0], size = rows.shape[1]
    arrays = np.empty((count, size), dtype=np.int8), np.empty(count, dtype=np.float32)
    cdef int8_t[:, ::1] rounded = arrays[0]
    cdef float[::1] scales = arrays[1]
    for row in range(count):
        scales[row] = to_bytes(&rows[row, 0], &rounded[row, 0], size)
    return arrays


def restore_product(float[:, ::1] output, const int32_t[:, ::1] product, const float[::1] row_scales, const float[::1] scales, const float[::1] bias):
    cdef Py_ssize_t row, size = output.shape[1]
    if not (output.shape[0] == product.shape[0] == len(row_scales) and size == product.shape[1] == len(scales) == len(bias)):
        raise ValueError("the layer's arrays differ in size")
    for row in range(output.shape[0]):
        from_product(&output[row, 0], &product[row, 0], row_scales[row], &scales[0], &bias[0], size)
