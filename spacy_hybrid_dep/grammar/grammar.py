"""A compiled grammar: what phrases words make, and what two neighbouring phrases make."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from ..morphology.normalise import fold
from ..universal import POS_TAGS, universal
from .compiler import compile_grammar
from .rules import Mark, Rule, Step, Template, find_steps
from .syntax import Source
from .vocabulary import HEAD_FIRST, HEAD_LAST, LEFT_EDGE, RIGHT_EDGE, ROOT_POS, Facts

_CACHED_PHRASES = 50_000
_CACHED_PAIRS = 200_000
_NOT_YET_KNOWN = -1
_COMMAS = frozenset(",،;؛")


class Reading(NamedTuple):
    form: str
    lemma: str
    pos: str
    feats: str


class Partial(NamedTuple):
    """The phrases matched so far, of a template that has more."""

    rule: Rule
    template: Template
    names: Template
    phrases: tuple[Facts, ...]


class Phrase:
    """All that rules can see of a phrase. Equal ones are shared, so work on them is done once."""

    __slots__ = ("as_left", "as_right", "facts", "partial", "type")

    def __init__(self, facts: Facts, partial: Partial | None, phrase_type: str) -> None:
        self.facts, self.partial, self.type = facts, partial, phrase_type
        self.as_left = self.as_right = _NOT_YET_KNOWN
        """A bit for each step of the grammar that can take the phrase on that side."""


class Link(NamedTuple):
    """One way of joining two phrases."""

    step: Step
    result: Phrase
    marks: Sequence[Mark] = ()


class Grammar:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._names, self._word_rules, self.rules = compile_grammar(source)
        self._steps = [
            step for rule in self.rules for t in rule.templates for step in find_steps(rule, t)
        ]
        self.labels = sorted({"dep", "punct", *(step.label for step in self._steps)} - {"root"})
        self._sides: defaultdict[tuple, list[int]] = defaultdict(lambda: [0, 0])
        """By a rule's single phrase, or by several in a template: the steps that take them."""
        for number, step in enumerate(self._steps):
            for side, names in enumerate((step.left, step.right)):
                key = (
                    (step.rule, names[0]) if len(names) == 1 else (step.rule, step.template, names)
                )
                self._sides[key][side] |= 1 << number
        mention, features = self._names.mention, self._names.features
        of_heads = [fact for fact in self._names.bits if fact.startswith("head.")]
        self._head_copies = [(mention([f.removeprefix("head.")]), mention([f])) for f in of_heads]
        self._tags = mention(f"pos={pos}" for pos in features["pos"])
        self._types = {mention([f"type={name}"]): name for name in sorted(features["type"])}
        self._any_type = sum(self._types)
        self._left_edge, self._right_edge = map(self._names.encode, (LEFT_EDGE, RIGHT_EDGE))
        self._head_first, self._head_last = mention([HEAD_FIRST]), mention([HEAD_LAST])
        self._elements = {
            mention([f"pos={pos}"]): list(self._elements_for(pos)) for pos in features["pos"]
        }
        self._listed: defaultdict[tuple[str, str, str], list[str]] = defaultdict(list)
        for spelling in self._names.spellings:
            for word in spelling.words:
                self._listed[spelling.attribute, spelling.operator, word].append(spelling.fact)

        self._make = lru_cache(_CACHED_PHRASES)(self._make_phrase)
        self._word_facts = lru_cache(_CACHED_PHRASES)(self._find_word_facts)
        self._apply_word_rules = lru_cache(_CACHED_PHRASES)(self._run_word_rules)
        self._place = cache(self._find_place)
        self._label_facts = lru_cache(1000)(self._find_label_facts)
        self.links = lru_cache(_CACHED_PAIRS)(self._find_links)
        self.root = self._make(mention([f"pos={ROOT_POS}"]), None)

    def _elements_for(self, pos: str) -> Iterator[tuple[Facts, str, list[Callable], list[int]]]:
        """Each single phrase of a template that a word of this POS might head.

        With it come the facts that rule it out, its other tests, and the steps that take it.
        """
        tag = self._names.encode([f"pos={pos}"])
        for rule in self.rules:
            for name, element in rule.elements.items():
                banned, tests = 0, []
                # ROOT is no word, so only a template that names it can take it.
                is_possible, is_named = True, pos != ROOT_POS
                for part in element.conjuncts or [element]:
                    if part.mask and not part.mask.wants_any:
                        banned |= part.mask.facts
                    elif part.mask and not part.mask.facts & ~self._tags:
                        is_possible, is_named = is_possible and part.mask.facts & tag > 0, True
                    elif not (part.mask and part.mask.facts & tag):
                        tests.append(part.holds)
                if is_possible and is_named:
                    yield banned, name, tests, self._sides[rule, name]

    def __reduce__(self) -> tuple[Callable[[Source], "Grammar"], tuple[Source]]:
        return get_grammar, (self.source,)

    def read_tagged(self, words: Sequence[Reading]) -> list[Phrase]:
        return [phrase for [phrase] in self.read_words([[word] for word in words])]

    def read_words(self, words: Sequence[Sequence[Reading]]) -> list[list[Phrase]]:
        """A phrase for each reading of each word. Its first reading says if it is punctuation."""
        is_mark = [True, *(readings[0].pos == "PUNCT" for readings in words), True]
        # The closing marks of a sentence come after its last phrase.
        last = max((i for i in range(1, len(words) + 1) if not is_mark[i]), default=0)
        return [
            [
                self._make(
                    self._word_facts(reading)
                    | self._place(i == 1, i >= last, *is_mark[i - 1 : i + 2]),
                    None,
                )
                for reading in readings
            ]
            for i, readings in enumerate(words, 1)
        ]

    def _find_place(
        self, initial: bool, final: bool, after: bool, is_mark: bool, before: bool
    ) -> Facts:
        flags = {"initial": initial, "opens": after or is_mark, "punct_first": is_mark}
        flags |= {"final": final, "closes": before or is_mark, "punct_last": is_mark}
        flags |= {HEAD_FIRST: True, HEAD_LAST: True}
        return self._names.encode(flag for flag, is_set in flags.items() if is_set)

    def _find_word_facts(self, reading: Reading) -> Facts:
        facts = {f"pos={reading.pos if reading.pos in POS_TAGS else 'X'}"}
        for name, _, values in (feature.partition("=") for feature in reading.feats.split("|")):
            facts |= {f"{name}={value}" for value in values.split(",")}
        if reading.form in _COMMAS:
            facts.add("ends_in_comma")
        for attribute, word in (("form", fold(reading.form)), ("lemma", fold(reading.lemma))):
            facts.update(self._listed.get((attribute, "in", word), ()))
            for size in range(1, min(len(word), 20) + 1):
                facts.update(self._listed.get((attribute, "starts", word[:size]), ()))
                facts.update(self._listed.get((attribute, "ends", word[-size:]), ()))
        return self._apply_word_rules(self._names.encode(facts))

    def _run_word_rules(self, facts: Facts) -> Facts:
        for condition, assignments in self._word_rules:
            bound = {"it": facts}
            if condition.holds(bound):
                for assign in assignments:
                    facts = assign(facts, bound)
        return facts | sum(copy for fact, copy in self._head_copies if facts & fact)

    def _make_phrase(self, facts: Facts, partial: Partial | None) -> Phrase:
        return Phrase(facts, partial, self._types.get(facts & self._any_type, ""))

    def find_steps(self, phrase: Phrase) -> None:
        """Fill in `as_left` and `as_right`. Most phrases are pruned before this is needed."""
        if phrase.as_left != _NOT_YET_KNOWN:
            return
        facts, left, right = phrase.facts, 0, 0
        if phrase.partial:
            left, right = self._sides[phrase.partial[:3]]
        for banned, name, tests, sides in (
            () if phrase.partial else self._elements[facts & self._tags]
        ):
            if not facts & banned:
                bound = {name: facts}
                for test in tests:
                    if not test(bound):
                        break
                else:
                    left, right = left | sides[0], right | sides[1]
        phrase.as_right, phrase.as_left = right, left

    def _find_links(self, left: Phrase, right: Phrase) -> tuple[Link, ...]:
        self.find_steps(left)
        self.find_steps(right)
        phrases = _matched(left) + _matched(right)
        links = []
        for number in _bits(left.as_left & right.as_right):
            step = self._steps[number]
            bound = dict(zip(step.left + step.right, phrases, strict=True))
            for test in step.conditions:
                if not test(bound):
                    break
            else:
                links.append(
                    self._link(step, self._join(left, right, step.head_is_left, step.label), bound)
                )
        return tuple(links)

    def _link(self, step: Step, facts: Facts, bound: dict[str, Facts]) -> Link:
        rule = step.rule
        if len(bound) < len(step.template):
            partial = Partial(rule, step.template, tuple(bound), tuple(bound.values()))
            return Link(step, self._make(facts, partial))
        for condition, assignments in rule.settings:
            if condition.holds(bound):
                for assign in assignments:
                    facts = assign(facts, bound)
        marks = [mark for c, mark in rule.marks if bound.keys() >= {*mark[1:]} and c.holds(bound)]
        return Link(step, self._make(facts, None), marks)

    def force(self, left: Phrase, right: Phrase, head_is_left: bool, label: str) -> Phrase:
        """The phrase that a link makes although no rule licenses it."""
        return self._make(self._join(left, right, head_is_left, label), None)

    def _join(self, left: Phrase, right: Phrase, head_is_left: bool, label: str) -> Facts:
        if head_is_left:
            head, edge, other, place = left, self._right_edge, right, self._head_last
        else:
            head, edge, other, place = right, self._left_edge, left, self._head_first
        return head.facts & ~(edge | place) | other.facts & edge | self._label_facts(label)

    def _find_label_facts(self, label: str) -> Facts:
        return self._names.encode([f"has {label}", f"has {universal(label)}"])


@lru_cache(maxsize=4)
def get_grammar(source: Source) -> Grammar:
    return Grammar(source)


def _matched(phrase: Phrase) -> tuple[Facts, ...]:
    return phrase.partial.phrases if phrase.partial else (phrase.facts,)


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
