"""Pulls (target, opinion) pairs out of reviews, by the grammar's semantic marks.

    python examples/opinions.py [FILE]      one review a line; without a file, a few samples

The word lists and the samples are model-written.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import spacy
from spacy.tokens import Doc

GOOD = ("ممتاز", "جيد", "رائع", "نظيف", "سريع", "لذيذ", "مريح", "مناسب", "جميل")
BAD = ("سيئ", "بطيء", "بطيئ", "رديء", "رديئ", "مرتفع", "ضعيف", "قذر", "مزعج")
SAMPLES = [
    "الخدمة ممتازة ولكن الأسعار مرتفعة.",
    "وجدنا غرفة نظيفة في الفندق.",
    "الاتصال ليس جيدا.",
]


def find_opinions(doc: Doc) -> Iterator[tuple[str, str, str]]:
    relations = doc._.relations
    negated = {source for role, source, _ in relations if role == "negation"}
    subject_of = {source: target for role, source, target in relations if role == "subject"}
    for role, target, opinion in relations:
        word = opinion.norm_.removeprefix("ال")
        if role == "attribute" and word.startswith(GOOD + BAD):
            is_good = word.startswith(GOOD) != bool({target, opinion} & negated)
            # After a verb such as كان, the attribute is the verb's, and so its subject's.
            yield subject_of.get(target, target).norm_, opinion.norm_, "+" if is_good else "-"


if __name__ == "__main__":
    nlp = spacy.blank("ar")
    nlp.add_pipe("hybrid_dep")
    reviews = Path(sys.argv[1]).read_text("utf-8").splitlines() if sys.argv[1:] else SAMPLES
    for review in nlp.pipe(reviews):
        for target, opinion, sign in find_opinions(review):
            print(sign, target, opinion, sep="\t")
