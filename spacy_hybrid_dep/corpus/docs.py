"""Between CoNLL-U sentences and Docs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

from spacy.language import Language
from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from ..columns import TAGS, read_columns, unsigned, write_columns
from ..extensions import CONTINUES_WORD, continues_word, get_pieces, set_value
from ..morphology.slices import slice_written
from ..scoring.sentence import ROOT_LABEL
from .conllu import EMPTY, ConlluSentence, Word, WrittenToken

Given = Literal["text", "lines", "words", "tags"]
"""What a pipeline is given: raw text, one sentence of it, gold words, or words and gold tags."""


def sentence_to_doc(vocab: Vocab, sentence: ConlluSentence, *, with_tree: bool = True) -> Doc:
    """A token for each word. A multiword token is sliced as the segmenter would slice it."""
    texts: list[str] = []
    spaces: list[bool] = []
    continuing: list[int] = []
    for token in sentence.tokens:
        forms = tuple(word.form for word in token.words)
        continuing += range(len(texts) + 1, len(texts) + len(forms))
        # Too short to slice (Portuguese à is a + a): the words themselves must do.
        texts += slice_written(token.form, forms) or forms
        spaces += [False] * (len(forms) - 1) + [token.space_after]
    spaces[-1] = False
    words = sentence.words
    # First, or `Doc` stores them as strings that a memory zone frees and the vocab still refers to.
    for word in words:
        vocab.morphology.add(word.feats)
    doc = Doc(
        vocab,
        words=texts,
        spaces=spaces,
        lemmas=[w.lemma if w.lemma != EMPTY or w.form == EMPTY else "" for w in words],
        pos=[_unless_empty(word.upos) for word in words],
        tags=[_unless_empty(word.xpos) for word in words],
        morphs=[word.feats for word in words],
    )
    for i in continuing:
        set_value(doc, doc[i].idx, CONTINUES_WORD, True)
        doc[i - 1].norm_, doc[i].norm_ = words[i - 1].form, words[i].form
    if with_tree and any(word.head is not None for word in words):
        _set_tree(doc, words)
    else:
        make_one_sentence(doc)
    return doc


def _set_tree(doc: Doc, words: list[Word]) -> None:
    arcs = read_columns(doc, ["HEAD", "DEP"])
    for i, word in enumerate(words):
        if word.head is not None:
            # spaCy tells a missing head by a missing label.
            label = ROOT_LABEL if word.head == 0 else _unless_empty(word.deprel) or "dep"
            offset = word.head - 1 - i if word.head else 0
            arcs[i] = unsigned(offset), doc.vocab.strings.add(label)
    write_columns(doc, ["HEAD", "DEP"], arcs)
    if any(word.head is None for word in words):
        make_one_sentence(doc)


def make_input(nlp: Language, gold: Doc, given: Given) -> Doc:
    """What is left of a gold Doc for the pipeline to start from."""
    if given == "text":
        return nlp.make_doc(gold.text)
    if given == "lines":
        return make_one_sentence(nlp.make_doc(gold.text))
    return keep_words(gold, TAGS if given == "tags" else ())


def keep_words(gold: Doc, attributes: Iterable[str]) -> Doc:
    """A Doc with the same words and sentences, and of the rest only these attributes."""
    doc = Doc(gold.vocab, words=[t.text for t in gold], spaces=[bool(t.whitespace_) for t in gold])
    kept = ["NORM", "SENT_START", *attributes]
    write_columns(doc, kept, read_columns(gold, kept))
    doc.user_data.update(gold.user_data)
    return doc


def make_one_sentence(doc: Doc) -> Doc:
    write_columns(doc, ["SENT_START"], [unsigned(-1 if i else 1) for i in range(len(doc))])
    return doc


def doc_to_sentences(doc: Doc) -> Iterator[ConlluSentence]:
    """Each sentence that has more than white space."""
    for span in doc.sents:
        if tokens := list(_written_tokens(span)):
            yield ConlluSentence(tokens, _notes(span))


def annotate_sentence(sentence: ConlluSentence, doc: Doc) -> ConlluSentence:
    """The sentence with the tags and the tree of the Doc that was made from it."""
    number_of, parsed = {i: i + 1 for i in range(len(doc))}, iter(doc)
    tokens = [
        replace(
            token, words=[_annotate_word(word, next(parsed), number_of) for word in token.words]
        )
        for token in sentence.tokens
    ]
    comments = [c for c in sentence.comments if not c.startswith(("# pieces =", "# phrases ="))]
    return ConlluSentence(tokens, comments + _notes(doc[:]))


def _notes(sentence: Span) -> list[str]:
    pieces = get_pieces(sentence)
    return [f"# pieces = {pieces}, joined because no phrase covers the sentence"] * (pieces > 1)


def _written_tokens(span: Span) -> Iterator[WrittenToken]:
    doc = span.doc
    tokens = [token for token in span if not token.is_space]
    number_of = {token.i: number for number, token in enumerate(tokens, 1)}
    groups: list[list[Token]] = []
    for token in tokens:
        if not (groups and continues_word(token)):
            groups.append([])
        groups[-1].append(token)
    for group in groups:
        last = group[-1]
        touches_next = not last.whitespace_ and last.i + 1 < len(doc) and not last.nbor().is_space
        misc = "SpaceAfter=No" if touches_next else EMPTY
        form = " ".join("".join(token.text for token in group).split())
        if len(group) == 1:
            words = [_annotate_word(Word(form, misc=misc), last, number_of)]
        else:
            words = [_annotate_word(Word(token.norm_), token, number_of) for token in group]
        yield WrittenToken(form, words, misc)


def _annotate_word(word: Word, token: Token, number_of: dict[int, int]) -> Word:
    """The word with the token's tags and arc. `number_of` gives word IDs by token index."""
    is_root = token.head.i not in number_of or token.head.i == token.i
    return word._replace(
        lemma=" ".join(token.lemma_.split()) or EMPTY,
        upos=token.pos_ or EMPTY,
        xpos=token.tag_ or EMPTY,
        feats="|".join(sorted(str(token.morph).split("|"), key=str.lower)) or EMPTY,
        head=0 if is_root else number_of[token.head.i],
        deprel="root" if is_root else token.dep_,
    )


def _unless_empty(value: str) -> str:
    return "" if value == EMPTY else value
