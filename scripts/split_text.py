"""Splits plain text into folded words, a paragraph a line, to train vectors on.

python scripts/split_text.py TEXT.txt[.xz] WORDS.txt WORD_LIST.txt

Each written word is split once, out of context, which is many times faster than the pipeline.
WORD_LIST.txt gets the written words and their parts, commonest first, for `hybrid-dep index`.
"""

import multiprocessing
import sys
from collections import Counter
from functools import cache
from pathlib import Path

from smart_open import open as open_compressed
from spacy.util import minibatch

from spacy_hybrid_dep import load
from spacy_hybrid_dep.morphology.normalise import fold, is_arabic
from spacy_hybrid_dep.morphology.segmentation import Segmentation
from spacy_hybrid_dep.morphology.tokens import find_tokens


@cache
def _segmentation() -> Segmentation:
    return load().get_pipe("camel_segmenter")._segmentation  # type: ignore[attr-defined]


@cache
def _tokens(chunk: str) -> list[str]:
    return [fold(chunk[start:end]) for start, end in find_tokens(chunk, 0, len(chunk))]


def _split(written: list[str]) -> dict[str, list[str]]:
    found = _segmentation().segment([[word] for word in written])
    return {w: list(map(fold, s.words)) for w, s in zip(written, found, strict=True) if s}


def split_text(source: str, target: Path, word_list: Path) -> None:
    with open_compressed(source, encoding="utf-8") as file:
        lines = [[t for chunk in line.split() for t in _tokens(chunk) if t] for line in file]
    counts = Counter(token for line in lines for token in line)
    counts = Counter({word: count for word, count in counts.items() if is_arabic(word)})
    parts: dict[str, list[str]] = {}
    with multiprocessing.get_context("spawn").Pool() as pool:
        repeated = (word for word, count in counts.items() if count > 1)
        for found in pool.imap_unordered(_split, minibatch(repeated, 2000)):
            parts |= found
    with target.open("w", encoding="utf-8") as file:
        for line in filter(None, lines):
            print(*(word for token in line for word in parts.get(token, [token])), file=file)
    for written, count in list(counts.items()):
        counts.update({word: count for word in parts.get(written, ()) if word != written})
    word_list.write_text("".join(f"{word}\n" for word, _ in counts.most_common()), encoding="utf-8")


if __name__ == "__main__":
    split_text(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
