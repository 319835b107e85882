# cython: annotation_typing=False
"""Text to written words, numbers and punctuation. Clitics stay on their words."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

import regex

from .camel import word_tokenize
from .normalise import is_arabic, is_blank

# The first alternative is a plain word, which is one token.
_CHUNK = re.compile(r"([\u0621-\u063a\u0641-\u064a]+(?!\S))|\S+")
# What CAMeL's tokenizer would cut apart. Each alternative starts only where its run of
# characters does, which keeps the scan linear.
_UNBREAKABLE = regex.compile(
    r"""
      (?: https?:// | ftp:// | www\. ) [^<>"«»“”،؛؟]* [\w/=\#]
    | (?<![a-z0-9._+-]) [a-z0-9._+-]++ @ [a-z0-9-]++ (?: \.[a-z0-9-]++ )+
    | (?<![a-z0-9.-]) (?: [a-z0-9-]++ \. )+ (?-i: [a-z]{2,}+ ) (?![a-z0-9])
    | (?<!\w) [\#@] \w*\p{L}\w*
    | (?<!\d) \d++ (?: [.,،٫٬] \d++ )+
    """,
    regex.VERBOSE | regex.IGNORECASE,
)
_ARABIC_RUN = regex.compile(
    r"([[\p{Arabic}\u0640]&&\p{L}][[[\p{Arabic}\u0640]&&\p{L}]\p{M}\p{Cf}\p{Cc}]*)", regex.V1
)


def find_tokens(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The offsets of the tokens in `text[start:end]`. Only white space lies between them."""
    for chunk in _CHUNK.finditer(text, start, end):
        if chunk.lastindex:
            yield chunk.span()
            continue
        offset = chunk.start()
        for token in _split_chunk(chunk[0]):
            yield offset, offset + len(token)
            offset += len(token)


@lru_cache(maxsize=5000)
def _split_chunk(chunk: str) -> tuple[str, ...]:
    if chunk[-1] in "،.:؛؟" and is_arabic(chunk[:-1]):
        return chunk[:-1], chunk[-1]
    tokens: list[str] = []
    leading = ""
    # Direction marks and stray vowels go with a neighbour: they are not words.
    for piece in _pieces(chunk):
        if not (is_blank(piece) or (tokens and unicodedata.category(piece[0])[0] == "M")):
            tokens.append(piece if tokens else leading + piece)
        elif tokens:
            tokens[-1] += piece
        else:
            leading += piece
    return tuple(tokens) or (chunk,)


def _pieces(chunk: str) -> Iterator[str]:
    position = 0
    for match in _UNBREAKABLE.finditer(chunk):
        yield from _words(chunk[position : match.start()])
        yield match[0]
        position = match.end()
    yield from _words(chunk[position:])


def _words(text: str) -> Iterator[str]:
    for word in word_tokenize(text):
        # CAMeL leaves و2004 and لـBBC whole.
        yield from _ARABIC_RUN.split(word)
