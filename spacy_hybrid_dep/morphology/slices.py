"""Cuts a written word into one slice for each of its syntactic words."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from .normalise import fold, is_arabic, letters


def slice_written(written: str, words: tuple[str, ...]) -> tuple[str, ...] | None:
    """Slices that join to `written`: للمعلم with (ل, المعلم) gives (ل, لمعلم).

    Vowel marks stay with their letter, and a ligature with the word it starts in. None if there
    are too few characters to go round.
    """
    if len(words) == 1:
        return (written,)
    if (
        len(written) == sum(map(len, words))
        and fold(written) == "".join(words)
        and is_arabic(written)
    ):
        return tuple([written[a:b] for a, b in pairwise(accumulate(map(len, words), initial=0))])
    by_character = [fold(bare) if (bare := letters(character)) else "" for character in written]
    offsets = [offset for offset, folded in enumerate(by_character) if folded]
    if len(offsets) < len(words):
        return None
    letters_before = [0, *accumulate(len(by_character[offset]) for offset in offsets)]
    lengths = _lengths("".join(by_character), [fold(word) for word in words])
    cuts = [0]
    index = 0
    for done, wanted in enumerate(accumulate(lengths[:-1]), 1):
        index += 1
        while letters_before[index] < wanted and len(offsets) - index > len(words) - done:
            index += 1
        cuts.append(offsets[index])
    return tuple(written[start:end] for start, end in pairwise([*cuts, len(written)]))


def _lengths(written: str, words: Sequence[str]) -> list[int]:
    """Words spelt as written are taken off both ends. The changed ones share what is left."""
    first, last = 0, len(words) - 1
    lengths = [1] * len(words)
    while first < last and written.endswith(words[last], last - first):
        lengths[last] = len(words[last])
        written = written[: len(written) - lengths[last]]
        last -= 1
    while first < last and written.startswith(words[first], 0, len(written) - (last - first)):
        lengths[first] = len(words[first])
        written = written[lengths[first] :]
        first += 1
    lengths[last] = len(written) - (last - first)
    return lengths
