"""Tests of phrases as plain data, and their boolean algebra. `matching.pyx` runs them.

Most tests come down to masks of facts, and masks merge. That keeps a class such as
"NOUN or X, with no case or cc" to two operations, which matters: these run for every phrase.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .vocabulary import Facts

_OPPOSITES = {"any": "none", "every": "either", "before": "not before"}
_OPPOSITES |= {other: one for one, other in _OPPOSITES.items()}


class Condition(NamedTuple):
    kind: str
    names: tuple[str, ...]
    """The phrases that it looks at. An optional one that is absent has no facts."""
    facts: Facts = 0
    """For the kinds "any" and "none"."""
    parts: tuple["Condition", ...] = ()
    """For the kinds "every" and "either"."""


class Assignment(NamedTuple):
    cleared: Facts
    additions: Sequence[tuple[Condition, Facts]]


Setting = tuple[Condition, list[Assignment]]
ALWAYS = Condition("every", ())


def has_any(name: str, facts: Facts) -> Condition:
    return Condition("any", (name,), facts)


def opposite(condition: Condition) -> Condition:
    parts = tuple(map(opposite, condition.parts))
    return condition._replace(kind=_OPPOSITES[condition.kind], parts=parts)


def every(parts: Sequence[Condition]) -> Condition:
    return _combine("every", "none", parts)


def either(parts: Sequence[Condition]) -> Condition:
    return _combine("either", "any", parts)


def _combine(kind: str, merging: str, parts: Sequence[Condition]) -> Condition:
    """Masks of the `merging` kind on one phrase become one. Masks come first, being quickest."""
    united: defaultdict[str, Facts] = defaultdict(int)
    rest = []
    for part in (inner for p in parts for inner in (p.parts if p.kind == kind else [p])):
        if part.kind == merging:
            united[part.names[0]] |= part.facts
        else:
            rest.append(part)
    merged = [Condition(merging, (name,), facts) for name, facts in united.items()]
    merged += sorted(rest, key=lambda part: bool(part.parts))
    names = tuple(sorted({name for part in parts for name in part.names}))
    return merged[0] if len(merged) == 1 else Condition(kind, names, 0, tuple(merged))
