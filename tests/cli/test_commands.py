import json

import pytest
from udtools import Validator

from spacy_hybrid_dep.cli.main import main
from spacy_hybrid_dep.corpus.conllu import parse_conllu, read_conllu

from ..helpers import TINY, run_python

TEXT = "وصل الوفد للمطار. واستقبله الوزير.\n\nانتهى  الخبر\n"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        main([str(argument) for argument in arguments])
        return capsys.readouterr().out

    return run


@pytest.fixture
def text_file(tmp_path):
    (tmp_path / "in.txt").write_text(TEXT, encoding="utf-8")
    return tmp_path / "in.txt"


def sentences(output):
    return list(parse_conllu(output.splitlines(), "output"))


def assert_valid(output, folder):
    (folder / "out.conllu").write_text(output, encoding="utf-8", newline="")
    state = Validator(lang="ar", level=2).validate_files([str(folder / "out.conllu")])
    assert state.passed()


def test_standard_input_to_valid_conllu_in_any_locale(tmp_path):
    env = {"LC_ALL": "C", "PYTHONUTF8": 0, "PYTHONCOERCECLOCALE": 0}
    output = run_python("-m", "spacy_hybrid_dep", "parse", input=TEXT, env=env)
    assert_valid(output, tmp_path)
    first, _, last = sentences(output)
    assert first.comments == ["# sent_id = 1", "# text = وصل الوفد للمطار."]
    assert (first.tokens[2].form, [word.form for word in first.tokens[2].words]) == (
        "للمطار",
        ["ل", "المطار"],
    )
    assert last.text == "انتهى الخبر"


def test_lines_are_never_cut(run, text_file):
    found = sentences(run("parse", "--input", "lines", text_file, text_file))
    assert [s.text for s in found] == ["وصل الوفد للمطار. واستقبله الوزير.", "انتهى الخبر"] * 2


def test_conllu_keeps_words_and_comments_but_not_the_answers(run, tmp_path):
    gold = TINY.read_text(encoding="utf-8")
    (tmp_path / "wrong.conllu").write_text(gold.replace("NOUN", "INTJ"), encoding="utf-8")
    output = run("parse", "--input", "conllu", tmp_path / "wrong.conllu")
    assert_valid(output, tmp_path)
    assert "INTJ" not in output
    for found, given in zip(sentences(output), read_conllu(TINY), strict=True):
        assert found.comments == given.comments
        assert [(w.form, w.misc) for w in found.words] == [(w.form, w.misc) for w in given.words]


def test_conllu_keeps_tags_where_there_is_no_tagger(run, tree_model):
    output = run("parse", "--input", "conllu", "--model", tree_model, TINY)
    for found, given in zip(sentences(output), read_conllu(TINY), strict=True):
        assert [word[:5] for word in found.words] == [word[:5] for word in given.words]


def test_evaluate_scores_all_three_inputs(run, tmp_path):
    table = run("evaluate", TINY, "-o", tmp_path / "scores.json")
    scores = json.loads((tmp_path / "scores.json").read_text())
    assert [row["given"] for row in scores.values()] == ["raw text", "sentences", "gold words"]
    for name, row in scores.items():
        assert 70 < row["LAS"] < 100
        assert any(f"{row['LAS']:.2f}" in line and name in line for line in table.splitlines())


def test_evaluate_says_when_tags_were_given(run, tree_model):
    assert "gold tags" in run("evaluate", TINY, "--model", tree_model)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["parse", "missing.txt"], "missing.txt: No such file"),
        (["parse", "--model", "nowhere", TINY], "no trained pipeline at 'nowhere'"),
        (["parse", "--input", "conllu", __file__], "line 1: expected 10 columns"),
    ],
)
def test_errors_are_one_line(run, arguments, message):
    with pytest.raises(SystemExit, match=message) as error:
        run(*arguments)
    assert "\n" not in str(error.value)
