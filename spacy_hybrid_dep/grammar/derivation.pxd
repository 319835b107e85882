from .matching cimport Link, Phrase

cdef class Edge:
    cdef readonly double score
    cdef readonly Phrase phrase
    cdef readonly int head
    cdef Edge left, right
    cdef str label
    cdef Link link
    cdef int reading, first, last, size

cdef Edge join_edges(
    double score, Phrase phrase, int head, Edge left, Edge right, str label, Link link
)
cpdef list keep_best(list edges, int count)
cpdef double tidiness(bint head_is_left, int rank) noexcept
cpdef object unfold(Edge top)
