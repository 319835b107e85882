"""From a grammar's statements to its rules."""

from lark import Token

from . import vocabulary
from .conditions import Compiler, Names
from .predicates import ALWAYS, Assignment, has_any
from .program import Program
from .rules import compile_rule
from .source import Source
from .syntax import Statement, children, read_statements


def compile_grammar(source: Source) -> Program:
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
    plans = [compile_rule(rule, names) for rule in rules.values()]
    of_heads = [fact for fact in names.bits if fact.startswith("head.")]
    copies = [
        (has_any("it", names.mention([fact.removeprefix("head.")])), names.bits[fact])
        for fact in of_heads
    ]
    names.mention(f"{kind}={value}" for kind in ("pos", "type") for value in names.features[kind])
    names.mention([vocabulary.HEAD_FIRST, vocabulary.HEAD_LAST])
    return Program(
        facts=list(names.bits),
        spellings=[(*spelling, spelling.fact) for spelling in sorted(names.spellings)],
        word_rules=[*word_rules, (ALWAYS, [Assignment(0, copies)])],
        rules=plans,
    )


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
