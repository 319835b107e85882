cdef class Item:
    cdef readonly int word
    cdef readonly tuple daughters, subtrees
    cpdef Item adopt(self, Item daughter)

cdef class State:
    cdef readonly tuple stack, queue

cdef State make_state(tuple stack, tuple queue)
cpdef int distance_class(int distance) noexcept
