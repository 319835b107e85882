from libc.stdint cimport uint64_t

cdef enum:
    MOST_PHRASES = 6
    NOTES = 4  # Of 64 bits.

# A rule's phrases, by the order in which it declares them.
cdef struct Bound:
    const uint64_t* facts[MOST_PHRASES]
    int places[MOST_PHRASES]

cdef class Test:
    cdef int kind, slot, other_slot, size
    cdef bytes mask
    cdef tuple parts
    cdef bint holds(self, const Bound* bound) noexcept

cdef class Phrase:
    cdef bytes facts
    cdef readonly str type
    cdef readonly int partial
    cdef tuple matched
    cdef list steps_from_left
    cdef uint64_t asked[NOTES]
    cdef uint64_t taken[NOTES]
    cdef bint equals(self, Phrase other) noexcept

cdef class Rule:
    cdef readonly object heading
    cdef readonly str name
    cdef double odds, decay
    cdef list marks, settings
    cpdef double strength(self, int distance) noexcept

cdef class Side:
    cdef Test test
    cdef bytes needed
    cdef int partial, count, number
    cdef int slots[MOST_PHRASES]
    cdef bint takes(self, Phrase phrase) noexcept
    cdef bint passes(self, Phrase phrase) noexcept
    cdef void bind(self, Phrase phrase, Bound* bound, int first_place) noexcept

cdef class Step:
    cdef readonly Rule rule
    cdef readonly bint head_is_left
    cdef readonly str label, relation
    cdef Side left, right
    cdef Test condition
    cdef int partial

cdef class Link:
    cdef readonly Step step
    cdef readonly Phrase result
    cdef list marks

cdef class Matcher:
    cdef readonly list rules, steps
    cdef readonly Phrase root
    cdef dict bits, by_relation, label_facts
    cdef object made
    cdef list word_rules, types
    cdef int size
    cdef bytes nothing, left_edge, right_edge, head_first, head_last
    cdef Phrase make(self, bytes facts)
    cpdef Phrase make_new(self, bytes facts)
    cdef list steps_from(self, Phrase left)
    cdef void unbind(self, Bound* bound) noexcept
    cdef bint fits(self, Step step, Phrase left, Phrase right, Bound* bound) noexcept
    cdef Link link(self, Step step, Phrase left, Phrase right, const Bound* bound)
    cdef bytes join(self, Phrase left, Phrase right, bint head_is_left, str label)
    cpdef Phrase force(self, Phrase left, Phrase right, bint head_is_left, str label)
