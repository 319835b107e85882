"""Splits plain text into folded words, a paragraph a line, to train vectors on.

python scripts/split_text.py TEXT.txt[.xz] WORDS.txt COMMON_WORDS.xz

Each written word is split once, out of context, which is many times faster than the pipeline.
COMMON_WORDS.xz gets the commonest written words and parts of words, for the default index.
"""

import lzma
import multiprocessing
import sys
from collections import Counter
from functools import cache
from pathlib import Path

from raw_text import read_learnable
from spacy.util import minibatch

from spacy_hybrid_dep import load
from spacy_hybrid_dep.morphology.normalise import fold, is_arabic, without_digits
from spacy_hybrid_dep.morphology.segmentation import Segmentation
from spacy_hybrid_dep.morphology.tokens import find_tokens

_COMMON_WORDS = 60_000


@cache
def _segmentation() -> Segmentation:
    return load().get_pipe("camel_segmenter")._segmentation  # type: ignore[attr-defined]


@cache
def _tokens(chunk: str) -> list[str]:
    return [fold(chunk[start:end]) for start, end in find_tokens(chunk, 0, len(chunk))]


def _split(written: list[str]) -> dict[str, list[str]]:
    found = _segmentation().segment([[word] for word in written])
    return {w: list(map(fold, s.words)) for w, s in zip(written, found, strict=True) if s}


def split_text(source: Path, target: Path, word_list: Path) -> None:
    lines = [
        [t for chunk in line.split() for t in _tokens(chunk) if t]
        for line in read_learnable(source)
    ]
    counts = Counter(token for line in lines for token in line)
    counts = Counter({word: count for word, count in counts.items() if is_arabic(word)})
    parts: dict[str, list[str]] = {}
    with multiprocessing.get_context("spawn").Pool() as pool:
        repeated = (word for word, count in counts.items() if count > 1)
        for found in pool.imap_unordered(_split, minibatch(repeated, 2000)):
            parts |= found
    with target.open("w", encoding="utf-8") as file:
        for line in filter(None, lines):
            words = (word for token in line for word in parts.get(token, [token]))
            print(without_digits(" ".join(words)), file=file)
    for written, count in list(counts.items()):
        counts.update({word: count for word in parts.get(written, ()) if word != written})
    common = sorted(word for word, _ in counts.most_common(_COMMON_WORDS))
    word_list.write_bytes(lzma.compress("\n".join(common).encode("utf-8")))


if __name__ == "__main__":
    split_text(*map(Path, sys.argv[1:]))
