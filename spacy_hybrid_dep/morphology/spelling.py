"""Restores the spelling of the words in a split: وانه gives و, أن and ه."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from .analysis import Analysis
from .normalise import clean, fold
from .splits import Split

_HAMZAS = "أإآ"
_HAS_HAMZA = re.compile(f"[{_HAMZAS}]").search


class Speller:
    """Knows how the treebank spells split words, and asks the analyses about the rest."""

    def __init__(self, spellings: dict[str, list[str]]) -> None:
        self.spellings = spellings
        """By folded word, and by `previous+word`: its spellings, commonest first."""

    @classmethod
    def learn(cls, split_words: Iterable[Sequence[str]]) -> "Speller":
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for words in split_words:
            folded = [fold(word) for word in words]
            for i, word in enumerate(words):
                if word != folded[i] or set(word) & set("اي"):
                    for key in _keys(folded, i):
                        counts[key][word] += 1
        return cls({key: [word for word, _ in seen.most_common()] for key, seen in counts.items()})

    def spell(
        self, split: Split, slices: Sequence[str], analyses: Sequence[Analysis]
    ) -> tuple[str, ...]:
        words = []
        for i, (folded, written) in enumerate(zip(split.words, map(clean, slices), strict=True)):
            if written == folded and not (
                "ا" in folded or "ي" in folded or folded in self.spellings
            ):
                words.append(folded)
                continue
            options: Iterable[str] = [
                word for key in _keys(split.words, i) for word in self.spellings.get(key, ())
            ]
            if i == len(split.proclitics):
                options = chain(options, (_respell(folded, analysis) for analysis in analyses))
            as_written = _copy_hamzas(folded, written)
            if written.endswith("ى"):
                as_written = as_written[:-1] + "ى"
            # A writer may leave out a hamza, but one that is written is meant.
            fitting = (word for word in options if _has_hamzas_of(clean(word), as_written))
            words.append(next(fitting, as_written))
        return tuple(words)


def _keys(folded: Sequence[str], i: int) -> tuple[str, str]:
    previous = folded[i - 1] if i else ""
    has_next = "+" if i + 1 < len(folded) else ""
    return f"{previous}+{folded[i]}{has_next}", folded[i]


def _respell(folded: str, analysis: Analysis) -> str:
    spelt = clean(analysis.vocalised)[len("".join(analysis.proclitics)) :]
    word = _copy_hamzas(folded, spelt)
    if not word.endswith("ي"):
        return word
    if analysis.enclitic:
        ends_in_alif = analysis.lemma.endswith("ى") and clean(analysis.stem).endswith("ا")
    else:
        ends_in_alif = spelt.endswith("ى")
    return word[:-1] + "ى" if ends_in_alif else word


def _copy_hamzas(folded: str, source: str) -> str:
    """Put the hamzas of `source` on the alifs of `folded`. The two start at the same letter."""
    if not _HAS_HAMZA(source):
        return folded
    if folded.startswith("ال") and not fold(source).startswith("ا"):
        lost = 1 if fold(source)[1:2] == folded[2:3] else 2
        source = folded[:lost] + source
    return "".join(
        source[i] if letter == "ا" and i < len(source) and source[i] in _HAMZAS else letter
        for i, letter in enumerate(folded)
    )


def _has_hamzas_of(word: str, written: str) -> bool:
    pairs = zip(word, written, strict=False)
    return not _HAS_HAMZA(written) or all(a == b for a, b in pairs if b in _HAMZAS)
