"""From each kind of input to parsed CoNLL-U sentences."""

from collections.abc import Iterable, Iterator
from itertools import tee

from spacy.language import Language

from ..columns import TAGS
from ..corpus.conllu import ConlluSentence, WrittenToken
from ..corpus.docs import annotate_word, doc_to_sentences, keep_words, line_to_doc, sentence_to_doc
from ..pipeline.stages import assigns, pipe_words


def parse_text(nlp: Language, paragraphs: Iterable[str]) -> Iterator[ConlluSentence]:
    for doc in nlp.pipe(paragraphs):
        yield from doc_to_sentences(doc)


def parse_lines(nlp: Language, lines: Iterable[str]) -> Iterator[ConlluSentence]:
    for doc in nlp.pipe(line_to_doc(nlp, line) for line in lines):
        yield from doc_to_sentences(doc)


def parse_words(nlp: Language, sentences: Iterable[ConlluSentence]) -> Iterator[ConlluSentence]:
    """Keeps the words, comments and MISC, and whichever tags the pipeline does not assign."""
    kept = [attribute for attribute in TAGS if not assigns(nlp, attribute.lower())]
    sentences, copies = tee(sentences)
    docs = (keep_words(sentence_to_doc(nlp.vocab, s, with_tree=False), kept) for s in copies)
    for sentence, doc in zip(sentences, pipe_words(nlp, docs), strict=True):
        number_of = {i: i + 1 for i in range(len(doc))}
        parsed = iter(doc)
        tokens = [
            WrittenToken(
                t.form, [annotate_word(w, next(parsed), number_of) for w in t.words], t.misc
            )
            for t in sentence.tokens
        ]
        yield ConlluSentence(tokens, sentence.comments)
