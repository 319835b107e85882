"""Grammar files to syntax trees, and errors that point into them."""

import difflib
import re
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from .source import BUILT_IN, GrammarError, Source, built_in_source

LANGUAGE_VERSION = 1


class Statement(NamedTuple):
    file: str
    tree: Tree

    def error(self, where: Token | Tree, problem: str) -> GrammarError:
        place: Any = where.meta if isinstance(where, Tree) else where
        return GrammarError(f"{self.file}, line {place.line}, column {place.column}: {problem}")

    def known(self, name: Token, choices: Collection[str], kind: str) -> str:
        """The name, if it is one of the choices."""
        if name in choices:
            return str(name)
        by_lower = {choice.lower(): choice for choice in choices}
        close = difflib.get_close_matches(name.lower(), by_lower, n=1)
        hint = f": did you mean '{by_lower[close[0]]}'?" if close else ""
        if not close and 0 < len(choices) <= 12:
            hint = f": choose from {', '.join(sorted(choices))}"
        raise self.error(name, f"unknown {kind} '{name}'{hint}")


def read_statements(source: Source) -> Iterator[Statement]:
    """The statements of a file, after those of the grammar that it extends."""
    try:
        tree = _parser().parse(source.text)
    except UnexpectedInput as error:
        place = f"{source.name}, line {error.line}, column {error.column}"
        raise GrammarError(f"{place}: {_describe(error)}") from None
    for statement in (Statement(source.name, child) for child in subtrees(tree)):
        first = children(statement.tree)[0]
        if statement.tree.data == "version":
            if float(first) > LANGUAGE_VERSION:
                problem = f"version {first} is newer than this release reads ({LANGUAGE_VERSION})"
                raise statement.error(first, f"{problem}: upgrade spacy-hybrid-dep")
        elif statement.tree.data == "extends":
            yield from read_statements(built_in_source(statement.known(first, BUILT_IN, "grammar")))
        else:
            yield statement


def children(tree: Tree) -> list[Any]:
    return tree.children


def subtrees(tree: Tree, kind: str | None = None) -> list[Tree]:
    return [c for c in tree.children if isinstance(c, Tree) and kind in (None, c.data)]


def unquote(string: Token) -> str:
    return re.sub(r"\\(.)", r"\1", string[1:-1])


@cache
def _parser() -> Lark:
    syntax = Path(__file__).with_name("syntax.lark").read_text(encoding="utf-8")
    return Lark(syntax, parser="lalr", propagate_positions=True)


def _describe(error: UnexpectedInput) -> str:
    if isinstance(error, UnexpectedCharacters):
        return "this quote is never closed" if error.char == '"' else f"unexpected '{error.char}'"
    assert isinstance(error, UnexpectedToken)
    words = {"NAME": "a name", "NUMBER": "a number", "STRING": "a quoted text"}
    words |= {"ARROW": "an arrow such as -obj->", "$END": "the end of the file"}
    expected = sorted(
        words.get(name) or f"'{_parser().get_terminal(name).pattern.value}'"
        for name in error.accepts or error.expected
    )
    found = words["$END"] if error.token.type == "$END" else f"'{error.token[:30].strip()}'"
    return f"expected {' or '.join(expected)}, found {' '.join(found.split())}"
