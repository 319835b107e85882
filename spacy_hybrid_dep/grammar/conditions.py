"""Conditions and assignments, from syntax trees to tests of facts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lark import Token, Tree

from ..morphology.normalise import fold
from ..universal import LABELS, POS_TAGS
from . import vocabulary
from .predicates import ALWAYS, Assignment, Condition, either, every, has_any, opposite
from .syntax import Statement, children, unquote
from .vocabulary import Facts

DEEPEST_NESTING = 40
LARGEST_CONDITION = 5000


class Spelling(NamedTuple):
    """A test of a word's form or lemma. Its outcome is one of the word's facts."""

    attribute: str
    operator: str
    words: tuple[str, ...]

    @property
    def fact(self) -> str:
        return " ".join((self.attribute, self.operator, *self.words))


def _words(names: str) -> set[str]:
    return set(names.split())


@dataclass
class Names:
    """What a grammar has declared, and what its conditions have asked about."""

    features: dict[str, set[str]] = field(
        default_factory=lambda: (
            {name: _words(v) for name, v in vocabulary.FEATURES.items()}
            | {"pos": {*POS_TAGS, vocabulary.ROOT_POS}, "type": set()}
        )
    )
    attributes: set[str] = field(default_factory=set)
    roles: set[str] = field(default_factory=lambda: _words(vocabulary.ROLES))
    classes: dict[str, list[Statement]] = field(default_factory=dict)
    spellings: set[Spelling] = field(default_factory=set)
    bits: dict[str, Facts] = field(default_factory=dict)
    """Only facts that the grammar mentions have one: others would just keep equal phrases apart."""

    def mention(self, facts: Iterable[str]) -> Facts:
        return sum(self.bits.setdefault(fact, 1 << len(self.bits)) for fact in sorted(set(facts)))


class Compiler:
    """Compiles the conditions of one statement, in which `variables` name the phrases."""

    def __init__(self, names: Names, statement: Statement, variables: Sequence[str]) -> None:
        self._names, self._statement, self._variables = names, statement, variables
        self._subject = "it"
        """In the body of a class, the phrase that `it` stands for."""
        self._open_classes: list[str] = []
        self._depth = self._size = 0

    def condition(self, tree: Tree) -> Condition:
        self._depth, self._size = self._depth + 1, self._size + 1
        if self._depth > DEEPEST_NESTING:
            raise self._statement.error(tree, f"nested more than {DEEPEST_NESTING} deep")
        if self._size > LARGEST_CONDITION:
            problem = f"more than {LARGEST_CONDITION} tests, once classes are written out"
            raise self._statement.error(tree, problem)
        condition = getattr(self, f"_{tree.data}")(*children(tree))
        self._depth -= 1
        return condition

    def membership(self, variable: str, choices: Iterable[Token]) -> Condition:
        """The phrase is of one of these classes, tags or types, or is one of these words."""
        return either([self._member(variable, choice) for choice in choices])

    def _member(self, variable: str, choice: Token) -> Condition:
        if choice.type == "STRING":
            return self._test_spelling(variable, "form", "in", choice)
        tags, types = self._names.features["pos"], self._names.features["type"]
        name = self._statement.known(choice, {*tags, *types, *self._names.classes}, "class")
        if name in tags:
            return self._any_fact(variable, [f"pos={name}"])
        if name in types:
            return self._any_fact(variable, [f"type={name}"])
        if name in self._open_classes:
            raise self._statement.error(choice, f"the class '{name}' is defined by itself")
        outer = self._statement, self._variables, self._subject
        self._open_classes.append(name)
        parts = []
        for definition in self._names.classes[name]:
            self._statement, self._variables, self._subject = definition, ["it"], variable
            parts.append(self.condition(children(definition.tree)[2]))
        self._open_classes.pop()
        self._statement, self._variables, self._subject = outer
        return either(parts)

    def variable(self, name: Token) -> str:
        known = self._statement.known(name, self._variables, "phrase")
        return self._subject if known == "it" else known

    def _any_fact(self, variable: str, facts: Iterable[str]) -> Condition:
        return has_any(variable, self._names.mention(facts))

    def _any(self, *parts: Tree) -> Condition:
        return either([self.condition(part) for part in parts])

    def _all(self, *parts: Tree) -> Condition:
        return every([self.condition(part) for part in parts])

    def _negate(self, part: Tree) -> Condition:
        return opposite(self.condition(part))

    def _it_is(self, names: Tree) -> Condition:
        if "it" not in self._variables:
            raise self._statement.error(names, "say which phrase, as in 'noun is NOUN'")
        return self.membership(self._subject, children(names))

    def _is_a(self, name: Token, names: Tree) -> Condition:
        return self.membership(self.variable(name), children(names))

    def _has(self, name: Token, *labels: Tree) -> Condition:
        for label in labels:
            self._statement.known(children(label)[0], LABELS, "label")
        facts = [f"has {':'.join(children(label))}" for label in labels]
        return self._any_fact(self.variable(name), facts)

    def _before(self, first: Token, second: Token) -> Condition:
        return Condition("before", (self.variable(first), self.variable(second)))

    def _agree(self, first: Token, second: Token, *features: Token) -> Condition:
        a, b = self.variable(first), self.variable(second)
        parts = []
        for values in (self._values("", feature) for feature in features):
            # A feature that one of them lacks is no clash.
            lacking = [opposite(has_any(name, sum(values.values()))) for name in (a, b)]
            parts.append(either([*lacking, _share_a_value(a, values, b, values)]))
        return every(parts)

    def _flag(self, reference: Tree) -> Condition:
        variable, prefix, name = self._reference(reference)
        flags = {*vocabulary.POSITION_FLAGS, *vocabulary.COMPOSITE_FLAGS, *self._names.attributes}
        if name in self._names.features:
            raise self._statement.error(name, f"'{name}' is a feature: give it a value with =")
        flag = self._statement.known(name, self._names.attributes if prefix else flags, "attribute")
        parts = vocabulary.COMPOSITE_FLAGS.get(flag, [prefix + flag])
        return every([self._any_fact(variable, [part]) for part in parts])

    def _has_value(self, reference: Tree, operator: Token, names: Tree) -> Condition:
        variable, prefix, feature = self._reference(reference)
        facts = [prefix + self._value(feature, value) for value in children(names)]
        condition = self._any_fact(variable, facts)
        return condition if operator == "=" else opposite(condition)

    def _same_value(self, left: Tree, operator: Token, right: Tree) -> Condition:
        condition = _share_a_value(*self._read(left), *self._read(right))
        return condition if operator == "=" else opposite(condition)

    def _spelt(self, reference: Tree, operator: Token, string: Token) -> Condition:
        variable, _, name = self._reference(reference)
        attribute = self._statement.known(name, ("form", "lemma"), "spelling")
        return self._test_spelling(variable, attribute, str(operator), string)

    def _test_spelling(self, variable: str, attribute: str, how: str, string: Token) -> Condition:
        words = tuple(filter(None, map(fold, unquote(string).split())))
        if not words:
            raise self._statement.error(string, "there is no word between these quotes")
        spelling = Spelling(attribute, how, words)
        self._names.spellings.add(spelling)
        return self._any_fact(variable, [spelling.fact])

    def _reference(self, reference: Tree) -> tuple[str, str, Token]:
        """`a.Case` is the phrase's, which rules may change; `a.head.Case` is its head word's."""
        name, *middle, last = children(reference)
        prefix = self._statement.known(middle[0], ["head"], "part") + "." if middle else ""
        return self.variable(name), prefix, last

    def _feature(self, feature: Token) -> str:
        if feature in ("form", "lemma"):
            raise self._statement.error(feature, f'write {feature} in "…", with the words quoted')
        return self._statement.known(feature, self._names.features, "feature")

    def _value(self, feature: Token, value: Token) -> str:
        values = self._names.features[self._feature(feature)]
        return f"{feature}={self._statement.known(value, values, f'value of {feature}')}"

    def _values(self, prefix: str, feature: Token) -> dict[str, Facts]:
        values = sorted(self._names.features[self._feature(feature)])
        return {value: self._names.mention([f"{prefix}{feature}={value}"]) for value in values}

    def _read(self, reference: Tree) -> tuple[str, dict[str, Facts]]:
        variable, prefix, feature = self._reference(reference)
        return variable, self._values(prefix, feature)

    def assignment(self, tree: Tree) -> Assignment:
        name, *value = children(tree)
        if not value:
            flag = self._statement.known(name, self._names.attributes, "attribute")
            old = self._names.mention([flag])
            new = old if tree.data == "raise_flag" else 0
            return Assignment(old, [(ALWAYS, new)])
        if self._feature(name) == "pos":
            raise self._statement.error(
                name, "a rule cannot change pos: set a type or an attribute"
            )
        targets = self._values("", name)
        old = sum(targets.values())
        if tree.data == "give_value":
            new = self._names.mention([self._value(name, value[0])])
            return Assignment(old, [(ALWAYS, new)])
        source, values = self._read(value[0])
        shared = [value for value in values if value in targets]
        return Assignment(old, [(has_any(source, values[v]), targets[v]) for v in shared])


def _share_a_value(a: str, ones: dict[str, Facts], b: str, others: dict[str, Facts]) -> Condition:
    pairs = [every([has_any(a, ones[v]), has_any(b, others[v])]) for v in ones if v in others]
    return either(pairs) if pairs else Condition("either", tuple(sorted({a, b})))
