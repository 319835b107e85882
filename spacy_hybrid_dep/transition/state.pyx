"""A parse state: a stack and a queue of words, each with the daughters it has so far."""

cimport cython

ROOT = 0


@cython.final
@cython.trashcan(True)
cdef class Item:
    def __init__(self, int word, tuple daughters=(), tuple subtrees=()):
        self.word, self.daughters, self.subtrees = word, daughters, subtrees

    cpdef Item adopt(self, Item daughter):
        cdef Py_ssize_t at = len(self.daughters)
        while at and <int>self.daughters[at - 1] > daughter.word:
            at -= 1
        cdef Item grown = Item.__new__(Item)
        grown.word = self.word
        grown.daughters = self.daughters[:at] + (daughter.word,) + self.daughters[at:]
        grown.subtrees = self.subtrees[:at] + (daughter,) + self.subtrees[at:]
        return grown

    def __eq__(self, other):
        if not isinstance(other, Item):
            return NotImplemented
        cdef Item item = other
        return self.word == item.word and self.subtrees == item.subtrees

    def __repr__(self):
        return f"Item({self.word}, {self.daughters})"


@cython.final
@cython.trashcan(True)
cdef class State:
    def __init__(self, tuple stack not None, tuple queue not None):
        self.stack, self.queue = stack, queue

    @staticmethod
    def initial(int length):
        return make_state((), tuple([Item(word) for word in range(length + 1)]))

    @property
    def is_final(self):
        return not self.queue

    def __eq__(self, other):
        if not isinstance(other, State):
            return NotImplemented
        cdef State state = other
        return self.stack == state.stack and self.queue == state.queue

    def __repr__(self):
        return f"State({self.stack}, {self.queue})"


cdef State make_state(tuple stack, tuple queue):
    cdef State state = State.__new__(State)
    state.stack, state.queue = stack, queue
    return state


cpdef int distance_class(int distance) noexcept:
    if distance < 5:
        return distance
    return 5 + (distance >= 8) + (distance >= 16) + (distance >= 32) + (distance >= 64)
