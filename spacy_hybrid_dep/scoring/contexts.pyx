"""The contexts of a move, as 32-bit keys, and tables of what they are worth."""

cimport cython
from cpython cimport array
from libc.math cimport expf, sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

import array
import re

import numpy as np

from ..hashing cimport finish, mix, mix_text, seed
from ..transition.moves cimport Move, applicable
from ..transition.state cimport Item, State, distance_class

cdef extern from *:
    """
    #ifndef __GNUC__
    #define __builtin_prefetch(address)
    #endif
    """
    void prefetch "__builtin_prefetch"(const void*)

cdef enum:
    MOST_CHAINS = 32
cdef enum:
    PARENT, DAUGHTER, NEXT, STACK, QUEUE
cdef enum:
    ITSELF, FIRST, LEFTMOST, RIGHTMOST
cdef enum:
    POS = 2
    DAUGHTERS = 6, OPEN, DISTANCE
_PLACES = ["parent", "daughter", "next", "s", "q"]
_RELATIVES = [None, "first", "leftmost", "rightmost"]
# The fields of a Word come first, in their order.
_ATTRIBUTES = ["form", "lemma", "pos", "tag", "case", "feats", "daughters", "open", "distance"]
_ATOM = re.compile(r"([a-z]+)(\d*)(?:\.([a-z]+))?\.([a-z]+)")


def key_of(str text not None):
    return finish(mix_text(seed(), text))


@cython.final
cdef class Table:
    cdef readonly object keys, values
    cdef const uint32_t[:] _keys
    cdef const float[:] _values
    cdef const int32_t[::1] _starts  # By the first 16 bits of a key.

    def __init__(self, keys, values):
        keys, places = np.unique(np.asarray(keys, dtype=np.uint32), return_index=True)
        # Side by side, because a look-up's time goes to waiting for memory.
        pairs = np.stack((keys, np.asarray(values, np.float32)[places].view(np.uint32)), axis=1)
        self._keys = self.keys = pairs[:, 0]
        self._values = self.values = pairs.view(np.float32)[:, 1]
        firsts = np.arange(2**16 + 1, dtype=np.uint32)
        self._starts = np.searchsorted(keys >> 16, firsts).astype(np.int32)

    def __reduce__(self):
        return Table, (self.keys, self.values)

    @cython.boundscheck(False)
    cdef inline Py_ssize_t find(self, uint32_t key) noexcept:
        cdef Py_ssize_t place
        for place in range(self._starts[key >> 16], self._starts[(key >> 16) + 1]):
            if self._keys[place] >= key:
                return place if self._keys[place] == key else -1
        return -1

    def get(self, uint32_t key):
        cdef Py_ssize_t place = self.find(key)
        return 0.0 if place < 0 else self._values[place]

    def places(self, const uint32_t[::1] keys):
        found = np.empty(len(keys), dtype=np.int32)
        cdef int32_t[::1] places = found
        cdef Py_ssize_t i
        for i in range(len(keys)):
            places[i] = self.find(keys[i])
        return found


@cython.final
cdef class _Atom:
    cdef int place, depth, relative, attribute

    def __init__(self, str name):
        place, depth, relative, attribute = _ATOM.fullmatch(name).groups()
        self.place, self.depth = _PLACES.index(place), int(depth or 0)
        self.relative, self.attribute = _RELATIVES.index(relative), _ATTRIBUTES.index(attribute)

    cdef Item find(self, State state, Move move):
        cdef tuple items = state.stack if self.place == STACK else state.queue
        cdef Item item, outer
        if self.place == NEXT:
            item = items[1] if len(items) > 1 else _ROOT
        elif self.place >= STACK:
            item = items[self.depth] if self.depth < len(items) else None
        else:
            item = items[0] if move.is_left == (self.place == PARENT) else state.stack[move.n - 1]
        if item is None or self.relative == ITSELF:
            return item
        if not item.subtrees:
            return None
        outer = item.subtrees[len(item.subtrees) - 1 if self.relative == RIGHTMOST else 0]
        if self.relative == FIRST or (outer.word < item.word) == (self.relative == LEFTMOST):
            return outer
        return None

    cdef uint64_t mix_into(self, uint64_t key, list words, State state, Move move) except? 0:
        cdef Item item = self.find(state, move), other
        cdef Py_ssize_t i, count
        if item is None:
            return mix(key, "-")
        if self.attribute < DAUGHTERS:
            return mix_text(key, (<tuple>words[item.word])[self.attribute])
        if self.attribute == DISTANCE:
            other = state.stack[move.n - 1] if item is state.queue[0] else state.queue[0]
            return mix(key, 48 + distance_class(abs(item.word - other.word)))
        count = len(item.subtrees)
        if self.attribute == OPEN:
            is_closed = count and (<Item>item.subtrees[count - 1]).word > item.word
            return mix_text(key, "False" if is_closed else "True")
        for i in range(count):
            other = item.subtrees[i]
            key = mix_text(mix(key, " ") if i else key, (<tuple>words[other.word])[POS])
        return key


cdef Item _ROOT = Item(0)


cdef uint64_t mix_detail(uint64_t key, tuple atoms, list words, State state, Move move) except? 0:
    cdef Py_ssize_t i
    for i in range(len(atoms)):
        key = (<_Atom>atoms[i]).mix_into(mix(key, " ") if i else key, words, state, move)
    return key


cdef tuple read_chain(str chain):
    return tuple([tuple(map(_Atom, detail.split())) for detail in chain.split("|")])


@cython.final
cdef class Contexts:
    cdef tuple source, rule, chains, openings

    def __init__(self, str rule, chains):
        if len(chains) > MOST_CHAINS:
            raise ValueError(f"a constraint may have {MOST_CHAINS} chains, not {len(chains)}")
        self.source = rule, tuple(chains)
        self.rule, self.chains = read_chain(rule), tuple(map(read_chain, chains))
        self.openings = tuple([f"{number}\t" for number in range(len(chains))])

    def __reduce__(self):
        return Contexts, self.source

    def __len__(self):
        return len(self.chains)

    def rule_keys(self, list words, State state not None, Move move not None):
        cdef uint64_t condition = mix_detail(seed(), self.rule[0], words, state, move)
        cdef uint64_t rule = mix_detail(mix(condition, "\t"), self.rule[1], words, state, move)
        return finish(condition), finish(rule)

    cdef inline uint64_t start(self, Py_ssize_t chain, Move move) except? 0:
        cdef uint64_t key = mix_text(seed(), self.openings[chain])
        return mix(key, 48 + move.column) if move.column < 10 else mix_text(key, str(move.column))

    @cython.boundscheck(False)
    def total(self, Table effects not None, list words, State state not None, Move move not None):
        cdef double total = 0
        cdef uint64_t[MOST_CHAINS] keys
        cdef Py_ssize_t[MOST_CHAINS] numbers
        cdef Py_ssize_t i, place, count = len(self.chains), level = 0, kept
        cdef tuple chain
        for i in range(count):
            numbers[i], keys[i] = i, self.start(i, move)
        # A level of all chains at a time, so that their waits for memory overlap.
        while count:
            for i in range(count):
                prefetch(&effects._keys[effects._starts[finish(keys[i]) >> 16]])
            kept = 0
            for i in range(count):
                place, chain = effects.find(finish(keys[i])), self.chains[numbers[i]]
                if place < 0:
                    continue
                total += effects._values[place]
                if level < len(chain):
                    keys[kept] = mix_detail(mix(keys[i], "\t"), chain[level], words, state, move)
                    prefetch(&effects._starts[finish(keys[kept]) >> 16])
                    numbers[kept] = numbers[i]
                    kept += 1
            count, level = kept, level + 1
        return total

    def collect(self, steps, int reach, list details):
        cdef array.array keys = array.array("I"), levels = array.array("B")
        move_ends, state_ends, is_taken = array.array("q"), array.array("q"), array.array("B")
        cdef list words
        cdef State state
        cdef Move gold, move
        cdef tuple chain, moves
        cdef uint64_t key
        cdef Py_ssize_t number, level, count, size = 0
        for words, state, gold in steps:
            moves = applicable(state, reach)
            for move in moves:
                for number in range(len(self.chains) if move.n else 0):
                    chain, key = self.chains[number], self.start(number, move)
                    count = min(len(chain), <Py_ssize_t>details[move.column]) + 1
                    array.resize_smart(keys, size + count)
                    array.resize_smart(levels, size + count)
                    for level in range(count):
                        if level:
                            key = mix_detail(mix(key, "\t"), chain[level - 1], words, state, move)
                        keys.data.as_uints[size], levels.data.as_uchars[size] = finish(key), level
                        size += 1
                move_ends.append(size)
                is_taken.append(move is gold)
            state_ends.append(len(move_ends))
        return tuple(map(np.asarray, (keys, levels, move_ends, is_taken, state_ends)))


@cython.boundscheck(False)
def descend(
    float[:, ::1] effects,
    const int32_t[::1] places,
    const int64_t[::1] move_starts,
    const uint8_t[::1] is_taken,
    const int64_t[::1] state_starts,
    const int64_t[::1] order,
    float rate,
):
    cdef float[::1] odds = np.empty(np.diff(state_starts).max(), dtype=np.float32)
    cdef Py_ssize_t turn, first, move, count, i, place
    cdef float best, total, error
    for turn in range(len(order)):
        first = state_starts[order[turn]]
        count, best, total = state_starts[order[turn] + 1] - first, -1e30, 0
        for move in range(count):
            odds[move] = 0
            for i in range(move_starts[first + move], move_starts[first + move + 1]):
                if places[i] >= 0:
                    odds[move] += effects[places[i], 0]
            best = max(best, odds[move])
        for move in range(count):
            odds[move] = expf(odds[move] - best)
            total += odds[move]
        for move in range(count):
            error = is_taken[first + move] - odds[move] / total
            if -1e-3 < error < 1e-3:
                continue
            for i in range(move_starts[first + move], move_starts[first + move + 1]):
                place = places[i]
                if place >= 0:
                    effects[place, 1] += error * error
                    effects[place, 0] += rate * error / sqrtf(effects[place, 1])
