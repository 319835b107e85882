import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.vocab import Vocab

from spacy_hybrid_dep.corpus.conllu import ConlluError, format_conllu, parse_conllu, read_conllu
from spacy_hybrid_dep.corpus.docs import doc_to_sentences, sentence_to_doc
from spacy_hybrid_dep.corpus.reader import create_treebank_reader

from ..helpers import TINY


def row(number, head="0", form="a", upos="X", feats="_", deps="_", misc="_"):
    return "\t".join((str(number), form, "_", upos, "_", feats, str(head), "dep", deps, misc))


def test_reading_and_writing_changes_nothing():
    assert "".join(map(format_conllu, read_conllu(TINY))) == TINY.read_text(encoding="utf-8")


def test_a_doc_holds_the_whole_sentence():
    vocab = spacy.blank("ar").vocab
    for sentence in read_conllu(TINY):
        doc = sentence_to_doc(vocab, sentence)
        assert f"# text = {doc.text}" in sentence.comments
        assert [found.tokens for found in doc_to_sentences(doc)] == [sentence.tokens]


def test_the_official_files_extras_are_taken():
    lines = [
        "# newdoc id = d",
        row(1, deps="0:root", misc="Vform=x|SpaceAfter=No|Gloss=a b"),
        row("1.1", head="_", deps="1:conj"),
        row(2, head=1, form="b", deps="1.1:obj"),
    ]
    [sentence] = parse_conllu(lines, "f")
    assert sentence.text == "ab"
    assert [word.head for word in sentence.words] == [0, 1]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([row(1), "2 b"], "line 2: expected 10 columns"),
        ([row(1), row(3, 1)], "line 2: expected word 2"),
        ([row("x")], "line 1: 'x' is not a word ID"),
        ([row(1, "one")], "line 1: the head 'one'"),
        ([row(1), row(2, 7)], "line 2: the head 7 is outside"),
        ([row(1), row(2)], "line 2: a second root"),
        ([row(1), row(2, 3), row(3, 2)], "line 2: this word is its own ancestor"),
        ([row(1), "", row("1-2", "_"), row(1)], "line 3: the sentence ends inside"),
        ([row("1-1", "_"), row(1)], "line 1: the range 1-1"),
        ([row(1, upos="Noun")], "line 1: 'Noun' is not a universal POS tag"),
        ([row(1, feats="Plural")], "line 1: the features 'Plural'"),
        ([row(1, form="")], "line 1: column 2 is empty"),
    ],
)
def test_bad_input_names_file_and_line(tmp_path, lines, message):
    path = tmp_path / "bad.conllu"
    path.write_text("\n".join(lines))
    with pytest.raises(ConlluError, match=rf"bad\.conllu, {message}"):
        list(read_conllu(path))


@pytest.mark.parametrize(
    ("start", "length", "pos"), [("text", 6, ""), ("words", 7, ""), ("tags", 7, "VERB")]
)
def test_the_reader_gives_no_more_than_asked(start, length, pos):
    example = list(create_treebank_reader(TINY, start)(spacy.blank("ar")))[1]
    assert (len(example.predicted), example.predicted[0].pos_) == (length, pos)
    assert not example.predicted.has_annotation("DEP")
    assert example.predicted.text == example.reference.text


LINES = TINY.read_text(encoding="utf-8").splitlines()[:30]
CELLS = st.sampled_from(["_", "0", "1", "3-4", "2.1", "99", "", "#", "A=b"]) | st.text(max_size=3)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 29), st.integers(0, 9), CELLS), max_size=4))
def test_a_damaged_file_is_refused_or_read_whole(edits):
    rows = [line.split("\t") for line in LINES]
    for line, column, cell in edits:
        rows[line][column : column + 1] = [cell]
    try:
        sentences = list(parse_conllu(map("\t".join, rows), "f"))
    except ConlluError as error:
        assert str(error).startswith("f, line ")
    else:
        assert all(len(sentence_to_doc(Vocab(), s)) == len(s.words) for s in sentences)
