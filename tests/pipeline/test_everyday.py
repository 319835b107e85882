"""Standard UD, noun chunks and written words."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_hybrid_dep import explain
from spacy_hybrid_dep.transition.gold import gold_path
from spacy_hybrid_dep.ud_scheme import Node, convert

from ..helpers import annotation, trees


def converted(words):
    """Each word is `form/POS/head/label`, and may end in a feature."""
    nodes = []
    for form, pos, head, label, *feats in (word.split("/") for word in words.split()):
        nodes.append(Node(form, form, pos, dict(f.split("=") for f in feats), "", int(head), label))
    convert(nodes)
    return " ".join(f"{node.pos}/{node.head}/{node.label}" for node in nodes)


@pytest.mark.parametrize(
    ("treebank", "standard"),
    [
        (
            "و/CCONJ/0/root قال/VERB/1/parataxis ./PUNCT/1/punct",
            "CCONJ/2/cc VERB/0/root PUNCT/2/punct",
        ),
        ("قال/VERB/0/root جون/X/3/nmod سميث/X/1/nsubj", "VERB/0/root PROPN/1/nsubj PROPN/2/flat"),
        (
            "دفع/VERB/0/root 20/NUM/1/obj مليون/NUM/2/nummod دولار/NOUN/3/nmod",
            "VERB/0/root NUM/3/compound NUM/4/nummod NOUN/1/obj",
        ),
        (
            "ب/ADP/2/case 3/NUM/0/root كتب/NOUN/2/nmod",
            "ADP/3/case NUM/3/nummod NOUN/0/root",
        ),
        ("عام/NOUN/0/root 2003/NUM/1/nummod/NumForm=Digit", "NOUN/0/root NUM/1/nmod"),
        (
            "كان/VERB/0/root الجو/NOUN/1/nsubj باردا/ADJ/1/xcomp",
            "AUX/3/cop NOUN/3/nsubj ADJ/0/root",
        ),
        ("بيت/NOUN/0/root ه/PRON/1/nmod/PronType=Prs", "NOUN/0/root PRON/1/nmod:poss"),
        ("الذي/DET/2/nsubj جاء/VERB/0/root", "PRON/2/nsubj VERB/0/root"),
        (
            "الذي/DET/2/nsubj كتب/VERB/0/root هو/PRON/2/nsubj",
            "PRON/2/dislocated VERB/0/root PRON/2/nsubj",
        ),
        ("اذا/CCONJ/2/mark جاء/VERB/0/root", "SCONJ/2/mark VERB/0/root"),
        ("ان/SCONJ/3/mark ه/PRON/1/fixed يجب/VERB/0/root", "SCONJ/3/mark PRON/3/expl VERB/0/root"),
        ("سفر/NOUN/0/root الي/ADP/3/case بلد/NOUN/1/obl:arg", "NOUN/0/root ADP/3/case NOUN/1/nmod"),
        (
            "خبز/NOUN/0/root ،/PUNCT/1/punct و/CCONJ/4/cc ماء/NOUN/1/conj",
            "NOUN/0/root PUNCT/4/punct CCONJ/4/cc NOUN/1/conj",
        ),
    ],
)
def test_differences_from_the_guidelines(treebank, standard):
    assert converted(treebank) == standard


KINDS = ["و/CCONJ", "كان/VERB", "جون/X", "3/NUM", "بيت/NOUN", "،/PUNCT", "ه/PRON", "ما/DET"]
LABELS = ["nmod", "nummod", "parataxis", "xcomp", "cc", "conj", "fixed", "mark", "punct", "nsubj"]


@given(trees(max_size=10), st.data())
def test_conversion_keeps_one_tree(heads, data):
    kinds, labels = st.sampled_from(KINDS), st.sampled_from(LABELS)
    words = [f"{data.draw(kinds)}/{h}/{data.draw(labels) if h else 'root'}" for h in heads]
    arcs = [word.split("/")[1:] for word in converted(" ".join(words)).split()]
    assert [head for head, label in arcs if label == "root" or head == "0"] == ["0"]
    assert list(gold_path([int(head) for head, _ in arcs]))  # Raises on a cycle.


def test_the_ud_scheme_end_to_end(nlp, ud_nlp):
    text = "وقال جورج بوش إن الحرب انتهت."
    assert nlp(text)[0].dep_ == "ROOT"
    doc = ud_nlp(text)
    assert [(t.pos_, t.dep_, t.head.i) for t in doc[:4]] == [
        ("CCONJ", "cc", 1),
        ("VERB", "ROOT", 1),
        ("PROPN", "nsubj", 1),
        ("PROPN", "flat", 2),
    ]
    assert explain(ud_nlp, doc[1]).converted_from == "parataxis of و"
    expected = annotation(doc)
    assert annotation(ud_nlp(doc)) == expected


@pytest.mark.parametrize("kind", ["nlp", "ud_nlp"])
def test_noun_chunks(request, kind):
    doc = request.getfixturevalue(kind)(
        "سافر وزير الخارجية الجديد إلى هذه المدينة مع ثلاثة مسؤولين وزوجته."
    )
    assert [chunk.text for chunk in doc.noun_chunks] == [
        "وزير الخارجية الجديد",
        "هذه المدينة",
        "ثلاثة مسؤولين",
        "زوجته",
    ]


def test_written_words(nlp):
    assert [t._.written_word.text for t in nlp("عاد وبسيارته")] == ["عاد", *["وبسيارته"] * 4]
