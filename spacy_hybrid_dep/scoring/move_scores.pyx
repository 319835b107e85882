"""The score of a move: oracle + constraints + W * grammar. Hard constraints mask moves."""

from libc.math cimport INFINITY

from functools import partial

import numpy as np

from ..transition.moves cimport Move, applicable

cdef double _DOMINANT = 1000.0  # More than any oracle and constraints can make up.


cpdef double grammar_bonus(double weight, int length):
    if weight >= length + 1:
        return _DOMINANT
    return min(weight / (1 - weight / (length + 1)), _DOMINANT)


cdef class MoveScores:
    cdef list sentences, guides, bonuses, margins, constraints
    cdef object oracle, scheme
    cdef int reach
    cdef bint is_steered

    def __init__(
        self, sentences, *, oracle, reach, constraints, scheme, guides, grammar_weight, is_steered
    ):
        self.sentences, self.is_steered = list(sentences), is_steered
        self.oracle, self.reach = oracle.prepare(sentences), reach
        self.constraints = [(name, *weighted) for name, weighted in constraints.items()]
        self.scheme, self.guides = scheme, list(guides)
        self.bonuses = [grammar_bonus(grammar_weight, len(s)) if guides else 0 for s in sentences]
        self.margins = [INFINITY if is_steered else scheme.margin(b) for b in self.bonuses]

    def __call__(self, list queries):
        cdef list answers = self.ask(queries, True), oracle
        cdef Py_ssize_t number
        forced_score = self.scheme.forced_score
        for number in range(len(answers)):
            oracle = answers[number]
            if len(oracle) == 1:
                oracle[0] = oracle[0][0], forced_score
            else:
                i, state = queries[number]
                answers[number] = self.score(i, state, oracle)
        return answers

    cdef score(self, i, state, list oracle):
        constraints = partial(self.constraint_totals, i, state)
        grammar = partial(self.grammar_parts, i, state)
        if not self.is_steered:
            return self.scheme.score(oracle, constraints, grammar, self.bonuses[i])
        # Masked after scoring, so that a state in which only a poor move is left pays for it.
        scored = self.scheme.score(oracle, constraints, grammar, INFINITY)
        return self.permitted(i, state, scored) or [(m, s - _DOMINANT) for m, s in scored]

    def ask_oracle(self, list queries):
        return self.ask(queries, False)

    cdef list ask(self, list queries, bint is_shortlist):
        cdef list options = [], open_queries = [], answers = [], answer
        cdef tuple query, moves
        cdef Move move
        cdef float[:, :] rows
        cdef double lowest
        cdef Py_ssize_t number, row = 0
        for query in queries:
            moves = applicable(query[1], self.reach)
            options.append(moves)
            if len(moves) > 1:
                open_queries.append(query)
        if open_queries:
            rows = np.asarray(self.oracle(open_queries), dtype=np.float32)
        for number in range(len(options)):
            moves = options[number]
            if len(moves) == 1:
                answers.append([(moves[0], 0.0)])
                continue
            lowest = -INFINITY
            if is_shortlist:
                for move in moves:
                    lowest = max(lowest, rows[row, move.column])
                lowest -= <double>self.margins[queries[number][0]]
            answer = []
            for move in moves:
                if not rows[row, move.column] < lowest:
                    answer.append((move, rows[row, move.column]))
            answers.append(answer)
            row += 1
        return answers

    def permitted(self, i, state, moves):
        hard = self.sentences[i].hard if self.is_steered else None
        return [(move, score) for move, score in moves if not hard or hard.permits(state, move)]

    def licences(self, i, state, moves):
        return self.guides[i].licences(state, moves) if self.guides else {}

    def grammar_parts(self, i, state, moves):
        licences = self.licences(i, state, moves) if self.bonuses[i] else {}
        return [self.bonuses[i] * licences[m][1] if m in licences else 0.0 for m in moves]

    def constraint_parts(self, i, state, Move move not None):
        sentence, evidence = self.sentences[i], self.scheme.evidence
        return {
            name: weight * evidence(constraint, sentence, state, move) if move.n else 0.0
            for name, constraint, weight in self.constraints
        }

    def constraint_totals(self, i, state, moves):
        cdef list totals = []
        cdef Move move
        cdef double total, weight
        sentence, evidence = self.sentences[i], self.scheme.evidence
        for move in moves:
            total = 0
            if move.n:
                for _, constraint, weight in self.constraints:
                    total += weight * <double>evidence(constraint, sentence, state, move)
            totals.append(total)
        return totals
