"""A compiled grammar as plain data, which the cache holds for the built-in one."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..caching import cache_path, write_atomically
from .predicates import Condition, Setting
from .source import BUILT_IN, Source, built_in_source

LONGEST_TEMPLATE = 6

Template = tuple[str, ...]
"""The names of the phrases, in one of the orders that a rule allows."""


class Mark(NamedTuple):
    role: str
    source: str
    target: str


class Heading(NamedTuple):
    name: str
    file: str
    line: int
    column: int
    offset: int
    priority: float
    """In percent, how often the rule is right when it could join neighbouring words."""
    decay: float
    """How fast the odds fall as the words are further apart."""
    examples: list[str]


class Plan(NamedTuple):
    """A step that joins the phrases `left` to the phrases `right`, by one link."""

    template: Template
    left: Template
    right: Template
    head_is_left: bool
    label: str
    condition: Condition
    """The rule's conditions between phrases, of which this step has all."""


class RulePlan(NamedTuple):
    heading: Heading
    elements: dict[str, Condition]
    """What each phrase must be, taken alone."""
    marks: list[tuple[Condition, Mark]]
    settings: list[Setting]
    steps: list[Plan]


class Program(NamedTuple):
    """Read back from the cache, the tuples inside it are lists: unpack them by position."""

    facts: list[str]
    """By their bits."""
    spellings: Sequence[tuple[str, str, Sequence[str], str]]
    """Tests of a form or a lemma: which of those, the operator, the words, and the fact."""
    word_rules: list[Setting]
    rules: list[RulePlan]


def read_program(source: Source) -> Program:
    if source not in map(built_in_source, BUILT_IN):
        return _compile(source)
    digest = hashlib.sha256(source.text.encode("utf-8"))
    for compiler_file in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(compiler_file.read_bytes())
    cached = cache_path(f"{source.name}-{digest.hexdigest()[:12]}.json")
    with suppress(OSError):
        checksum, _, content = cached.read_bytes().partition(b"\n")
        if checksum == _checksum(content):
            return Program(*json.loads(content))
    program = _compile(source)
    content = json.dumps(program).encode("ascii")
    with suppress(OSError):  # The lexicon warns of a cache that cannot be written.
        write_atomically(cached, _checksum(content) + b"\n" + content)
    return program


def _compile(source: Source) -> Program:
    from .compiler import compile_grammar  # Lark is slow to import.

    return compile_grammar(source)


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode("ascii")
