"""From a grammar's statements to its rules."""

from typing import NamedTuple

from lark import Token

from . import vocabulary
from .conditions import Assignment, Compiler, Names
from .predicates import Condition
from .rules import Rule, compile_rule
from .syntax import Source, Statement, children, read_statements


class Compiled(NamedTuple):
    names: Names
    word_rules: list[tuple[Condition, list[Assignment]]]
    rules: list[Rule]


def compile_grammar(source: Source) -> Compiled:
    """Declarations are read first, so that what a file adds to a class reaches all its uses."""
    names = Names()
    words: list[Statement] = []
    rules: dict[str, Statement] = {}
    for statement in read_statements(source):
        kind, (first, *rest) = statement.tree.data, children(statement.tree)
        if kind == "word":
            words.append(statement)
        elif kind == "rule":
            if first in rules and rules[first].file == statement.file:
                raise statement.error(first, f"there is a rule '{first}' already")
            rules[str(first)] = statement
        elif kind == "remove":
            for name in (first, *rest):
                del rules[statement.known(name, rules, "rule")]
        elif kind == "class_":
            _declare_class(names, statement, first, adds=rest[0] == "+=")
        elif kind == "feature":
            if first in ("pos", "type", "form", "lemma"):
                raise statement.error(first, f"the name '{first}' is taken")
            names.features.setdefault(str(first), set()).update(map(str, rest))
        else:
            for name in rest:
                _declare(names, statement, str(children(first)[0]), name)

    for definition, *_ in names.classes.values():
        # Mistakes in a class that no rule uses are mistakes all the same.
        Compiler(names, definition, ["it"]).membership("it", [children(definition.tree)[0]])
    word_rules = []
    for statement in words:
        compiler, (condition, *changes) = (
            Compiler(names, statement, ["it"]),
            children(statement.tree),
        )
        word_rules.append((compiler.condition(condition), list(map(compiler.assignment, changes))))
    return Compiled(names, word_rules, [compile_rule(rule, names) for rule in rules.values()])


def _declare_class(names: Names, statement: Statement, name: Token, *, adds: bool) -> None:
    if adds:
        names.classes[statement.known(name, names.classes, "class")].append(statement)
        return
    is_repeated = name in names.classes and names.classes[name][0].file == statement.file
    if is_repeated or name in names.features["pos"] | names.features["type"]:
        raise statement.error(name, f"the name '{name}' is taken")
    names.classes[str(name)] = [statement]


def _declare(names: Names, statement: Statement, kind: str, name: Token) -> None:
    declared, taken = {
        "type": (names.features["type"], {*names.classes, *names.features["pos"]}),
        "role": (names.roles, set()),
        "attribute": (names.attributes, {*vocabulary.POSITION_FLAGS, *vocabulary.COMPOSITE_FLAGS}),
    }[kind]
    if name in taken:
        raise statement.error(name, f"the name '{name}' is taken")
    declared.add(str(name))
