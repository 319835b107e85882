"""`doc.noun_chunks`: a noun with its owner, adjectives, numbers and demonstrative."""

from collections.abc import Iterator
from itertools import groupby

from spacy.errors import Errors
from spacy.tokens import Doc, Span, Token

from ..universal import universal

_HEADS = ("NOUN", "PROPN", "PRON", "X")
_INSIDE = ("amod", "compound", "det", "flat", "nmod", "nummod")
_NOT_NOMINAL = ("case", "cc", "fixed", "mark", "punct", "aux", "advmod")


def find_noun_chunks(tokens: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """Chunks do not nest, so one ends before any preposition, clause or conjunction."""
    span = tokens[:]
    doc = span.doc
    if len(doc) and not doc.has_annotation("DEP"):
        raise ValueError(Errors.E029)
    label = doc.vocab.strings.add("NP")
    words = [token for token in span if not token.is_space]
    tops = _find_tops(words)
    for top, run in groupby(words, key=lambda token: tops[token.i]):
        chunk = list(run)
        is_nominal = any(token.pos_ in _HEADS for token in chunk)
        if is_nominal and universal(doc[top].dep_) not in _NOT_NOMINAL:
            yield chunk[0].i, chunk[-1].i + 1, label


def _find_tops(words: list[Token]) -> dict[int, int]:
    """For each word, the highest one that it is chained to from inside a chunk."""
    tops: dict[int, int] = {}
    for word in words:
        chain = [word]
        while chain[-1].i not in tops and _is_inside(chain[-1]):
            chain.append(chain[-1].head)
        top = tops.get(chain[-1].i, chain[-1].i)
        tops.update((token.i, top) for token in chain)
    return tops


def _is_inside(token: Token) -> bool:
    return (
        universal(token.dep_) in _INSIDE
        and token.head.pos_ in (*_HEADS, "NUM", "ADJ")
        and not any(universal(child.dep_) in ("case", "cc", "mark") for child in token.lefts)
    )
