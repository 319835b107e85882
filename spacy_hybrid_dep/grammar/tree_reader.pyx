"""Finds the grammar's account of a finished tree: its labels, rules, phrases and marks."""

cimport cython
from libc.math cimport INFINITY

from functools import lru_cache

from .derivation cimport Edge, join_edges, keep_best, tidiness, unfold
from .matching cimport Bound, Link, Matcher, Phrase, Step

from ..universal import universal

cdef int _BEAM = 3
# With no weight, the grammar still chooses which of its rules accounts for an arc.
cdef double _LEAST_WEIGHT = 1e-5
_relation_of = lru_cache(1000)(universal)


def read_tree(Matcher grammar not None, words, heads, label_scores, double weight):
    cdef _Reader reader = _Reader.__new__(_Reader)
    cdef Edge edge
    reader.grammar, reader.weight = grammar, max(weight, _LEAST_WEIGHT)
    reader.labels = [None] + [_best_by_kind(grammar, own, reader.weight) for own in label_scores]
    cdef list phrases = [grammar.root, *words], daughters = [[] for _ in phrases], top_down = [0]
    for word, head in enumerate(heads, 1):
        daughters[head].append(word)
    for word in top_down:
        top_down += daughters[word]
    reader.built = [None] * len(phrases)
    for word in reversed(top_down):
        reader.built[word] = reader.build(word, phrases[word], daughters[word])
    for edge in reader.built[0]:
        if not edge.phrase.partial:
            return unfold(edge)._replace(readings=())


@cython.final
cdef class _Reader:
    cdef Matcher grammar
    cdef double weight, floor
    cdef list labels, built

    cdef list build(self, int word, Phrase phrase, list daughters):
        """The best edges for the word with all its daughters."""
        cdef Edge edge
        cdef int i, j, before = 0
        while before < len(daughters) and <int>daughters[before] < word:
            before += 1
        # The nearest daughters come first, and the two sides may take turns in any way. After
        # row i, place j has the edges with i daughters before the word and j after it.
        cdef list edges, row = [None] * (len(daughters) - before + 1)
        row[0] = [join_edges(0.0, phrase, word, None, None, "", None)]
        for i in range(before + 1):
            for j in range(not i, len(row)):
                edges, self.floor = [], -INFINITY
                if i:
                    self.attach(row[j], daughters[before - i], j, edges)
                if j:
                    self.attach(row[j - 1], daughters[before + j - 1], 0, edges)
                if len(edges) > 1:
                    edges = keep_best([edge for edge in edges if edge.score > self.floor], _BEAM)
                row[j] = edges
        return row[len(row) - 1]

    cdef int attach(self, list cores, int daughter, int rank, list edges) except -1:
        cdef Edge core = cores[0], part, left, right
        cdef _Label label
        cdef bint head_is_left = core.head < daughter
        cdef double base, score
        cdef list labels = self.labels[daughter]
        for core in cores:
            for part in <list>self.built[daughter]:
                left, right = (core, part) if head_is_left else (part, core)
                base = core.score + part.score + tidiness(head_is_left, rank)
                for label in labels:
                    if base + label.score + self.weight > self.floor:
                        self.license(left, right, head_is_left, label, base + label.score, edges)
                label = labels[0]
                score = base + label.score
                if core.phrase.partial or part.phrase.partial or not self.is_in_reach(score, False):
                    continue
                forced = self.grammar.force(left.phrase, right.phrase, head_is_left, label.name)
                edges.append(join_edges(score, forced, core.head, left, right, label.name, None))
        return 0

    cdef int license(
        self, Edge left, Edge right, bint head_is_left, _Label label, double base, list edges
    ) except -1:
        cdef Step step
        cdef Link link
        cdef Bound bound
        cdef double score
        cdef int head = left.head if head_is_left else right.head
        cdef int distance = right.head - left.head if head else 1
        for step in label.steps:
            if step.head_is_left != head_is_left or not step.left.takes(left.phrase):
                continue
            if not self.grammar.fits(step, left.phrase, right.phrase, &bound):
                continue
            score = base + self.weight * support(step.rule.strength(distance))
            if self.is_in_reach(score, step.partial):
                link = self.grammar.link(step, left.phrase, right.phrase, &bound)
                edges.append(join_edges(score, link.result, head, left, right, label.name, link))
        return 0

    cdef inline bint is_in_reach(self, double score, bint is_partial) noexcept:
        """Could such an edge still win, by letting one more arc be licensed?"""
        if not is_partial:
            self.floor = max(self.floor, score - self.weight)
        return score > self.floor


cdef list _NO_STEPS = []


cpdef double label_margin(double weight):
    return 2 * max(weight, _LEAST_WEIGHT)


@cython.final
@cython.no_gc
cdef class _Label:
    cdef str name, relation
    cdef double score
    cdef list steps


cdef list _best_by_kind(Matcher grammar, dict scores, double weight):
    """For each universal label, its best subtype: a rule for `obl` also licenses `obl:arg`."""
    cdef list best = []
    cdef _Label label
    cdef str name, relation
    cdef double score
    for name, score in scores.items():
        if best and score < (<_Label>best[0]).score - label_margin(weight):
            break
        relation = _relation_of(name)
        for label in best:
            if label.relation == relation:
                break
        else:
            label = _Label.__new__(_Label)
            label.name, label.relation, label.score = name, relation, score
            label.steps = grammar.by_relation.get(relation, _NO_STEPS)
            best.append(label)
    return best
