# cython: annotation_typing=False
"""The segmenter's work on either side of its network: from a Doc to words, and on to tokens."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from spacy.tokens import Doc

from ..columns import read_text
from ..morphology.normalise import clean, is_arabic
from ..morphology.segmentation import Segments
from ..morphology.sentences import find_sentence_starts
from ..morphology.tokens import find_tokens
from ..steering import read_wishes
from .retokenize import Piece, find_stretches, is_plain


class Draft(NamedTuple):
    """A Doc's text in sentences of written words, with clitics not yet split."""

    text: str
    sentences: list[list[str]]
    offsets: list[int]
    """Of each word, through all the sentences."""
    is_plain: bool


def make_draft(doc: Doc) -> Draft:
    text, plain = read_text(doc), is_plain(doc)
    spans: list[tuple[int, int]] = []
    stretches = [(0, len(text), False)] if plain else find_stretches(doc)
    for start, end, is_one_token in stretches if text.strip() else ():
        spans += [(start, end)] if is_one_token else find_tokens(text, start, end)
    words = [text[start:end] for start, end in spans]
    starts = find_sentence_starts(text, spans)
    if not plain:
        starts = _settle_starts(doc, spans, starts)
    edges = [i for i, is_start in enumerate(starts) if is_start or i == 0]
    sentences = [words[a:b] for a, b in pairwise([*edges, len(spans)])]
    return Draft(text, sentences, [start for start, _ in spans], plain)


def _settle_starts(doc: Doc, spans: Sequence[tuple[int, int]], found: list[bool]) -> list[bool]:
    """Boundaries set on the Doc overrule those found, and entities and constraints are not cut."""
    held = {i for wish in read_wishes(doc, True) for i in range(wish.extent[0] + 1, wish.extent[1])}
    if not held and not doc.to_array("SENT_START")[1:].any():
        return found
    offsets = doc.to_array("IDX").tolist()
    settled = []
    previous = -1
    for (start, _), is_start in zip(spans, found, strict=True):
        token = doc[bisect_right(offsets, start) - 1]
        if any(doc[i].is_sent_start for i in range(previous + 1, token.i + 1)):
            is_start = True
        elif token.is_sent_start is not None or start in held:
            is_start = False
        settled.append(is_start)
        previous = token.i
    return settled


def make_pieces(draft: Draft, segments: Iterator[Segments | None]) -> list[Piece]:
    pieces, offsets = [], iter(draft.offsets)
    for sentence in draft.sentences:
        is_first = True
        for written, start, found in zip(sentence, offsets, segments, strict=False):
            if found is None:
                word = clean(written)
                norm = word if is_arabic(word) else ""
                pieces.append((start, start + len(written), norm, False, is_first))
            else:
                for i, (piece, word) in enumerate(zip(*found, strict=True)):
                    pieces.append((start, start + len(piece), word, i > 0, is_first and not i))
                    start += len(piece)
            is_first = False
    return pieces
