"""The grammar's opinion of the transition parser's moves."""

cimport cython

from operator import attrgetter

from ..transition.moves cimport Move
from ..transition.state cimport Item, State
from .matching cimport Bound, Matcher, Phrase, Step
from .tree_reader cimport support

cdef int _LOOKAHEAD = 4
_strength = attrgetter("strength")


@cython.final
cdef class _Option:
    cdef readonly double strength
    cdef Step step
    cdef Phrase left, right


@cython.final
cdef class Guide:
    cdef Matcher grammar
    cdef list words
    # By the item's id. The item is held too, so that its id is not used again.
    cdef dict phrases

    def __init__(self, Matcher grammar not None, words):
        self.grammar, self.words, self.phrases = grammar, [grammar.root, *words], {}

    def licences(self, State state not None, moves):
        cdef Item parent, daughter
        cdef _Option takes, is_taken, best
        cdef Move move
        cdef double strength
        takes, is_taken = self.look_ahead(state)
        licences = {}
        for move in moves:
            if move.n:
                parent, daughter = move.arc(state)
                above, below = self.of(parent), self.of(daughter)
                best = _best(self.options(parent.word, above, daughter.word, below))
            else:
                best = _best([option for option in (takes, is_taken) if option is not None])
            if best is not None:
                strength = best.strength
                if move.n and not move.is_left and takes is not None:
                    strength *= 1 - takes.strength
                licences[move] = best.step.rule, support(strength)
        return licences

    cdef tuple look_ahead(self, State state):
        """The best link from the head of the queue to the next phrase, and the best one back."""
        cdef Item front = state.queue[0], item, opener
        cdef list own = self.of(front), takes = [], is_taken = [], phrases
        cdef _Option best
        cdef int place, earlier
        for place in range(1, min(len(state.queue), _LOOKAHEAD + 1)):
            item = state.queue[place]
            phrases = self.of(item)
            # The next phrase may start with particles, as in و + في + البيت.
            for earlier in range(place - 1, 0, -1):
                opener = state.queue[earlier]
                best = _best(self.options(item.word, phrases, opener.word, self.of(opener)))
                if best is None:
                    break
                phrases = [self.result(best)]
            else:
                takes += self.options(front.word, own, item.word, phrases)
                is_taken += self.options(item.word, phrases, front.word, own)
        return _best(takes), _best(is_taken)

    cdef list options(self, int parent, list above, int daughter, list below):
        cdef bint head_is_left = parent < daughter
        cdef int distance = abs(parent - daughter) if parent else 1
        cdef list found = []
        cdef Phrase left, right
        cdef Step step
        cdef Bound bound
        cdef _Option option
        for left in (above if head_is_left else below):
            for right in (below if head_is_left else above):
                for step in self.grammar.steps_from(left):
                    if step.head_is_left != head_is_left:
                        continue
                    if self.grammar.fits(step, left, right, &bound):
                        option = _Option.__new__(_Option)
                        option.strength = step.rule.strength(distance)
                        option.step, option.left, option.right = step, left, right
                        found.append(option)
        return found

    cdef Phrase result(self, _Option option):
        cdef Bound bound
        self.grammar.fits(option.step, option.left, option.right, &bound)
        return self.grammar.link(option.step, option.left, option.right, &bound).result

    cdef list of(self, Item top):
        """The item's likeliest phrase, and then any templates that it is part of the way into."""
        cdef Item item
        if not top.subtrees:
            return [self.words[top.word]]
        cdef list waiting = [top], unknown
        while not self.knows(top):
            item = waiting[len(waiting) - 1]
            unknown = [part for part in item.subtrees if not self.knows(part)]
            if unknown:
                waiting += unknown
            else:
                self.phrases[<size_t><void*>item] = item, self.build(waiting.pop())
        return self.phrases[<size_t><void*>top][1]

    cdef bint knows(self, Item item) except -1:
        return not item.subtrees or <size_t><void*>item in self.phrases

    cdef list build(self, Item item):
        cdef Item part
        cdef _Option option
        cdef Phrase whole
        cdef list phrases = [self.words[item.word]], below, options, partials
        cdef list before = [part for part in item.subtrees if part.word < item.word]
        for part in (*reversed(before), *item.subtrees[len(before) :]):
            below = self.of(part)
            options = self.options(item.word, phrases, part.word, below)
            options.sort(key=_strength, reverse=True)
            whole, partials = None, []
            for option in options:
                if option.step.partial:
                    partials.append(self.result(option))
                elif whole is None:
                    whole = self.result(option)
            if whole is None and item.word < part.word:
                whole = self.grammar.force(phrases[0], below[0], True, "dep")
            elif whole is None:
                whole = self.grammar.force(below[0], phrases[0], False, "dep")
            phrases = [whole, *partials]
        return phrases


cdef _Option _best(list options):
    cdef _Option option, best = None
    for option in options:
        if best is None or option.strength > best.strength:
            best = option
    return best
