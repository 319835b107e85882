import unicodedata

import pytest
from camel_tools.tokenizers.word import simple_word_tokenize
from hypothesis import given
from hypothesis import strategies as st

from spacy_hybrid_dep.morphology.camel import word_tokenize
from spacy_hybrid_dep.morphology.normalise import clean, fold, respell
from spacy_hybrid_dep.morphology.sentences import find_sentence_starts
from spacy_hybrid_dep.morphology.slices import slice_written
from spacy_hybrid_dep.morphology.splits import propose_splits
from spacy_hybrid_dep.morphology.tokens import find_tokens

from ..helpers import TEXTS


@pytest.mark.parametrize(
    ("written", "cleaned"),
    [
        ("مَكْتَبَةٌ", "مكتبة"),
        ("مكتـــبة", "مكتبة"),
        ("\ufee3\ufedc\ufe98\ufe92\ufe94", "مكتبة"),
        ("\u200fکبیر\u200e", "كبير"),
        ("ا\u0654مل", "أمل"),
        ("۱۲٣٫٥", "123.5"),
        ("ــ", "ـ"),
    ],
)
def test_clean(written, cleaned):
    assert clean(written) == cleaned


def test_fold_drops_what_writers_vary():
    assert fold("إلى") == fold("الي")
    assert fold("طوييييل") == fold("طويل")
    assert fold("مدرسة") != fold("مدرسه")


@pytest.mark.parametrize(
    "tokens",
    [
        'أهلا|"|،|وعاد',
        "و|1999",
        "لـ|NASA",
        "12,500.75|%",
        "(|https://example.com/x?y=1|)|.",
        "name@example.com|،",
        "#يوم_جميل|!",
        "\u200fبيت|.\u200f",
    ],
)
def test_tokens(tokens):
    text = tokens.replace("|", "")
    assert "|".join(text[a:b] for a, b in find_tokens(text, 0, len(text))) == tokens


@pytest.mark.parametrize(
    "sentences",
    [
        "جاء زيد. |ذهب عمرو؟ |نعم!",
        "جاء زيد.|ذهب عمرو.",
        'قال: "سأعود." |ثم خرج.',
        'خرج الرجل. |"سأعود" قالها.',
        "قابلت د. ليلى وأ. كريم أمس.",
        "ولد عام 1950 م. |ثم سافر.",
        "1. البند الأول",
        "انتظرت... ثم ذهبت.",
        "شاهدت فيلم «من أنت؟» في البيت.",
        "عنوان\r\n|نص الخبر",
    ],
)
def test_sentences(sentences):
    text = sentences.replace("|", "")
    spans = list(find_tokens(text, 0, len(text)))
    starts = [a for (a, _), s in zip(spans, find_sentence_starts(text, spans), strict=True) if s]
    found = [text[a:b] for a, b in zip(starts, [*starts[1:], len(text)], strict=True)]
    assert found == sentences.split("|")


@pytest.mark.parametrize(
    ("written", "words", "slices"),
    [
        ("للبيت", "ل البيت", "ل لبيت"),
        ("وللغة", "و ل اللغة", "و ل لغة"),
        ("غرفتهم", "غرفة هم", "غرفت هم"),
        ("عما", "عن ما", "ع ما"),
        ("وَبَيْتُهُ", "و بيت ه", "وَ بَيْتُ هُ"),
        ("\ufef7ن", "ل أن", "\ufef7 ن"),
        ("del", "de el", "d el"),
    ],
)
def test_slices(written, words, slices):
    assert slice_written(written, tuple(words.split())) == tuple(slices.split())


@given(st.text("ولابهَـ\ufefb", min_size=1), st.lists(st.text("ولابه", min_size=1), min_size=1))
def test_slices_join_to_the_written_word(written, words):
    slices = slice_written(written, tuple(words))
    if slices is None:
        assert sum(letter not in "َـ" for letter in written) < len(words)
    else:
        assert "".join(slices) == written
        assert len(slices) == len(words)
        assert all(slices)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("وبسيارتهم", "و ب سيارة هم"),
        ("سياراتهم", "سيارات هم"),
        ("بيتهم", "بيت هم"),
        ("حياته", "حياة ه"),
        ("للغة", "ل اللغة"),
        ("رماها", "رمي ها"),
        ("رميناها", "رمينا ها"),
        ("كتبوه", "كتبوا ه"),
        ("سمائها", "سماء ها"),
        ("ممن", "من من"),
    ],
)
def test_the_analyser_proposes_restored_words(analyser, written, words):
    proposals = propose_splits(fold(written), analyser)
    assert tuple(words.split()) in [split.words for split, known in proposals.items() if known]


def test_unknown_words_get_guesses(analyser):
    proposals = propose_splits("وبزغنطوف", analyser)
    assert not any(proposals.values())
    assert [split.words for split in proposals] == [
        ("وبزغنطوف",),
        ("و", "بزغنطوف"),
        ("و", "ب", "زغنطوف"),
    ]


@given(TEXTS | st.text("a1#*©$ +،«\u200d\ufe0f\u20e3👍🏽"))
def test_the_quick_tokenizer_is_camels(text):
    # Characters that are newer than Python's own tables are left to differ.
    text = "".join(c for c in text if unicodedata.category(c) != "Cn")
    assert word_tokenize(text) == simple_word_tokenize(text)


def test_respelling():
    words = ["إلى", "في", "آخر", "BBC", "3"]
    assert respell(words, "ي") == ["الي", "في", "اخر", "BBC", "3"]
    assert respell(words, "ى") == ["الى", "فى", "اخر", "BBC", "3"]
