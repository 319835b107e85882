"""Finds the grammar's account of a finished tree: its labels, rules, phrases and marks."""

cimport cython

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
    reader.options = [None] + [_best_by_kind(scores, reader.weight) for scores in label_scores]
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
    cdef double weight
    cdef list options, built

    cdef list build(self, int word, Phrase phrase, list daughters):
        """The best edges for the word with all its daughters."""
        cdef int i, j, before = 0
        while before < len(daughters) and <int>daughters[before] < word:
            before += 1
        # The nearest daughters come first, and the two sides may take turns in any way. After
        # row i, place j has the edges with i daughters before the word and j after it.
        cdef list edges, row = [None] * (len(daughters) - before + 1)
        row[0] = [join_edges(0.0, phrase, word, None, None, "", None)]
        for i in range(before + 1):
            for j in range(not i, len(row)):
                edges = []
                if i:
                    self.attach(row[j], daughters[before - i], j, edges)
                if j:
                    self.attach(row[j - 1], daughters[before + j - 1], 0, edges)
                row[j] = self.in_reach(keep_best(edges, _BEAM))
        return row[len(row) - 1]

    cdef int attach(self, list cores, int daughter, int rank, list edges) except -1:
        cdef Edge core, part, left, right
        cdef Step step
        cdef Link link
        cdef Bound bound
        cdef bint head_is_left
        cdef double base, score, total
        cdef int distance
        cdef dict options = self.options[daughter]
        for core in cores:
            head_is_left = core.head < daughter
            distance = abs(core.head - daughter) if core.head else 1
            for part in <list>self.built[daughter]:
                left, right = (core, part) if head_is_left else (part, core)
                base = core.score + part.score + tidiness(head_is_left, rank)
                for relation, (label, score) in options.items():
                    for step in <list>self.grammar.by_relation.get(relation, _NO_STEPS):
                        if (
                            step.head_is_left == head_is_left
                            and step.left.takes(left.phrase)
                            and self.grammar.fits(step, left.phrase, right.phrase, &bound)
                        ):
                            link = self.grammar.link(step, left.phrase, right.phrase, &bound)
                            total = base + score + self.weight * support(step.rule.strength(distance))
                            edges.append(join_edges(total, link.result, core.head, left, right, label, link))
                if not (core.phrase.partial or part.phrase.partial):
                    for label, score in options.values():
                        forced = self.grammar.force(left.phrase, right.phrase, head_is_left, label)
                        edges.append(join_edges(base + score, forced, core.head, left, right, label, None))
                        break
        return 0

    cdef list in_reach(self, list ranked):
        """The edges that could still win, by letting one more arc be licensed."""
        cdef Edge edge, whole
        for whole in ranked:
            if not whole.phrase.partial:
                return [edge for edge in ranked if edge.score > whole.score - self.weight]


cdef list _NO_STEPS = []


def label_margin(double weight):
    return 2 * max(weight, _LEAST_WEIGHT)


cdef dict _best_by_kind(dict scores, double weight):
    """By universal label, its best subtype: a rule for `obl` also licenses `obl:arg`."""
    cdef dict best = {}
    cdef double score, lowest = 0
    for label, score in scores.items():
        if not best:
            lowest = score - label_margin(weight)
        elif score < lowest:
            break
        best.setdefault(_relation_of(label), (label, score))
    return best
