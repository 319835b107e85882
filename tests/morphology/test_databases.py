import hashlib
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy

import spacy_hybrid_dep
from spacy_hybrid_dep.caching import CACHE_VARIABLE, cache_path
from spacy_hybrid_dep.morphology import buckwalter, databases
from spacy_hybrid_dep.morphology.analyser import Analyser
from spacy_hybrid_dep.morphology.databases import read_common_words
from spacy_hybrid_dep.morphology.index import map_index

from ..helpers import run_python, shared

ANALYSE = """
from spacy_hybrid_dep.morphology.analyser import Analyser
print(len(Analyser("buckwalter").analyse("كتاب")))
"""


def test_the_lexicon_speaks_in_camel_features(analyser):
    readings = {(a.proclitics, a.enclitic, a.tag, a.root) for a in analyser.analyse("وسيكتبونها")}
    tag = "verb asp:i vox:a mod:i per:3 gen:m num:p"
    assert (("و", "س"), "ها", tag, "ك.ت.ب") in readings


@pytest.mark.parametrize(("word", "features"), [("غرف", "gen:f num:p"), ("أسئلة", "gen:m num:p")])
def test_broken_plurals_have_their_number_and_their_singulars_gender(analyser, word, features):
    assert f"noun {features} stt:i" in [analysis.tag for analysis in analyser.analyse(word)]


def test_the_checksum_names_what_is_compiled():
    assert hashlib.sha256(buckwalter.compile_database().encode()).hexdigest() == buckwalter.CHECKSUM


def test_two_processes_can_fill_the_cache_at_once(tmp_path):
    with ThreadPoolExecutor() as pool:
        runs = [
            pool.submit(run_python, "-c", ANALYSE, env={CACHE_VARIABLE: tmp_path}) for _ in "ab"
        ]
    assert runs[0].result() == runs[1].result() != "0\n"
    [cached] = tmp_path.iterdir()
    assert len(map_index(cached)) == len(read_common_words())


def test_a_damaged_cache_is_made_again(analyser, tmp_path, monkeypatch):
    whole = max(cache_path("").glob("buckwalter-*.index"), key=os.path.getmtime)
    monkeypatch.setattr(databases, "read_common_words", list)  # Quicker.
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path))
    (tmp_path / whole.name).write_bytes(whole.read_bytes()[:-9])
    assert Analyser("buckwalter").analyse("كتاب") == analyser.analyse("كتاب")
    assert map_index(tmp_path / whole.name).analyse("كتاب")


def test_a_cache_that_cannot_be_written_only_warns(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(databases, "read_common_words", list)  # Quicker.
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "file" / "cache"))
    with pytest.warns(UserWarning, match=CACHE_VARIABLE):
        assert Analyser("buckwalter").analyse("كتاب")


def test_parsing_leaves_camel_data_and_the_network_alone(tmp_path):
    script = """
import os, sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        os._exit(3)

sys.addaudithook(refuse)
import spacy
before = dict(os.environ)
nlp = spacy.blank("ar")
nlp.add_pipe("hybrid_dep")
assert len(nlp("وكتابه 👍")) == 4
assert "camel_tools.morphology.database" in sys.modules
assert "camel_tools.tokenizers.word" in sys.modules
assert "camel_tools.data" not in sys.modules
assert dict(os.environ) == before
"""
    run_python(
        "-c",
        script,
        env={
            "HOME": tmp_path,
            CACHE_VARIABLE: tmp_path / "cache",
            "CAMELTOOLS_DATA": tmp_path / "camel",
        },
    )
    assert not (tmp_path / "camel").exists()
    assert not (tmp_path / ".camel_tools").exists()


@pytest.fixture
def camel_data(tmp_path):
    """A data folder as `camel_data` lays it out."""
    folder = tmp_path / "data" / "morphology_db" / "calima-msa-r13"
    folder.mkdir(parents=True)
    shutil.copy(shared("data/camel/camel_morph_safiyr.db"), folder / "morphology.db")
    shutil.copy(shared("data/camel/catalogue-1.5.json"), tmp_path / "catalogue.json")
    return tmp_path


def test_the_users_own_camel_calls_still_work(camel_data):
    script = """
from camel_tools.morphology.database import MorphologyDB
print(len(MorphologyDB.builtin_db().stem_hash))
"""
    ours = ANALYSE.replace("buckwalter", "calima-msa-r13")
    output = run_python("-c", ours + script, env={"CAMELTOOLS_DATA": camel_data})
    assert int(output.split()[1]) > 0


def test_a_built_in_database_by_name(camel_data, monkeypatch):
    monkeypatch.setenv("CAMELTOOLS_DATA", str(camel_data))
    assert {a.gloss for a in Analyser("calima-msa-r13").analyse("السفير")} == {"ambassador"}


@pytest.mark.parametrize(
    ("file", "text", "words", "gloss"),
    [
        ("safiyr", "قابل الوزير وسفيرها.", ["و", "سفير", "ها"], "ambassador"),
        ("ramaY", "أخذ الكرة ورماها.", ["و", "رمى", "ها"], "fling;shoot;throw"),
        ("EalaY", "هذا حق وعليه دليل", ["و", "علي", "ه"], "on;above"),
    ],
)
def test_real_databases_by_path(file, text, words, gloss):
    nlp = spacy.blank("ar")
    database = str(shared(f"data/camel/camel_morph_{file}.db"))
    nlp.add_pipe("hybrid_dep", config={"database": database})
    doc = nlp(text)
    assert [token.norm_ for token in doc[2:5]] == words
    assert doc[3]._.analysis["gloss"] == gloss
    assert doc[1]._.analysis is None  # No stage still reads the default lexicon.


def test_a_saved_pipeline_records_its_database(tmp_path):
    database = str(shared("data/camel/camel_morph_safiyr.db"))
    spacy_hybrid_dep.load(database=database).to_disk(tmp_path)
    analyses = [token._.analysis for token in spacy.load(tmp_path)("قال السفير")]
    assert [analysis and analysis["root"] for analysis in analyses] == [None, "س.ف.ر"]


def test_a_missing_database_gives_the_command(tmp_path, monkeypatch):
    monkeypatch.setenv("CAMELTOOLS_DATA", str(tmp_path))
    with pytest.raises(FileNotFoundError, match="camel_data -i morphology-db-egy-r13"):
        spacy.blank("ar").add_pipe("hybrid_dep", config={"database": "calima-egy-r13"})
    with pytest.raises(FileNotFoundError, match=r"no CAMeL database at 'nowhere\.db'"):
        Analyser("nowhere.db")


@pytest.mark.parametrize("content", [b"", b"not a database\n", b"\xff\xfe\x00"])
def test_a_file_that_is_no_database(tmp_path, content):
    (tmp_path / "bad.db").write_bytes(content)
    with pytest.raises(ValueError, match=r"bad\.db is not a .*CAMeL morphology database"):
        Analyser(str(tmp_path / "bad.db"))


def test_a_warm_start_imports_nothing_slow(nlp):
    script = """
import sys, spacy
nlp = spacy.blank("ar")
nlp.add_pipe("hybrid_dep")
assert any(token._.analysis for token in nlp("(يستغفرونها) 3!"))
print(*sys.modules)
"""
    slow = {"camel_tools.utils.charsets", "lark", "sklearn", "networkx", "scipy.optimize"}
    assert not slow & set(run_python("-c", script).split())
