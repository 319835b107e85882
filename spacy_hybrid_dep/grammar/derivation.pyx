"""How a sentence was built: one structure that holds its arcs, phrases and semantic marks."""

cimport cython

from operator import itemgetter

from .matching cimport Link, Phrase

from .parse import Arc, Parse

_words_then_role = itemgetter(1, 2, 0)
_new_tuple = tuple.__new__


@cython.final
@cython.trashcan(True)
cdef class Edge:
    def __init__(
        self,
        double score,
        Phrase phrase not None,
        int head,
        Edge left=None,
        Edge right=None,
        str label="",
        Link link=None,
        int reading=0,
    ):
        _fill(self, score, phrase, head, left, right, label, link)
        self.reading = reading


cdef Edge join_edges(
    double score, Phrase phrase, int head, Edge left, Edge right, str label, Link link
):
    return _fill(Edge.__new__(Edge), score, phrase, head, left, right, label, link)


cdef Edge _fill(
    Edge edge, double score, Phrase phrase, int head, Edge left, Edge right, str label, Link link
):
    edge.score, edge.phrase, edge.head = score, phrase, head
    edge.left, edge.right, edge.label, edge.link = left, right, label, link
    if left is None or right is None:
        edge.first, edge.last, edge.size = head, head, 1
    else:
        edge.first, edge.last = min(left.first, right.first), max(left.last, right.last)
        edge.size = left.size + right.size
    return edge


cpdef object unfold(Edge top):
    cdef list arcs = [None] * top.last, readings = [0] * top.last, phrases = []
    cdef set marks = set()
    cdef Edge edge, core, daughter
    cdef str outer_type
    # Parents before their parts. Not recursive, because long sentences nest deeply.
    cdef list waiting = [(top, "")]
    while waiting:
        edge, outer_type = waiting.pop()
        # A phrase ends where its head gets another type, or goes under another head. With
        # crossing arcs it may have a gap, and then it is no Span.
        has_gap = edge.last - edge.first + 1 != edge.size
        if edge.phrase.type and edge.phrase.type != outer_type and not has_gap:
            phrases.append((edge.first, -edge.last, len(phrases), edge.phrase.type))
        if edge.left is None:
            if edge.head:
                readings[edge.head - 1] = edge.reading
            continue
        core, daughter = edge.left, edge.right
        if core.head != edge.head:
            core, daughter = daughter, core
        rule = None if edge.link is None else edge.link.step.rule
        arcs[daughter.head - 1] = _new_tuple(Arc, (edge.head, edge.label, rule))
        if edge.link is not None and edge.link.marks:
            heads = _template_heads(edge.left) + _template_heads(edge.right)
            for role, source, target in edge.link.marks:
                marks.add((role, heads[source], heads[target]))
        waiting.append((daughter, ""))
        waiting.append((core, edge.phrase.type))
    phrases.sort()
    phrases = [(first, -last, kind) for first, last, _, kind in phrases]
    return Parse(arcs, phrases, sorted(marks, key=_words_then_role), readings, score=top.score)


cdef list _template_heads(Edge edge):
    if edge.phrase.partial:
        return _template_heads(edge.left) + _template_heads(edge.right)
    return [edge.head]


cpdef list keep_best(list edges, int count):
    if len(edges) < 2:
        return edges
    cdef Edge edge, other
    cdef list kept = []
    cdef int[2] room = [count, count]
    cdef Py_ssize_t i, place
    # By insertion: the lists are short, and a key function would cost more than all the rest.
    for i in range(1, len(edges)):
        edge, place = edges[i], i
        while place and (<Edge>edges[place - 1]).score < edge.score:
            edges[place] = edges[place - 1]
            place -= 1
        edges[place] = edge
    for edge in edges:
        if room[edge.phrase.partial != 0]:
            for other in kept:
                if other.head == edge.head and other.phrase.equals(edge.phrase):
                    break
            else:
                kept.append(edge)
                room[edge.phrase.partial != 0] -= 1
    return kept


cpdef double tidiness(bint head_is_left, int rank) noexcept:
    return 0.0 if head_is_left else 1e-9 * rank
