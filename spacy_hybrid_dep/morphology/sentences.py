# cython: annotation_typing=False
"""Where sentences end.

These are rules and not a model, because the treebank's units are often whole paragraphs.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from .normalise import clean

RUN_ON_LENGTH = 300
"""A sentence of more written words and marks than this is cut at its likeliest pauses."""

_STRENGTH_OF_PAUSE = {".": 4, "…": 4, "؛": 3, ";": 3, "،": 2, ",": 2, ":": 1}
_TERMINALS = frozenset(".!?؟۔")
_PAUSES = frozenset(",،;؛:")
_CLOSERS = frozenset(")]}»”’")
_QUOTES = frozenset("\"'«»“”")
_LINE_BREAK = re.compile("[\n\r\v\f\x85\u2028\u2029]")
# An initial or a one-letter abbreviation (د. and ص.ب.), possibly after a conjunction.
_INITIAL = re.compile(r"و?[^\W\d_]")
_LATIN_ABBREVIATIONS = frozenset({"mr", "mrs", "ms", "dr", "prof", "st", "no", "vs"})


def find_sentence_starts(text: str, spans: Sequence[tuple[int, int]]) -> list[bool]:
    """For each token, given by its offsets: does a sentence start with it?"""
    words = [clean(text[start:end]) for start, end in spans]
    gaps = ["", *[text[one[1] : other[0]] for one, other in pairwise(spans)]][: len(spans)]
    starts = [gap != " " and _LINE_BREAK.search(gap) is not None for gap in gaps]
    starts[:1] = [True] * bool(starts)
    sentence_start = i = 0
    while i < len(words):
        if starts[i]:
            sentence_start = i
        if words[i] not in _TERMINALS:
            i += 1
            continue
        after = i + 1
        while after < len(words) and not starts[after] and _trails(words, gaps, after):
            after += 1
        before = words[max(sentence_start, i - 3) : i]
        if after < len(words) and _ends_sentence(before, words[i:after], words[after]):
            starts[after] = True
        i = after
    if len(words) > RUN_ON_LENGTH:
        _cut_run_ons(words, starts)
    return starts


def _cut_run_ons(words: Sequence[str], starts: list[bool]) -> None:
    def likelihood(i: int) -> tuple[int, bool, int]:
        pause = _STRENGTH_OF_PAUSE.get(words[i - 1], 0) if words[i][:1].isalnum() else -1
        return pause, words[i].startswith(("و", "ف")), i

    start = 0
    for i in range(len(words)):
        if starts[i]:
            start = i
        elif i - start == RUN_ON_LENGTH:
            start = max(range(start + RUN_ON_LENGTH // 10, i - RUN_ON_LENGTH // 10), key=likelihood)
            starts[start] = True


def _trails(words: Sequence[str], gaps: Sequence[str], i: int) -> bool:
    """Does the token still belong to the sentence whose final mark came just before?"""
    if words[i] in _QUOTES:
        # Arabic print turns quotes either way, so spacing says more than shape does.
        touches_next = i + 1 < len(words) and not gaps[i + 1] and words[i + 1][:1].isalnum()
        return not gaps[i] or (words[i] in _CLOSERS and not touches_next)
    return words[i] in _TERMINALS or words[i] in _CLOSERS or not words[i]


def _ends_sentence(before: Sequence[str], marks: Sequence[str], following: str) -> bool:
    if not before or following in _PAUSES:
        return False
    ending = "".join(marks)
    if ending.strip(".") == "" and len(ending) > 1:
        return False  # A row of dots marks a pause far more often than an end.
    if ending[-1] not in _TERMINALS and "." not in ending:
        return False  # A quoted question or cry, after which the sentence may go on.
    if ending != ".":
        return True
    if len(before) == 1 and before[0].isdigit():
        return False  # The number of an item in a list.
    if _INITIAL.fullmatch(before[-1]) or before[-1].lower() in _LATIN_ABBREVIATIONS:
        # After a number the letter is an era or a unit, which no name follows.
        return len(before) > 1 and before[-2].isdigit() and len(following) > 1
    return True
