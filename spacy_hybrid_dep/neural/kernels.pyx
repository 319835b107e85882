# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Linear layers and LSTMs in 8 bits."""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t

import numpy as np

cdef extern from "products.h":
    enum: MOST_ROWS
    bint has_vnni()
    void multiply_anywhere(int32_t*, const int8_t*, const void*, Py_ssize_t, Py_ssize_t, Py_ssize_t)
    void multiply_with_vnni(
        int32_t*, const int8_t*, const void*, Py_ssize_t, Py_ssize_t, Py_ssize_t
    )
    void open_gates(float*, const int32_t*, const int32_t*, float, const float*, Py_ssize_t)
    void remember(const float*, float*, float*, int8_t*, Py_ssize_t)
    float to_bytes(const float*, int8_t*, Py_ssize_t)
    void from_product(float*, const int32_t*, float, const float*, const float*, Py_ssize_t)

HAS_VNNI = has_vnni()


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


cdef aligned_zeros(Py_ssize_t rows, Py_ssize_t columns, dtype):
    """NumPy's own arrays start within a cache line, so that each vector would straddle two."""
    size = rows * columns * np.dtype(dtype).itemsize
    spare = np.zeros(size + 64, dtype=np.uint8)
    return spare[-spare.ctypes.data % 64 :][:size].view(dtype).reshape(rows, columns)


@cython.final
cdef class Matrix:
    cdef readonly object scales
    cdef Py_ssize_t inputs, outputs
    cdef bint uses_vnni
    cdef uint8_t[:, ::1] table
    # Room for one product, padded as the table is. No thread can come between its uses.
    cdef int8_t[:, ::1] rows
    cdef int32_t[:, ::1] sums
    cdef float[MOST_ROWS] row_scales

    def __init__(self, weights):
        rounded, self.scales = quantise(weights)
        self.outputs, self.inputs = rounded.shape
        table = np.pad(rounded, ((0, -self.outputs % 64), (0, -self.inputs % 4))).astype(np.int16)
        outputs, inputs = table.shape
        self.rows = aligned_zeros(MOST_ROWS, inputs, np.int8)
        self.sums = aligned_zeros(MOST_ROWS, outputs, np.int32)
        self.uses_vnni = HAS_VNNI
        if self.uses_vnni:
            table = (table + 128).astype(np.uint8).reshape(-1, 64, inputs // 4, 4).swapaxes(1, 2)
        self.table = aligned = aligned_zeros(1, table.nbytes, np.uint8)
        aligned[0] = table.ravel().view(np.uint8)

    cdef inline void load(self, Py_ssize_t row, const float* inputs) noexcept:
        self.row_scales[row] = to_bytes(inputs, &self.rows[row, 0], self.inputs)

    cdef void multiply(self, const int8_t* rows, Py_ssize_t count) noexcept:
        (multiply_with_vnni if self.uses_vnni else multiply_anywhere)(
            &self.sums[0, 0], rows, &self.table[0, 0], count, self.sums.shape[1], self.rows.shape[1]
        )

    def apply(self, const float[:, ::1] inputs, const float[::1] bias):
        require(inputs.shape[1] == self.inputs and len(bias) == self.outputs)
        array = np.empty((len(inputs), self.outputs), dtype=np.float32)
        cdef float[:, ::1] output = array
        cdef const float[::1] scales = self.scales
        cdef Py_ssize_t first = 0, count, i
        while first < inputs.shape[0]:
            count = min(MOST_ROWS, inputs.shape[0] - first)
            for i in range(count):
                self.load(i, &inputs[first + i, 0])
            self.multiply(&self.rows[0, 0], count)
            for i in range(count):
                from_product(
                    &output[first + i, 0], &self.sums[i, 0], self.row_scales[i],
                    &scales[0], &bias[0], self.outputs,
                )
            first += count
        return array


def run_lstm(
    Matrix from_input not None,
    Matrix from_state not None,
    const float[:, ::1] scales,
    const float[:, ::1] inputs,
    const int64_t[::1] words,
    const int64_t[::1] sizes,
    float[:, ::1] output,
    Py_ssize_t column,
):
    cdef Py_ssize_t size = from_state.inputs, most = np.max(sizes)
    require(from_input.outputs == from_state.outputs == scales.shape[1] == 4 * size)
    require(len(scales) == 3 and inputs.shape[1] == from_input.inputs)
    require(0 <= column <= output.shape[1] - size and np.sum(sizes) == len(words))
    require(0 <= np.min(words) and np.max(words) < min(len(output), len(inputs)))
    cdef int8_t[:, ::1] state = aligned_zeros(most, from_state.rows.shape[1], np.int8)
    cdef float[:, ::1] memory = aligned_zeros(most, size, np.float32)
    cdef float[:, ::1] gates = aligned_zeros(1, 4 * size, np.float32)
    # The product with the inputs runs ahead, since it need not wait for the step before.
    cdef Py_ssize_t step, first, count, i, row, done = 0, ahead = 0
    for step in range(len(sizes)):
        first = 0
        while first < sizes[step]:
            if done == ahead:
                ahead = min(done + MOST_ROWS, len(words))
                for i in range(ahead - done):
                    from_input.load(i, &inputs[words[done + i], 0])
                from_input.multiply(&from_input.rows[0, 0], ahead - done)
            count = min(sizes[step] - first, ahead - done)
            from_state.multiply(&state[first, 0], count)
            for i in range(count):
                row = (done + i) % MOST_ROWS
                open_gates(
                    &gates[0, 0], &from_input.sums[row, 0], &from_state.sums[i, 0],
                    from_input.row_scales[row], &scales[0, 0], 4 * size,
                )
                remember(
                    &gates[0, 0], &memory[first + i, 0], &output[words[done + i], column],
                    &state[first + i, 0], size,
                )
            first += count
            done += count
