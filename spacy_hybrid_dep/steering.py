"""Hard constraints on a Doc. They are kept by character offsets, so they outlast retokenising."""

from collections.abc import Iterator
from typing import NamedTuple

from spacy.tokens import Doc, Span, Token

_KEY = "spacy_hybrid_dep.constraints.v1"


class Wish(NamedTuple):
    kind: str
    """"require", "forbid" or "together"."""
    start: int
    end: int
    head_start: int | None = None
    head_end: int | None = None
    label: str | None = None

    @property
    def extent(self) -> tuple[int, int]:
        """The characters that must fall in one sentence."""
        if self.kind != "require" or self.head_start is None or self.head_end is None:
            return self.start, self.end
        return min(self.start, self.head_start), max(self.end, self.head_end)


def require(token: Token, *, head: Token | None = None, label: str | None = None) -> None:
    """In every later parse of the Doc, the token has this head, this label, or both.

    `label="ROOT"`, or the token as its own head, makes it the root.
    """
    _add_arc("require", token, head, label)


def forbid(token: Token, *, head: Token | None = None, label: str | None = None) -> None:
    """In no later parse of the Doc has the token this head, this label, or the two together."""
    _add_arc("forbid", token, head, label)


def keep_together(span: Span) -> None:
    """In every later parse of the Doc, exactly one word of the span has its head outside it."""
    _add(span.doc, Wish("together", span.start_char, span.end_char))


def clear_constraints(doc: Doc) -> None:
    doc.user_data.pop(_KEY, None)


def read_wishes(doc: Doc, keep_entities: bool = False) -> Iterator[Wish]:
    yield from (Wish(*stored) for stored in doc.user_data.get(_KEY, ()))
    for entity in doc.ents if keep_entities else ():
        yield Wish("together", entity.start_char, entity.end_char)


def _add_arc(kind: str, token: Token, head: Token | None, label: str | None) -> None:
    if head is None and not label:
        raise ValueError(f"{kind}() needs a head, a label, or both")
    if head is not None and head.doc is not token.doc:
        raise ValueError(f"'{token}' and its head '{head}' are in different Docs")
    start, end = (None, None) if head is None else (head.idx, head.idx + len(head))
    _add(token.doc, Wish(kind, token.idx, token.idx + len(token), start, end, label))


def _add(doc: Doc, wish: Wish) -> None:
    doc.user_data[_KEY] = [*doc.user_data.get(_KEY, ()), list(wish)]
