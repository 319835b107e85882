# cython: annotation_typing=False
"""The extensions. Their values are plain data in `doc.user_data`, so Docs serialise."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span, Token

ANALYSIS = "analysis"
CONTINUES_WORD = "continues_word"
READINGS = "readings"
RULE = "rule"
# Stored like token extensions, but read through `_.relations` and `_.pieces`.
ROLES = "hybrid_dep_roles"
PIECES = "hybrid_dep_pieces"
TREEBANK_TAGS = "hybrid_dep_treebank_tags"
"""Where scheme="ud" changed them: the POS and features before, and the POS after."""
PHRASES = "phrases"
"""The key in `doc.spans`."""


class Relation(NamedTuple):
    role: str
    source: Token
    target: Token


def set_value(doc: Doc, offset: int, name: str, value: Any) -> None:
    """As `token._.set`, for the token at a character offset, but several times faster."""
    doc.user_data[_key(name, offset)] = value


def set_values(doc: Doc, name: str, values: Iterable[tuple[int, Any]]) -> None:
    """By character offset. Those that are None are left out."""
    data: dict[Any, Any] = doc.user_data
    data.update({("._.", name, at, None): value for at, value in values if value is not None})


def get_values(doc: Doc, name: str) -> list[Any]:
    """For each token."""
    data: dict[Any, Any] = doc.user_data
    return [data.get(("._.", name, at, None)) for at in doc.to_array("IDX").tolist()]


def get_value(token: Token, name: str) -> Any:
    return token.doc.user_data.get(_key(name, token.idx))


def drop_values(doc: Doc, names: Collection[str]) -> None:
    for key in list(doc.user_data):
        if isinstance(key, tuple) and len(key) == 4 and key[1] in names and key[3] is None:
            del doc.user_data[key]


def _key(name: str, offset: int) -> Any:
    return "._.", name, offset, None


def continues_word(token: Token) -> bool:
    return bool(get_value(token, CONTINUES_WORD))


def get_written_word(token: Token) -> Span:
    doc, start, end = token.doc, token.i, token.i + 1
    while start and continues_word(doc[start]):
        start -= 1
    while end < len(doc) and continues_word(doc[end]):
        end += 1
    return doc[start:end]


def get_relations(tokens: Doc | Span) -> list[Relation]:
    doc = tokens[:].doc
    relations = []
    for source in tokens:
        for role, distance in get_value(source, ROLES) or ():
            offset = source.idx + distance
            if 0 <= offset < doc[-1].idx + len(doc[-1]):
                target = doc[bisect_right(doc, offset, key=lambda token: token.idx) - 1]
                relations.append(Relation(role, source, target))
    return relations


def get_pieces(span: Span) -> int:
    return get_value(span.root, PIECES) or 1


def get_phrases(tokens: Doc | Span) -> list[Span]:
    """Those inside the tokens, each before the ones it contains."""
    span = tokens[:]
    group = span.doc.spans.get(PHRASES, ())
    first = bisect_right(group, span.start - 1, key=lambda phrase: phrase.start)
    after = bisect_right(group, span.end - 1, key=lambda phrase: phrase.start)
    return [phrase for i in range(first, after) if (phrase := group[i]).end <= span.end]


def nest_phrases(tokens: Doc | Span) -> Iterator[tuple[list[str], Token, int]]:
    """Each word, after the labels of the phrases that it opens and before how many it closes."""
    opening: defaultdict[int, list[str]] = defaultdict(list)
    closing: Counter[int] = Counter()
    for phrase in get_phrases(tokens):
        opening[phrase.start].append(phrase.label_)
        closing[phrase.end - 1] += 1
    return ((opening[token.i], token, closing[token.i]) for token in tokens if not token.is_space)


def get_brackets(tokens: Doc | Span) -> str:
    # The treebank convention, so that the brackets of the text are not taken for the tree's.
    escapes = {ord("("): "-LRB-", ord(")"): "-RRB-"}
    return " ".join(
        "".join(f"({label} " for label in labels) + token.text.translate(escapes) + ")" * ends
        for labels, token, ends in nest_phrases(tokens)
    )


def _register(kind: Any, name: str, **how: Any) -> None:
    if not kind.has_extension(name):
        kind.set_extension(name, **how)


_register(Token, ANALYSIS, default=None)
_register(Token, CONTINUES_WORD, default=False)
_register(Token, READINGS, default=None)
_register(Token, RULE, default=None)
_register(Token, "written_word", getter=get_written_word)
_register(Span, "pieces", getter=get_pieces)
for _kind in (Doc, Span):
    _register(_kind, "relations", getter=get_relations)
    _register(_kind, "brackets", getter=get_brackets)
