"""Parses a sample of plain text, for a pipeline to learn from in self-training.

python scripts/parse_text.py MODEL TEXT.txt[.xz] PARSED.spacy WORDS
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path

from raw_text import read_learnable
from spacy.tokens import DocBin

from spacy_hybrid_dep import load
from spacy_hybrid_dep.morphology.normalise import clean, is_arabic

_LENGTHS = range(12, 81)
_LEAST_ARABIC = 0.8


def sample_prose(path: Path, size: int) -> Iterator[str]:
    """Paragraphs of about `size` written words in all, without titles, lists and tables."""
    lines = read_learnable(path)
    random.Random(0).shuffle(lines)
    for line in dict.fromkeys(lines):
        words = line.split()
        if size > 0 and len(words) in _LENGTHS and words[-1].endswith("."):
            arabic = sum(is_arabic(clean(word.rstrip("،."))) for word in words)
            if arabic >= _LEAST_ARABIC * len(words):
                size -= len(words)
                yield " ".join(words)


if __name__ == "__main__":
    model, source, target, size = sys.argv[1:]
    docs = load(model).pipe(sample_prose(Path(source), int(size)))
    attributes = ["NORM", "POS", "TAG", "MORPH", "LEMMA", "HEAD", "DEP"]
    DocBin(attributes, docs=docs).to_disk(target)
