"""What earlier releases stored must still open. Never remake these files: add a new folder.

`format-1/pipeline` is a very small pipeline trained on `tiny.conllu`, saved inside `hybrid_dep`
with a grammar and a lexicon whose own files are gone. `format-1/docs.spacy` is its parse of a
sentence with a hard constraint on it.

`format-2/pipeline` is the `full` workflow's result on the same trees, with vectors and fitted
constraints. `format-2/tiny.index` is an index, format 1, of `tiny.db` for the word الكتاب.
"""

import spacy
from spacy.tokens import DocBin

import spacy_hybrid_dep

from .helpers import TINY, annotation

FORMAT_1 = TINY.parent / "format-1"
FORMAT_2 = TINY.parent / "format-2"


def test_format_1():
    nlp = spacy.load(FORMAT_1 / "pipeline")
    [stored] = DocBin().from_disk(FORMAT_1 / "docs.spacy").get_docs(nlp.vocab)
    assert stored._.brackets == "(S (VP فتح) (NP الرجل) (NP حقيبت (NP ه)) .)"
    assert [(role, a.i, b.i) for role, a, b in stored._.relations] == [("subject", 0, 1)]
    assert (stored[1]._.rule, stored[1]._.analysis["gloss"]) == ("own_subject", "fellow")
    assert stored[3]._.written_word.text == "حقيبته"

    fresh = nlp(stored.text)
    assert [token.dep_ for token in fresh] == ["ROOT", "nsubj", "obj", "nmod", "punct"]
    assert annotation(fresh)[1] == annotation(stored)[1]
    assert fresh[1]._.rule == "own_subject"
    assert nlp(stored)[2].dep_ == "obl"  # The constraint.


def test_format_2():
    doc = spacy_hybrid_dep.load(FORMAT_2 / "pipeline")("كتب الولد الدرس.")
    assert [token.pos_ for token in doc] == ["VERB", "NOUN", "NOUN", "PUNCT"]
    assert [token.dep_ for token in doc] == ["ROOT", "nsubj", "obj", "punct"]


def test_index_format_1():
    nlp = spacy_hybrid_dep.load(FORMAT_2 / "pipeline", database=FORMAT_2 / "tiny.index")
    listed, unlisted = nlp("الكتاب"), nlp("كتاب")
    assert listed[0]._.analysis == {"vocalised": "الكِتاب", "gloss": "book", "root": None}
    assert unlisted[0]._.analysis["vocalised"] == "كِتاب"
