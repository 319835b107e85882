"""Runs a compiled grammar on phrases, whose facts are arrays of bits."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.math cimport pow
from libc.stdint cimport uint64_t
from libc.string cimport memcmp

import sys
from functools import reduce
from operator import or_

from ..memo import Memo
from ..universal import universal
from .program import LONGEST_TEMPLATE, Heading
from .vocabulary import HEAD_FIRST, HEAD_LAST, LEFT_EDGE, RIGHT_EDGE, ROOT_POS

assert LONGEST_TEMPLATE <= MOST_PHRASES

cdef enum:
    ANY, NONE, EVERY, EITHER, BEFORE, NOT_BEFORE
_KINDS = ["any", "none", "every", "either", "before", "not before"]


cdef inline uint64_t* bits_of(bytes facts) noexcept:
    return <uint64_t*>PyBytes_AS_STRING(facts)


cdef bytes to_bits(facts, int size):
    return facts.to_bytes(8 * size, sys.byteorder)


cdef inline bint overlap(const uint64_t* one, const uint64_t* other, int size) noexcept:
    cdef int i
    for i in range(size):
        if one[i] & other[i]:
            return True
    return False


@cython.final
cdef class Test:
    def __init__(self, condition, list variables, int size):
        kind, names, facts, parts = condition
        self.kind, self.size, self.mask = _KINDS.index(kind), size, to_bits(facts, size)
        if names:
            self.slot, self.other_slot = variables.index(names[0]), variables.index(names[-1])
        self.parts = tuple([Test(part, variables, size) for part in parts])

    def find_needed(self):
        """For a test of one phrase: facts of which it must have one, or None."""
        if self.kind == ANY:
            return self.mask
        masks = [part.find_needed() for part in self.parts]
        known = [int.from_bytes(mask, sys.byteorder) for mask in masks if mask is not None]
        if self.kind == EVERY and known:
            return to_bits(min(known, key=int.bit_count), self.size)
        if self.kind == EITHER and len(known) == len(masks):
            return to_bits(reduce(or_, known, 0), self.size)
        return None

    cdef bint holds(self, const Bound* bound) noexcept:
        cdef Py_ssize_t i
        cdef bint is_so
        if self.kind <= NONE:
            is_so = overlap(bound.facts[self.slot], bits_of(self.mask), self.size)
            return is_so == (self.kind == ANY)
        if self.kind >= BEFORE:
            is_so = 0 <= bound.places[self.slot] < bound.places[self.other_slot]
            return is_so == (self.kind == BEFORE)
        for i in range(len(self.parts)):
            if (<Test>self.parts[i]).holds(bound) != (self.kind == EVERY):
                return self.kind == EITHER
        return self.kind == EVERY


cdef list read_settings(settings, list variables, int size):
    read = []
    for condition, assignments in settings:
        changes = []
        for cleared, additions in assignments:
            added = [(Test(when, variables, size), to_bits(new, size)) for when, new in additions]
            changes.append((to_bits(cleared, size), added))
        read.append((Test(condition, variables, size), changes))
    return read


cdef int apply_setting(tuple setting, uint64_t* facts, const Bound* bound) except -1:
    cdef Test test = setting[0]
    cdef bytes cleared, added
    cdef int i
    if test.holds(bound):
        for cleared, additions in <list>setting[1]:
            for i in range(test.size):
                facts[i] &= ~bits_of(cleared)[i]
            for test, added in <list>additions:
                if test.holds(bound):
                    for i in range(test.size):
                        facts[i] |= bits_of(added)[i]
    return 0


@cython.final
@cython.no_gc
cdef class Phrase:
    cdef bint equals(self, Phrase other) noexcept:
        if self.partial != other.partial:
            return False
        if memcmp(bits_of(self.facts), bits_of(other.facts), len(self.facts)):
            return False
        return not self.partial or self.matched == other.matched


@cython.final
cdef class Rule:
    def __init__(self, heading, marks, settings, list variables, int size):
        self.heading = Heading(*heading)
        self.name, self.decay = self.heading.name, self.heading.decay
        self.odds = 100 / self.heading.priority - 1
        self.marks = [
            (Test(condition, variables, size), role, variables.index(one), variables.index(other))
            for condition, (role, one, other) in marks
        ]
        self.settings = read_settings(settings, variables, size)

    cpdef double strength(self, int distance) noexcept:
        return 1 / (1 + (self.odds if distance == 1 else self.odds * pow(distance, self.decay)))


@cython.final
cdef class Side:
    """What a step takes on its left or its right: one phrase, or a part of its template."""

    def __init__(self, names, list variables, Test test, int partial):
        self.test, self.partial, self.count = test, partial, len(names)
        self.needed = test.find_needed()
        for i, name in enumerate(names):
            self.slots[i] = variables.index(name)

    cdef bint takes(self, Phrase phrase) noexcept:
        if self.partial or phrase.partial:
            return self.partial == phrase.partial
        if self.number >= 64 * NOTES:
            return self.passes(phrase)
        cdef uint64_t bit = <uint64_t>1 << (self.number & 63)
        cdef int place = self.number >> 6
        if not phrase.asked[place] & bit:
            phrase.asked[place] |= bit
            phrase.taken[place] |= bit * self.passes(phrase)
        return phrase.taken[place] & bit != 0

    cdef bint passes(self, Phrase phrase) noexcept:
        cdef Bound bound
        if self.needed is not None:
            if not overlap(bits_of(phrase.facts), bits_of(self.needed), self.test.size):
                return False
        self.bind(phrase, &bound, 0)
        return self.test.holds(&bound)

    cdef void bind(self, Phrase phrase, Bound* bound, int first_place) noexcept:
        cdef int i
        cdef bytes facts
        for i in range(self.count):
            facts = <bytes>phrase.matched[i] if self.partial else phrase.facts
            bound.facts[self.slots[i]] = bits_of(facts)
            bound.places[self.slots[i]] = first_place + i


@cython.final
cdef class Step:
    pass


@cython.final
@cython.no_gc
cdef class Link:
    pass


cdef list read_steps(Rule rule, elements, plans, int size, dict partials):
    """`partials` numbers the parts of templates, from 1."""
    cdef Step step
    variables, steps = list(elements), []
    tests = {name: Test(element, variables, size) for name, element in elements.items()}

    def number(template, names):
        if not 1 < len(names) < len(template):
            return 0
        return partials.setdefault((rule, tuple(template), tuple(names)), len(partials) + 1)

    for template, left, right, head_is_left, label, condition in plans:
        step = Step()
        step.rule, step.head_is_left = rule, head_is_left
        step.label, step.relation = label, universal(label)
        step.left = Side(left, variables, tests[left[0]], number(template, left))
        step.right = Side(right, variables, tests[right[0]], number(template, right))
        step.condition = Test(condition, variables, size)
        step.partial = number(template, left + right)
        steps.append(step)
    return steps


cdef class Matcher:
    def __init__(self, program):
        cdef Step step
        self.bits = {fact: 1 << <object>bit for bit, fact in enumerate(program.facts)}
        size = self.size = len(self.bits) // 64 + 1
        self.nothing = to_bits(0, size)
        self.left_edge = to_bits(self.encode(LEFT_EDGE), size)
        self.right_edge = to_bits(self.encode(RIGHT_EDGE), size)
        self.head_first = to_bits(self.bits[HEAD_FIRST], size)
        self.head_last = to_bits(self.bits[HEAD_LAST], size)
        self.types = [
            (to_bits(bit, size), fact.removeprefix("type="))
            for fact, bit in self.bits.items()
            if fact.startswith("type=")
        ]
        self.label_facts = {}
        for fact in self.bits:
            if fact.startswith("has "):
                label = fact.removeprefix("has ")
                facts = self.encode([fact, f"has {universal(label)}"])
                self.label_facts[label] = to_bits(facts, size)
        self.word_rules = read_settings(program.word_rules, ["it"], size)
        self.rules, self.steps, self.by_relation, partials = [], [], {}, {}
        for heading, elements, marks, settings, plans in program.rules:
            self.rules.append(Rule(heading, marks, settings, list(elements), size))
            self.steps += read_steps(self.rules[-1], elements, plans, size, partials)
        for step in self.steps:
            self.by_relation.setdefault(step.relation, []).append(step)
        # A phrase notes what each test made of it, so sides that share a test share a number.
        numbers = {}
        for step in self.steps:
            step.left.number = numbers.setdefault(step.left.test, len(numbers))
            step.right.number = numbers.setdefault(step.right.test, len(numbers))
        self.made = Memo(self.make_new, 10_000)
        self.root = self.phrase(self.bits[f"pos={ROOT_POS}"])

    def encode(self, facts):
        total = 0
        for fact in facts:
            total |= self.bits.get(fact, 0)
        return total

    def run_word_rules(self, facts):
        cdef Bound bound
        cdef bytes before, after = to_bits(facts, self.size)
        self.unbind(&bound)
        for setting in self.word_rules:
            before, after = after, PyBytes_FromStringAndSize(after, len(after))
            bound.facts[0] = bits_of(before)
            apply_setting(setting, bits_of(after), &bound)
        return int.from_bytes(after, sys.byteorder)

    def phrase(self, facts):
        return self.make(to_bits(facts, self.size))

    cdef Phrase make(self, bytes facts):
        return self.made[facts]

    cpdef Phrase make_new(self, bytes facts):
        cdef Phrase phrase = Phrase.__new__(Phrase)
        cdef tuple kind
        phrase.facts, phrase.type = facts, ""
        for kind in self.types:
            if overlap(bits_of(facts), bits_of(<bytes>kind[0]), self.size):
                phrase.type = kind[1]
                break
        return phrase

    def links(self, Phrase left not None, Phrase right not None):
        cdef Bound bound
        cdef Step step
        cdef list links = []
        for step in self.steps_from(left):
            if self.fits(step, left, right, &bound):
                links.append(self.link(step, left, right, &bound))
        return links

    cdef list steps_from(self, Phrase left):
        cdef Step step
        if left.steps_from_left is None:
            left.steps_from_left = [step for step in self.steps if step.left.takes(left)]
        return left.steps_from_left

    cdef void unbind(self, Bound* bound) noexcept:
        cdef int slot
        for slot in range(MOST_PHRASES):
            bound.facts[slot], bound.places[slot] = bits_of(self.nothing), -1

    cdef bint fits(self, Step step, Phrase left, Phrase right, Bound* bound) noexcept:
        """May the step join the phrases? Its left side must take `left`. Fills `bound`."""
        if not step.right.takes(right):
            return False
        self.unbind(bound)
        step.left.bind(left, bound, 0)
        step.right.bind(right, bound, step.left.count)
        return step.condition.holds(bound)

    cdef Link link(self, Step step, Phrase left, Phrase right, const Bound* bound):
        cdef bytes facts = self.join(left, right, step.head_is_left, step.label)
        cdef Link link = Link.__new__(Link)
        cdef Test test
        cdef int source, target
        link.step = step
        if step.partial:
            link.result = self.make_new(facts)
            link.result.partial = step.partial
            link.result.matched = left.matched or (left.facts,)
            link.result.matched += right.matched or (right.facts,)
            return link
        for setting in step.rule.settings:
            apply_setting(setting, bits_of(facts), bound)
        link.result = self.make(facts)
        if step.rule.marks:
            link.marks = []
            for test, role, source, target in step.rule.marks:
                if min(bound.places[source], bound.places[target]) >= 0 and test.holds(bound):
                    link.marks.append((role, bound.places[source], bound.places[target]))
        return link

    cpdef Phrase force(self, Phrase left, Phrase right, bint head_is_left, str label):
        return self.make(self.join(left, right, head_is_left, label))

    cdef bytes join(self, Phrase left, Phrase right, bint head_is_left, str label):
        """New facts, which the caller may still change."""
        cdef bytes of_label = self.label_facts.get(label)
        if of_label is None:
            of_label = self.label_facts.get(universal(label), self.nothing)
            self.label_facts[label] = of_label
        cdef bytes facts = PyBytes_FromStringAndSize(NULL, 8 * self.size)
        cdef uint64_t* head = bits_of(left.facts if head_is_left else right.facts)
        cdef uint64_t* other = bits_of(right.facts if head_is_left else left.facts)
        cdef uint64_t* edge = bits_of(self.right_edge if head_is_left else self.left_edge)
        cdef uint64_t* place = bits_of(self.head_last if head_is_left else self.head_first)
        cdef int i
        for i in range(self.size):
            bits_of(facts)[i] = head[i] & ~(edge[i] | place[i]) | other[i] & edge[i]
            bits_of(facts)[i] |= bits_of(of_label)[i]
        return facts
