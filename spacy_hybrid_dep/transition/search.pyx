"""The agenda search over scored states."""

cimport cython
from libc.math cimport INFINITY

from collections.abc import Sequence
from operator import itemgetter

from .moves cimport Move
from .state cimport Item, State

ScoredMoves = Sequence[tuple[Move, float]]
Query = tuple[int, State]
_total = itemgetter(0)


@cython.final
cdef class Hypothesis:
    cdef readonly State state
    cdef readonly double score
    cdef readonly Move move
    # The states on the way are not kept: their memory is better used again while it is cached.
    cdef State start
    cdef tuple way

    def __init__(self, State state not None, double score=0.0):
        self.start, self.state, self.score, self.way = state, state, score, ()

    cpdef Hypothesis extend(self, Move move, double score):
        cdef Hypothesis step = Hypothesis.__new__(Hypothesis)
        step.state, step.score = move.perform(self.state), self.score + score
        step.start, step.way, step.move = self.start, (self.way, move), move
        return step

    def steps(self):
        cdef Move move
        backwards, way, state = [], self.way, self.start
        while way:
            way, move = way
            backwards.append(move)
        for move in reversed(backwards):
            yield state, move
            state = move.perform(state)

    def heads(self):
        cdef Item item, daughter
        cdef list items = list(self.state.stack)
        for item in items:
            items += item.subtrees
        cdef list heads = [0] * (len(items) - 1)
        for item in items:
            for daughter in item.subtrees:
                heads[daughter.word - 1] = item.word
        return heads


def search(lengths, scorer, int width):
    cdef list agendas = [[Hypothesis(State.initial(length))] for length in lengths]
    cdef list unfinished = list(range(len(agendas))), queries
    cdef Hypothesis hypothesis
    while unfinished:
        queries = []
        for i in unfinished:
            for hypothesis in <list>agendas[i]:
                if hypothesis.state.queue:
                    queries.append((i, hypothesis.state))
        answers = iter(scorer(queries))
        for i in unfinished:
            agendas[i] = advance(agendas[i], answers, width)
        unfinished = [i for i in unfinished if (<Hypothesis>agendas[i][0]).state.queue]
    return [agenda[0] for agenda in agendas]


cpdef list advance(list agenda, answers, int width):
    cdef list options = [], kept = []
    cdef Hypothesis hypothesis, successor, other
    cdef double score, best = -INFINITY
    if width == len(agenda) == 1 and (<Hypothesis>agenda[0]).state.queue:
        chosen = None
        for move, score in next(answers):
            if chosen is None or score > best:
                chosen, best = move, score
        return [(<Hypothesis>agenda[0]).extend(chosen, best)]
    for hypothesis in agenda:
        if not hypothesis.state.queue:
            options.append((hypothesis.score, hypothesis, None, 0.0))
            continue
        for move, score in next(answers):
            options.append((hypothesis.score + score, hypothesis, move, score))
    if len(options) > 1:
        options.sort(key=_total, reverse=True)
    for _, hypothesis, move, score in options:
        successor = hypothesis if move is None else hypothesis.extend(move, score)
        # Equal states merge: the first way to one is the best.
        for other in kept:
            if successor.state == other.state:
                break
        else:
            kept.append(successor)
            if len(kept) == width:
                break
    return kept
