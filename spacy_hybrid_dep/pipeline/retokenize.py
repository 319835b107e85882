# cython: annotation_typing=False
"""Makes a Doc with new tokens, and carries over what the old one was annotated with.

spaCy's own `retokenizer.split` takes quadratic time, and cannot merge in the same pass.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc, Span, SpanGroup

from ..columns import TAGS, read_columns, write_columns
from ..extensions import CONTINUES_WORD, continues_word, drop_values, set_values
from ..strings import read_strings

_ENTITY = ["ENT_IOB", "ENT_TYPE", "ENT_KB_ID", "ENT_ID"]
_INSIDE, _BEGIN = 1, 3
_SPACE = re.compile(r"\s")

Piece = tuple[int, int, str, bool, bool]
"""A token to be: its start and end, its norm or "", and whether it continues a written word and
starts a sentence."""


class Stretch(NamedTuple):
    start: int
    end: int
    is_one_token: bool


def find_stretches(doc: Doc) -> Iterator[Stretch]:
    """Divide the text at every token edge that an annotation depends on."""
    edges = set()
    for span in (*doc.ents, *(span for group in doc.spans.values() for span in group)):
        edges |= {span.start, span.end}
    extended = {key[2] for key in doc.user_data if isinstance(key, tuple) and len(key) == 4}
    is_tagged = np.count_nonzero(read_columns(doc, TAGS), axis=1).tolist()
    merged = set()
    for token in doc:
        if not token.is_space and any(map(str.isspace, token.text)):
            merged.add(token.i)
        if is_tagged[token.i] or token.idx in extended or token.i in merged:
            edges |= {token.i, token.i + 1}
        elif token.is_sent_start:
            edges.add(token.i)
    # A word that was split before is read whole again.
    inner = sorted(i for i in edges if 0 < i < len(doc) and not continues_word(doc[i]))
    for first, after in zip([0, *inner], [*inner, len(doc)], strict=True):
        last = doc[after - 1]
        yield Stretch(doc[first].idx, last.idx + len(last), first in merged)


def is_plain(doc: Doc) -> bool:
    """Is it as a tokenizer leaves it?"""
    columns = read_columns(doc, ["ORTH", "IS_SPACE", "SENT_START", "ENT_IOB", *TAGS])
    columns[:1, 2] = 0
    if doc.user_data or doc.spans or np.count_nonzero(columns[:, 2:]):
        return False
    return not _SPACE.search("".join(read_strings(doc, columns[:, 0][columns[:, 1] == 0])))


def rebuild(old: Doc, text: str, pieces: Sequence[Piece], was_plain: bool) -> Doc:
    """A Doc of the pieces. All of the text that they leave out must be white space."""
    pieces, spaces = _with_white_space(text, pieces)
    new = Doc(old.vocab, words=[text[piece[0] : piece[1]] for piece in pieces], spaces=spaces)
    starts, _, norms, continues, _ = zip(*pieces, strict=True)
    preset = {0} if old[0].is_sent_start else set()
    if not was_plain:
        offsets = old.to_array("IDX")
        preset = set(offsets[old.to_array("SENT_START") == 1].tolist())
        sources = np.searchsorted(offsets, new.to_array("IDX"), side="right") - 1
        if (tags := read_columns(old, TAGS)).any():
            write_columns(new, TAGS, _carry_tags(tags, pieces, sources.tolist()))
        if (entities := read_columns(old, _ENTITY)).any():
            write_columns(new, _ENTITY, _carry_entities(entities, sources))
    columns = np.empty((len(new), 2), dtype=np.uint64)
    columns[:, 0] = np.array(list(map(old.vocab.strings.add, norms)), dtype=np.uint64)
    columns[:, 1] = np.array(_mark_boundaries(preset, text, pieces))
    write_columns(new, ["NORM", "SENT_START"], columns)

    for name, group in old.spans.items():
        spans = [_carry_span(span, new, starts) for span in group]
        new.spans[name] = SpanGroup(new, name=group.name, attrs=group.attrs, spans=spans)
    new.tensor = carry_tensor(old.tensor, old, new)
    new.cats, new.sentiment = old.cats, old.sentiment
    new.user_hooks, new.user_span_hooks = old.user_hooks, old.user_span_hooks
    new.user_token_hooks = old.user_token_hooks
    new._context = old._context  # How `as_tuples` finds each Doc's context again.
    new.user_data = dict(old.user_data)
    drop_values(new, [CONTINUES_WORD])
    set_values(new, CONTINUES_WORD, [(start, True) for start in compress(starts, continues)])
    return new


def carry_tensor(tensor: np.ndarray, old: Doc, new: Doc) -> np.ndarray:
    """Each new token gets the row of the old token that it starts in."""
    if not tensor.size or len(tensor) != len(old):
        return tensor
    return tensor[np.searchsorted(old.to_array("IDX"), new.to_array("IDX"), side="right") - 1]


def _with_white_space(text: str, pieces: Sequence[Piece]) -> tuple[list[Piece], list[bool]]:
    """As spaCy has it: one space may trail a token, and any more is a token itself."""
    tokens, spaces, position = [], [], 0
    for piece in pieces:
        if position < piece[0]:
            tokens.append((position, piece[0], "", False, False))
            spaces.append(False)
        has_space = text[piece[1] : piece[1] + 1] == " "
        tokens.append(piece)
        spaces.append(has_space)
        position = piece[1] + has_space
    if position < len(text):
        tokens.append((position, len(text), "", False, False))
        spaces.append(False)
    return tokens, spaces


def _carry_tags(old: np.ndarray, pieces: Sequence[Piece], sources: Sequence[int]) -> np.ndarray:
    """A split token's tags go to its longest piece, and not to a clitic."""
    by_length = sorted(range(len(pieces)), key=lambda i: pieces[i][1] - pieces[i][0])
    heir_of = {sources[i]: i for i in by_length}
    tags = np.zeros((len(pieces), len(TAGS)), dtype=np.uint64)
    tags[list(heir_of.values())] = old[list(heir_of)]
    return tags


def _carry_entities(old: np.ndarray, sources: np.ndarray) -> np.ndarray:
    entities = old[sources]
    is_later_piece = np.diff(sources, prepend=-1) == 0
    entities[is_later_piece & (entities[:, 0] == _BEGIN), 0] = _INSIDE
    return entities


def _mark_boundaries(preset: set[int], text: str, pieces: Sequence[Piece]) -> list[int]:
    """SENT_START of each piece. A boundary that was set on white space stays there."""
    flags = []
    started_on_space = False
    for start, end, _, _, starts_sentence in pieces:
        is_start = start in preset or (starts_sentence and not started_on_space)
        started_on_space = is_start and text[start:end].isspace()
        flags.append(1 if is_start else -1)
    return flags


def _carry_span(span: Span, new: Doc, starts: Sequence[int]) -> Span:
    first = bisect_right(starts, span.start_char) - 1
    after = bisect_left(starts, span.end_char) if len(span) else first
    return Span(new, first, after, label=span.label, kb_id=span.kb_id, span_id=span.id)
