"""A bounded cache that is as quick as a dict, and pickles."""

cimport cython
from cpython.dict cimport PyDict_Clear, PyDict_Copy, PyDict_SetItem, PyDict_Size

cdef extern from "Python.h":
    bint PyObject_GC_IsTracked(object)
    void PyObject_GC_UnTrack(void*)

cdef object _ABSENT = object()


cdef int hide_from_collector(value) except -1:
    """Nested tuples and lists make no cycle, and searching them for one is slow."""
    if isinstance(value, (tuple, list)) and PyObject_GC_IsTracked(value):
        PyObject_GC_UnTrack(<void*>value)
        for part in value:
            hide_from_collector(part)
    return 0


@cython.final
cdef class Memo(dict):
    cdef object compute
    cdef Py_ssize_t generation
    cdef readonly dict _older

    def __init__(self, compute, Py_ssize_t generation=12_000):
        self.compute, self.generation, self._older = compute, generation, {}

    def __missing__(self, key):
        value = self._older.pop(key, _ABSENT)
        if value is _ABSENT:
            value = self.compute(key)
            hide_from_collector(value)
        if PyDict_Size(self) >= self.generation:
            self._older = PyDict_Copy(self)
            PyDict_Clear(self)
        PyDict_SetItem(self, key, value)
        return value

    def clear(self):
        PyDict_Clear(self)
        self._older = {}

    def __reduce__(self):
        return Memo, (self.compute, self.generation)
