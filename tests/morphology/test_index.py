from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_hybrid_dep.morphology.analyser import Analyser
from spacy_hybrid_dep.morphology.databases import read_common_words, read_tables, with_camel
from spacy_hybrid_dep.morphology.index import INDEX_VERSION, Index, build_index
from spacy_hybrid_dep.morphology.normalise import fold, is_arabic

from ..helpers import TINY, annotation, make_nlp, shared

STORED = TINY.parent / "format-2"
PREFIXES = ["", "و", "ال", "بال", "لل", "ف", "وسي", "ت", "ا"]
SUFFIXES = ["", "ة", "ه", "ها", "ات", "ون", "ين", "تهم", "وا", "ي", "ا"]


@pytest.fixture(scope="module")
def tables():
    return read_tables("buckwalter")


@pytest.fixture(scope="module")
def camel(tables):
    return with_camel(tables)


def test_listed_words_have_camels_own_analyses(analyser, camel):
    words = read_common_words()[::12]
    assert [analyser.analyse(word) for word in words] == list(map(camel, words))
    assert sum(map(bool, map(camel, words[:500]))) > 350


def test_any_other_word_has_them_too(analyser, tables, camel):
    choose, stems = Random(0).choice, sorted(tables.stem_hash)
    words = [fold(choose(PREFIXES) + choose(stems) + choose(SUFFIXES)) for _ in range(5000)]
    words = list(filter(is_arabic, words))
    expected = list(map(camel, words))
    assert list(map(analyser.analyse, words)) == expected
    assert sum(map(bool, expected)) > 1000


@pytest.mark.parametrize("name", ["safiyr", "ramaY", "EalaY"])
def test_real_databases_agree_with_their_indexes(name):
    tables = read_tables(str(shared(f"data/camel/camel_morph_{name}.db")))
    stems = [stem for stem in tables.stem_hash if stem != "NOAN"]
    words = sorted({fold(a + stem + b) for a in PREFIXES for stem in stems for b in SUFFIXES})
    index, expected = (
        Index(build_index(tables, words[::2]), name),
        list(map(with_camel(tables), words)),
    )
    assert list(map(index.analyse, words)) == expected
    assert any(expected[::2]) and any(expected[1::2])


def test_the_command_makes_a_database_that_stands_alone(run, tmp_path):
    database, words, index = tmp_path / "own.db", tmp_path / "words.txt", tmp_path / "own.index"
    database.write_bytes((STORED / "tiny.db").read_bytes())
    words.write_text("الكِتَاب،\r\nbook 12\r\nالكتاب أقلام", encoding="utf-16")
    assert run("index", words, "--database", database, "-o", index).startswith("2 words")
    expected = annotation(make_nlp(database=str(database))("قرأ الكتاب وكتابه."))
    database.unlink()
    doc = make_nlp(database=str(index))("قرأ الكتاب وكتابه.")
    assert annotation(doc) == expected
    assert [token._.analysis["gloss"] for token in doc if "كتاب" in token.text] == ["book"] * 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["latin.txt", "-o", "out"], "no Arabic words"),
        (["latin.txt", "-o", "latin.txt"], "is one of the inputs"),
        (["missing.txt", "-o", "out"], "missing.txt"),
        (["--database", STORED / "tiny.index", "-o", "out"], "is an index already"),
    ],
)
def test_the_command_refuses(run, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "latin.txt").write_text("only these")
    with pytest.raises(SystemExit, match=message):
        run("index", *arguments)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["only these"]


@given(st.data())
def test_damage_is_found_before_it_can_crash(data):
    content = bytearray((STORED / "tiny.index").read_bytes())
    place = data.draw(st.integers(0, len(content) - 1))
    if data.draw(st.booleans()):
        del content[place:]
    else:
        content[place] ^= data.draw(st.integers(1, 255))
    with pytest.raises(ValueError, match=r"is damaged|newer than this release"):
        Index(bytes(content), "x")


def test_an_index_from_a_later_release(tmp_path):
    content = bytearray((STORED / "tiny.index").read_bytes())
    content[16] = INDEX_VERSION + 1
    (tmp_path / "new.index").write_bytes(content)
    with pytest.raises(ValueError, match="upgrade spacy-hybrid-dep"):
        Analyser(str(tmp_path / "new.index"))
