from .state cimport State

cdef class Move:
    cdef readonly int n, column
    cdef bint is_left
    cpdef tuple arc(self, State state)
    cpdef State perform(self, State state)

cpdef tuple applicable(State state, int reach)
