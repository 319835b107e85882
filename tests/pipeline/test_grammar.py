"""What the grammar gives users, with either engine."""

import math

import pytest
import spacy
import torch
from spacy.tokens import Doc, DocBin

import spacy_hybrid_dep
from spacy_hybrid_dep import GrammarError, explain
from spacy_hybrid_dep.pipeline.reading import read_sentences
from spacy_hybrid_dep.transition.moves import applicable
from spacy_hybrid_dep.words import find_sentences

from ..helpers import annotation, make_nlp

TEXT = "لم يكتب الطالب الرسالة الطويلة في المكتب."
OBJECTS_ONLY = "rule mine priority 99\n match verb:VERB noun:NOUN\n link verb -iobj-> noun\n"


def test_phrases_are_nested_spans(engine_nlp):
    doc = engine_nlp("وصل الوزير الجديد إلى المدينة.")
    assert doc._.brackets == "(S (VP وصل) (NP الوزير (AP الجديد)) (PP إلى (NP المدينة)) .)"
    assert [(p.label_, p.start, p.end) for p in doc.spans["phrases"]][:3] == [
        ("S", 0, 6),
        ("VP", 0, 1),
        ("NP", 1, 3),
    ]
    assert doc[:]._.pieces == 1


def relations(doc):
    return {(role, source.text, target.text) for role, source, target in doc._.relations}


def test_semantic_marks_and_their_serialisation(engine_nlp):
    doc = engine_nlp(TEXT)
    assert relations(doc) == {
        ("negation", "يكتب", "لم"),
        ("subject", "يكتب", "الطالب"),
        ("object", "يكتب", "الرسالة"),
        ("attribute", "الرسالة", "الطويلة"),
    }
    data = DocBin(store_user_data=True, docs=[doc]).to_bytes()
    [stored] = DocBin().from_bytes(data).get_docs(spacy.blank("ar").vocab)
    assert (relations(stored), stored._.brackets) == (relations(doc), doc._.brackets)
    assert [token._.rule for token in stored] == [token._.rule for token in doc]
    assert len(Doc.from_docs([doc, doc])[len(doc) :]._.relations) == 4


def test_an_explanation(nlp):
    doc = nlp(TEXT)
    why = explain(nlp, doc[2])
    assert (why.head, why.label, why.move) == (doc[1], "nsubj", "RIGHT-ARC(1)")
    assert why.rule == doc[2]._.rule == "subject_after_verb"
    assert why.oracle <= 0 < why.grammar
    assert why.constraints.keys() == {"parent_daughter", "subtree"}
    assert why.runner_up.move != why.move
    assert why.runner_up.probability < why.probability
    assert 0.5 < why.confidence <= why.probability
    assert why.to_dict()["head"] == 1
    assert "subject_after_verb" in str(why)
    assert [found.token for found in explain(nlp, doc)] == list(doc)


def test_the_chart_explains_by_the_next_best_parse(chart_nlp):
    doc = chart_nlp(TEXT)
    why = explain(chart_nlp, doc[6])
    assert (why.move, why.oracle, why.rule) == (None, None, doc[6]._.rule)
    assert why.runner_up.head not in (None, doc[6].head)
    assert math.isclose(why.confidence + why.runner_up.probability, 1)


def test_an_edited_tree_is_not_explained(nlp):
    doc = nlp(TEXT)
    doc[2].dep_ = "obj"
    with pytest.raises(ValueError, match="edited"):
        explain(nlp, doc[2])


def test_at_weight_zero_the_grammar_changes_nothing(tmp_path):
    (tmp_path / "odd.rules").write_text(OBJECTS_ONLY)
    ours, odd = (make_nlp(grammar=g, grammar_weight=0) for g in (None, str(tmp_path / "odd.rules")))
    assert annotation(odd(TEXT)) == annotation(ours(TEXT))


def test_at_length_plus_one_the_grammar_wins_wherever_it_can(tmp_path):
    (tmp_path / "odd.rules").write_text(OBJECTS_ONLY)
    text = "قرأ الولد كتاب المعلم"
    doc = make_nlp(grammar=str(tmp_path / "odd.rules"), grammar_weight=5)(text)
    assert [(token.head.i, token.dep_) for token in doc[1:]] == [(0, "iobj")] * 3


def test_a_dominant_grammar_takes_only_licensed_moves(stages):
    doc = stages(
        "أعلن رئيس الوزراء أمس أن الحكومة ستبدأ عملها في الأسبوع المقبل، وأن الأسعار لن ترتفع."
    )
    [sentence] = read_sentences(doc, find_sentences(doc), torch.tensor(doc.tensor))
    [trace] = stages.get_pipe("hybrid_parser").hybrid.trace([sentence], weight=len(doc) + 1)
    steps = [
        (move, trace.route.scores.licences(0, s, applicable(s, 5))) for s, move in trace.route.steps
    ]
    assert sum(bool(licensed) for _, licensed in steps) > len(doc)
    assert all(move in licensed for move, licensed in steps if licensed)


def test_the_chart_says_when_it_joined_pieces(tmp_path):
    (tmp_path / "odd.rules").write_text(OBJECTS_ONLY)
    doc = make_nlp(grammar=str(tmp_path / "odd.rules"), engine="chart")("وصل الوزير!")
    assert doc[:]._.pieces == 2
    assert [token.dep_ for token in doc] == ["ROOT", "iobj", "punct"]


def test_the_chart_keeps_a_tag_that_the_user_corrected(chart_nlp):
    doc = chart_nlp(TEXT)
    token = next(token for token in doc if token._.readings)
    token.pos_ = "INTJ"
    assert chart_nlp(doc)[token.i].pos_ == "INTJ"


def test_the_chart_never_asks_the_oracle():
    nlp = spacy_hybrid_dep.load(engine="chart")
    nlp.get_pipe("hybrid_parser").hybrid.oracle = None
    assert nlp(TEXT)[2].dep_ == "nsubj"


def test_a_lexicon_adds_and_corrects(tmp_path):
    rows = [
        "ولفرهام\tولفرهام\tPROPN\t_\tWolverham",
        "بلوغر\tبلوغر\tNOUN\tGender=Fem|Human=Yes\tblogger",
    ]
    (tmp_path / "words.tsv").write_text("\n".join(["# mine", *rows, "عين عَيْن PROPN"]), "utf-8")
    nlp = make_nlp(lexicon=str(tmp_path / "words.tsv"))
    doc = nlp("سافرت البلوغر من عين لولفرهام")
    assert [(token.text, token.pos_) for token in doc[3:]] == [
        ("عين", "PROPN"),
        ("ل", "ADP"),
        ("ولفرهام", "PROPN"),
    ]
    assert (doc[1].lemma_, doc[1]._.analysis["gloss"]) == ("بلوغر", "blogger")
    assert {"Gender=Fem", "Human=Yes", "Case=Nom"} <= set(doc[1].morph)


def test_a_saved_pipeline_keeps_the_users_files(tmp_path):
    grammar, lexicon = tmp_path / "odd.rules", tmp_path / "words.tsv"
    grammar.write_text(OBJECTS_ONLY)
    lexicon.write_text("الوزير\tس\tNOUN\n", encoding="utf-8")
    settings = {"grammar": str(grammar), "lexicon": str(lexicon), "engine": "chart"}
    make_nlp(**settings).to_disk(tmp_path / "one")
    spacy_hybrid_dep.load(**settings).to_disk(tmp_path / "stages")
    grammar.unlink()
    lexicon.unlink()
    for saved in ("one", "stages"):
        token = spacy.load(tmp_path / saved)("وصل الوزير")[1]
        assert (token.lemma_, token._.rule) == ("س", "mine")
    with pytest.raises(FileNotFoundError, match="no lexicon file at"):
        make_nlp(**settings)("وصل")


def test_mistakes_in_the_users_files_are_placed(tmp_path):
    (tmp_path / "bad.rules").write_text("extends arabic\nclass A = it.Cas = Nom")
    with pytest.raises(GrammarError, match=r"bad\.rules, line 2, column 14: unknown feature"):
        make_nlp(grammar=str(tmp_path / "bad.rules"))
    (tmp_path / "bad.tsv").write_text('Word\tLemma\tUPOS\n"a"\t"b"\t"noun"\nc\td\tName\n')
    with pytest.raises(ValueError, match=r"bad\.tsv, line 3: 'Name' is not a universal POS"):
        make_nlp(lexicon=str(tmp_path / "bad.tsv"))
