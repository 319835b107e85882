# cython: boundscheck=False, wraparound=False
"""What is done with the text of every word, and is slow in Python."""

from libc.stdint cimport uint64_t

cdef enum:
    SLOTS = 1 << 15

# A key means the same in every vocab. A new one takes the slot of an old one.
cdef uint64_t[SLOTS] _keys
cdef list _strings = [""] * SLOTS


def read_strings(doc, const uint64_t[:] keys):
    cdef Py_ssize_t i, slot
    cdef list found = [None] * keys.shape[0]
    for i in range(keys.shape[0]):
        slot = keys[i] % SLOTS
        if _keys[slot] != keys[i]:
            _strings[slot] = doc.vocab.strings[keys[i]]
            _keys[slot] = keys[i]
        found[i] = _strings[slot]
    return found


def is_arabic(str cleaned not None):
    cdef Py_UCS4 letter
    for letter in cleaned:
        if not (0x621 <= letter <= 0x63A or 0x641 <= letter <= 0x64A):
            return False
    return len(cleaned) > 0
