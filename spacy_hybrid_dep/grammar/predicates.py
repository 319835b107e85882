"""Tests of phrases, and their boolean algebra.

Most tests come down to masks of facts, and masks merge. That keeps a class such as
"NOUN or X, with no case or cc" to two operations, which matters: these run for every new phrase.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .vocabulary import Facts

Bound = Mapping[str, Facts]
"""Phrases by their names in the template, in text order. An absent optional one is missing."""


class Mask(NamedTuple):
    name: str
    facts: Facts
    wants_any: bool
    """Otherwise the phrase must have none of them."""


class Condition(NamedTuple):
    holds: Callable[[Bound], object]
    names: frozenset[str]
    """The phrases that it looks at."""
    mask: Mask | None = None
    """Set if the test is no more than this."""
    conjuncts: tuple["Condition", ...] = ()
    """Set if the test is that all of these hold."""


def masked(name: str, facts: Facts, wants_any: bool = True) -> Condition:
    def has_any(bound: Bound) -> object:
        return bound.get(name, 0) & facts

    def has_none(bound: Bound) -> object:
        return not bound.get(name, 0) & facts

    holds = has_any if wants_any else has_none
    return Condition(holds, frozenset([name]), Mask(name, facts, wants_any))


def opposite(condition: Condition) -> Condition:
    if condition.mask:
        name, facts, wants_any = condition.mask
        return masked(name, facts, not wants_any)
    test = condition.holds
    return Condition(lambda bound: not test(bound), condition.names)


def every(parts: Sequence[Condition]) -> Condition:
    merged = _merge([c for part in parts for c in part.conjuncts or [part]], wants_any=False)
    tests = [part.holds for part in merged]

    def holds(bound: Bound) -> bool:
        for test in tests:  # noqa: SIM110 (twice as fast as all())
            if not test(bound):
                return False
        return True

    return merged[0] if len(merged) == 1 else Condition(holds, _names(merged), None, tuple(merged))


def either(parts: Sequence[Condition]) -> Condition:
    merged = _merge(parts, wants_any=True)
    tests = [part.holds for part in merged]

    def holds(bound: Bound) -> bool:
        for test in tests:  # noqa: SIM110
            if test(bound):
                return True
        return False

    return merged[0] if len(merged) == 1 else Condition(holds, _names(merged))


def _merge(parts: Sequence[Condition], wants_any: bool) -> list[Condition]:
    """Masks of one kind on one phrase become one. Masks come first, being quickest."""
    united: defaultdict[str, Facts] = defaultdict(int)
    rest = []
    for part in parts:
        if part.mask and part.mask.wants_any == wants_any:
            united[part.mask.name] |= part.mask.facts
        else:
            rest.append(part)
    masks = [masked(name, facts, wants_any) for name, facts in united.items()]
    return masks + sorted(rest, key=lambda part: not part.mask)


def _names(parts: Sequence[Condition]) -> frozenset[str]:
    return frozenset().union(*(part.names for part in parts))
