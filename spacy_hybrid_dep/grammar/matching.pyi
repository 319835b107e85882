from collections.abc import Iterable

from .program import Heading, Program
from .vocabulary import Facts

class Phrase:
    """All that rules can see of a phrase."""

    type: str
    partial: int
    """Not 0 if it is the phrases matched so far, of a template that has more."""

class Rule:
    heading: Heading
    name: str
    def strength(self, distance: int) -> float:
        """The probability of a link of this rule between words so far apart."""

class Step:
    rule: Rule
    head_is_left: bool
    label: str
    relation: str
    """The label without its subtype."""

class Link:
    """One way of joining two phrases."""

    step: Step
    result: Phrase

class Matcher:
    rules: list[Rule]
    steps: list[Step]
    root: Phrase
    def __init__(self, program: Program) -> None: ...
    def encode(self, facts: Iterable[str]) -> Facts:
        """Facts that the grammar never asks about are left out."""
    def run_word_rules(self, facts: Facts) -> Facts: ...
    def phrase(self, facts: Facts) -> Phrase: ...
    def links(self, left: Phrase, right: Phrase) -> list[Link]: ...
    def force(self, left: Phrase, right: Phrase, head_is_left: bool, label: str) -> Phrase:
        """The phrase that a link makes although no rule licenses it."""
