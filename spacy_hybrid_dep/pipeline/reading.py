"""From Docs and Examples to the sentences and trees that scorers read."""

from collections.abc import Iterator

from spacy.tokens import Doc, Token
from spacy.training import Example
from torch import Tensor

from ..extensions import READINGS, TREEBANK_TAGS, get_value
from ..grammar.grammar import Reading
from ..morphology.normalise import fold
from ..scoring.sentence import ROOT_WORD, Sentence, Tree, Word
from ..words import DocSentence, find_sentences
from .base import align_to_reference


def read_sentence(doc: Doc, sentence: DocSentence, vectors: Tensor | None) -> Sentence:
    pairs = zip(sentence.indices, sentence.words, strict=True)
    words = [ROOT_WORD, *(_read_word(doc[i], word) for i, word in pairs)]
    return Sentence(words, None if vectors is None else vectors[sentence.indices])


def add_rivals(sentence: Sentence, doc: Doc, located: DocSentence) -> None:
    """The competing readings that the morphologizer left on the tokens."""
    for word, i in enumerate(located.indices, 1):
        own = sentence.reading(word)
        rivals = [
            (Reading(own.form, rival["lemma"], rival["pos"], rival["morph"]), rival["score"])
            for rival in get_value(doc[i], READINGS) or ()
        ]
        # Tags that the user has changed since are not to be competed with.
        if any(_is_same(own, rival) for rival, _ in rivals):
            sentence.rivals[word] = rivals


def _is_same(one: Reading, other: Reading) -> bool:
    return one[:3] == other[:3] and set(one.feats.split("|")) == set(other.feats.split("|"))


def read_trees(example: Example, vectors: Tensor | None) -> Iterator[Tree]:
    """The predicted tokens in the reference's sentences, with whatever arcs carry over."""
    reference, aligned = example.reference, align_to_reference(example)
    starts = [i in aligned and reference[aligned[i]].is_sent_start for i in range(len(example))]
    for sentence in find_sentences(example.predicted, starts):
        position = {aligned[i]: n for n, i in enumerate(sentence.indices, 1) if i in aligned}
        heads: list[int | None] = [None] * len(sentence.indices)
        labels = [""] * len(sentence.indices)
        for i, n in position.items():
            gold = reference[i]
            if gold.has_head():
                heads[n - 1] = 0 if gold.head.i == i else position.get(gold.head.i)
                labels[n - 1] = gold.dep_
        if sentence.words:
            yield Tree(read_sentence(example.predicted, sentence, vectors), heads, labels)


def _read_word(token: Token, word: str) -> Word:
    pos, feats, form = token.pos_, str(token.morph), fold(word)
    before = get_value(token, TREEBANK_TAGS)
    if before and before[2] == pos:
        pos, feats, _ = before
    case = feats.partition("Case=")[2].partition("|")[0]
    return Word(form, token.lemma_ or form, pos, token.tag_, case, feats)
