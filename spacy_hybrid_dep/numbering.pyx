# cython: boundscheck=False, wraparound=False
"""Numbers for many strings, in a fifth of the memory that a dict would take."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport uint64_t

import numpy as np

from .hashing cimport finish, mix_text, seed

cdef enum:
    _MOST_AT_ONCE = 1024


@cython.final
cdef class Numbering:
    # Open addressing: a slot has a string's hash, and its number plus 1 or else 0.
    cdef uint64_t[:, ::1] slots
    cdef Py_ssize_t count, capacity
    cdef bytearray text

    def __init__(self, names=(), Py_ssize_t capacity=0):
        self.capacity, self.text = max(capacity, len(names)), bytearray()
        self.slots = np.zeros((self.capacity * 3 // 2 + 1, 2), dtype=np.uint64)
        for name in names:
            self.add(name)

    def __reduce__(self):
        return Numbering, (self.names(), self.capacity)

    def __len__(self):
        return self.count

    cdef inline Py_ssize_t find_slot(self, uint64_t key) noexcept:
        cdef Py_ssize_t slot = (finish(key) * <uint64_t>self.slots.shape[0]) >> 32
        while self.slots[slot, 1] and self.slots[slot, 0] != key:
            slot = slot + 1 if slot + 1 < self.slots.shape[0] else 0
        return slot

    cpdef int find(self, str name) except -2:
        return <int>self.slots[self.find_slot(mix_text(seed(), name)), 1] - 1

    cpdef add(self, str name):
        if self.count == self.capacity:
            raise ValueError(f"there is room for only {self.capacity} names")
        cdef uint64_t key = mix_text(seed(), name)
        cdef Py_ssize_t slot = self.find_slot(key)
        self.count += 1
        self.slots[slot, 0], self.slots[slot, 1] = key, self.count
        self.text += name.encode("utf-8") + b"\xff"  # No UTF-8 has that byte.

    def names(self):
        return [name.decode("utf-8") for name in self.text.split(b"\xff")[: self.count]]

    def pack(self, *groups):
        cdef int[_MOST_AT_ONCE] numbers
        cdef int number, i, count = 0
        for names in groups:
            for name in names:
                number = self.find(name)
                for i in range(count):
                    if numbers[i] == number:
                        number = -1
                if number >= 0:
                    if count == _MOST_AT_ONCE:
                        raise ValueError(f"a word has more than {_MOST_AT_ONCE} features")
                    numbers[count] = number
                    count += 1
        return PyBytes_FromStringAndSize(<char*>numbers, count * sizeof(int))
