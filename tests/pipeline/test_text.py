"""The bundled model on raw text."""

import pytest
import srsly
from hypothesis import given

from spacy_hybrid_dep.corpus.docs import make_one_sentence

from ..helpers import TEXTS, annotation, assert_one_tree_a_sentence, shared

PLAIN = "أرسلت الحكومة وفدها للمؤتمر لأن الوقت قصير."


def tree_over_words(doc):
    words = [token for token in doc if not token.is_space]
    position = {token.i: i for i, token in enumerate(words)}
    return [(position[token.head.i], token.dep_) for token in words]


def test_everything_is_annotated(nlp):
    doc = nlp("كتب الطالب رسالته للمدير.")
    assert [(t.text, t.norm_, t.pos_, t.head.i, t._.continues_word) for t in doc] == [
        ("كتب", "كتب", "VERB", 0, False),
        ("الطالب", "الطالب", "NOUN", 0, False),
        ("رسالت", "رسالة", "NOUN", 0, False),
        ("ه", "ه", "PRON", 2, True),
        ("ل", "ل", "ADP", 5, False),
        ("لمدير", "المدير", "NOUN", doc[5].head.i, True),
        (".", ".", "PUNCT", 0, False),
    ]
    assert [token.dep_ for token in doc[:5]] == ["ROOT", "nsubj", "obj", "nmod", "case"]
    assert (doc[1].lemma_, doc[1].tag_) == ("طَالِب", "N------S1D")
    assert str(doc[1].morph) == "Case=Nom|Definite=Def|Number=Sing"
    assert doc[0]._.analysis == {"vocalised": "كَتَبَ", "gloss": "write", "root": "ك.ت.ب"}
    assert doc[4]._.analysis["gloss"] == "for;to"


def test_the_analysis_follows_the_context(nlp):
    assert nlp("ذهب الرجل إلى السوق.")[0]._.analysis["gloss"].startswith("go")
    assert nlp("اشترت خاتما من ذهب خالص.")[3]._.analysis["gloss"] == "gold"


def test_an_unknown_name_loses_its_clitic(nlp):
    doc = nlp("التقى الرئيسان بوتين وزغنطوفسكي في موسكو.")
    assert [token.text for token in doc[2:5]] == ["بوتين", "و", "زغنطوفسكي"]


def test_a_missing_hamza_is_restored_in_a_split_word(nlp):
    assert [token.norm_ for token in nlp("واعلن الوزير استقالته.")[:2]] == ["و", "أعلن"]


@pytest.mark.parametrize(
    "variant",
    [
        "أَرْسَلَتِ الحُكُومَةُ وَفْدَهَا لِلْمُؤْتَمَرِ لِأَنَّ الوَقْتَ قَصِيرٌ.",
        "أرسلت الحكومـــة وفدهـا لـلمؤتمر لأن الوقت قصيـر.",
        PLAIN.replace("لأ", "\ufef7").replace("ك", "\ufedc"),
        PLAIN.replace("ك", "ک").replace("ي", "ی"),
        "\u202b" + PLAIN.replace(" ", "\u200f\u00a0") + "\u202c",
        "\n " + PLAIN.replace(" ", " \t ") + "  ",
    ],
)
def test_the_way_of_writing_does_not_change_the_tree(nlp, variant):
    doc = nlp(variant)
    assert doc.text == variant
    assert tree_over_words(doc) == tree_over_words(nlp(PLAIN))


def test_shared_text_cases(nlp):
    for case in srsly.read_jsonl(shared("text-cases.jsonl")):
        doc = nlp(case["text"])
        sentences = len(list(doc.sents))
        assert doc.text == case["text"]
        assert [token.text for token in doc] == case.get("tokens", [t.text for t in doc])
        assert sentences == case.get("sentences", sentences), case["kind"]
        assert sentences <= case.get("max_sentences", sentences), case["kind"]
        if "same_tree_as" in case:
            assert tree_over_words(doc) == tree_over_words(nlp(case["same_tree_as"])), case["kind"]


@pytest.mark.parametrize("kind", ["nlp", "chart_nlp", "ud_nlp"])
@given(text=TEXTS)
def test_any_text_is_kept_and_gets_trees(request, kind, text):
    doc = request.getfixturevalue(kind)(text)
    assert doc.text == text
    assert_one_tree_a_sentence(doc)
    assert all(token.pos_ and token.lemma_ for token in doc)


def test_the_batch_does_not_matter(nlp):
    texts = [PLAIN, "", "نعم.", " ".join([PLAIN[:-1]] * 12), " ", "هل جاء؟ لم يأت بعد."]
    alone = [annotation(nlp(text)) for text in texts]
    for size in (2, 100):
        assert [annotation(doc) for doc in nlp.pipe(texts, batch_size=size)] == alone


def test_the_stages_do_what_the_one_component_does(nlp, stages):
    assert stages.pipe_names == [
        "camel_segmenter",
        "tok2vec",
        "camel_morphologizer",
        "hybrid_parser",
    ]
    assert annotation(stages(PLAIN)) == annotation(nlp(PLAIN))


def test_the_bundled_model_runs_with_its_constraints_on(stages):
    weights = stages.get_pipe("hybrid_parser").hybrid.weights
    assert weights.keys() == {"parent_daughter", "subtree"}
    assert all(weight > 0 for weight in weights.values())


def test_a_parsed_doc_can_be_parsed_again(nlp):
    doc = nlp(PLAIN + " وعاد الوفد.")
    expected = annotation(doc)
    assert annotation(nlp(doc)) == expected


def test_a_merged_preposition_is_always_split(nlp):
    assert [token.norm_ for token in nlp("تأخر القطار، مما أغضب الركاب")[3:5]] == ["من", "ما"]


def test_a_run_on_sentence_is_cut_at_its_pauses(nlp):
    clause = "وصل الوفد الكبير إلى مطار المدينة في الصباح"
    doc = nlp("، ".join([clause] * 80))
    sentences = list(doc.sents)
    assert len(sentences) == 3
    assert all(sentence.text.startswith(clause) for sentence in sentences)
    assert_one_tree_a_sentence(doc)


def test_a_sentence_that_may_not_be_cut_has_a_limit(nlp):
    with pytest.raises(ValueError, match="2,001 words, and the limit is 2,000"):
        nlp(make_one_sentence(nlp.make_doc("بيت " * 2001)))


def test_a_very_long_token(nlp):
    assert [len(token) for token in nlp("قال " + "كتاب" * 20_000)] == [3, 80_000]


@pytest.mark.parametrize(
    "text", ["زيارة جديدة للسعودية", "اتفاق بين مصر والبرازيل", "الشركة تبيع أصولها"]
)
def test_the_last_word_of_a_headline_is_split(nlp, text):
    assert nlp(text)[-1]._.continues_word


def test_everyday_words_that_the_treebank_left_unanalysed_get_their_tags(nlp):
    assert [token.pos_ for token in nlp("كتب الطالب الدرس")] == ["VERB", "NOUN", "NOUN"]
