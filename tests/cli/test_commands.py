import io
import json
import os
import subprocess
import sys

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import DocBin
from udtools import Validator

from spacy_hybrid_dep.cli.formats import Conllu
from spacy_hybrid_dep.cli.jobs import Job, Pipeline
from spacy_hybrid_dep.corpus.conllu import parse_conllu, read_conllu
from spacy_hybrid_dep.corpus.records import Record

from ..helpers import TEXTS, TINY, run_python

TEXT = "وصل الوفد للمطار. واستقبله الوزير.\n\nانتهى  الخبر\n"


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
    for found, known in zip(sentences(output), read_conllu(TINY), strict=True):
        assert found.comments == known.comments
        assert [(w.form, w.misc) for w in found.words] == [(w.form, w.misc) for w in known.words]


def test_conllu_keeps_tags_where_there_is_no_tagger(run, tree_model):
    output = run("parse", "--input", "conllu", "--model", tree_model, TINY)
    for found, known in zip(sentences(output), read_conllu(TINY), strict=True):
        assert [word[:5] for word in found.words] == [word[:5] for word in known.words]


def test_evaluate_scores_all_three_inputs(run, tmp_path):
    table = run("evaluate", TINY, "-o", tmp_path / "scores.json")
    scores = json.loads((tmp_path / "scores.json").read_text())
    assert [row["given"] for row in scores.values()] == ["raw text", "sentences", "gold words"]
    for name, row in scores.items():
        assert 50 < row["LAS"] < 100
        assert any(f"{row['LAS']:.2f}" in line and name in line for line in table.splitlines())


def test_evaluate_says_when_tags_were_given(run, tree_model):
    assert "gold tags" in run("evaluate", TINY, "--model", tree_model)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["parse", "missing.txt"], "missing.txt: No such file"),
        (["parse", sys.executable], "this is binary data"),
        (["parse", TINY.parent], "Is a directory"),
        (["parse", "--encoding", "nonsense", TINY], "no text encoding called"),
        (["parse", "--model", "nowhere", TINY], "no trained pipeline at 'nowhere'"),
        (["parse", "--input", "conllu", __file__], "line 1: expected 10 columns"),
    ],
)
def test_errors_are_one_line(run, arguments, message):
    with pytest.raises(SystemExit, match=message) as error:
        run(*arguments)
    assert "\n" not in str(error.value)


def test_wrapped_paragraphs(run, tmp_path):
    (tmp_path / "in.txt").write_text("وصل الوفد\n  للمطار.\n \nانتهى\nالخبر", encoding="utf-8")
    found = sentences(run("parse", "--input", "wrapped", tmp_path / "in.txt"))
    assert [sentence.text for sentence in found] == ["وصل الوفد للمطار.", "انتهى الخبر"]


def test_json_lines_carry_their_fields(run, tmp_path):
    records = [
        {"id": 7, "body": " وصل.\nوغادر.", "title": "", "tags": ["a"]},
        {"body": "", "title": ""},
    ]
    (tmp_path / "in.jsonl").write_text("\n".join(map(json.dumps, records)))
    options = "parse", tmp_path / "in.jsonl", "--input", "jsonl", "--text-field", "body"
    first, second = map(json.loads, run(*options, "--format", "jsonl").splitlines())
    word = first["parse"]["sentences"][1]["words"][1]
    assert first["body"][word["start"] : word["end"]] == word["text"] == "غادر"
    assert [{k: v for k, v in r.items() if k != "parse"} for r in (first, second)] == records
    assert '# fields = {"id": 7, "title": "", "tags": ["a"]}' in run(*options)


def test_the_other_formats(run, text_file, tmp_path):
    run("parse", text_file, "-o", tmp_path / "out.spacy")
    docs = list(DocBin().from_disk(tmp_path / "out.spacy").get_docs(spacy.blank("ar").vocab))
    assert [doc.text for doc in docs] == [line for line in TEXT.splitlines() if line]
    assert docs[0][3]._.continues_word
    assert docs[0][1].dep_ == "nsubj"
    assert run("parse", text_file, "--format", "html").count("<figure") == 3
    table = run("parse", text_file, "--format", "table", "--phrases").splitlines()
    assert table[3].split()[:4] == ["2", "NOUN", "1", "nsubj"]
    assert table[7].startswith("(S (VP وصل)")


def test_a_failed_run_leaves_the_old_output(run, tmp_path):
    (tmp_path / "in.jsonl").write_text('{"text": "a"}\n{"text": 3}')
    (tmp_path / "out").write_text("old")
    with pytest.raises(SystemExit, match=r"in\.jsonl, line 2: no text in a field 'text'"):
        run("parse", "--input", "jsonl", tmp_path / "in.jsonl", "-o", tmp_path / "out")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.jsonl", "out"]
    assert (tmp_path / "out").read_text() == "old"


def test_several_jobs_keep_the_order(tmp_path):
    (tmp_path / "in.txt").write_text(
        "".join(f"وصل {n} {'.' * 40}{' ' * 3000}وفدا\n" for n in range(60)), "utf-8"
    )
    command = "-m", "spacy_hybrid_dep", "parse", tmp_path / "in.txt"
    output = run_python(*command, "--jobs", 2)
    assert [sentence.words[1].form for sentence in sentences(output)] == list(map(str, range(60)))
    assert output == run_python(*command)


def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "in.txt").write_text(TEXT * 300, encoding="utf-8")
    command = [sys.executable, "-m", "spacy_hybrid_dep", "parse", tmp_path / "in.txt"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"# sent_id = 1\n"
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


def test_a_terminal_gets_a_progress_bar(text_file, tmp_path):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    pytest.importorskip("termios").tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-m", "spacy_hybrid_dep", "parse", text_file, "-o", tmp_path / "out"]
    subprocess.run(command, stderr=terminal, check=True)
    assert b" words/s" in os.read(screen, 10_000)


def test_explain(run):
    assert "subject_after_verb" in run("explain", "وصل الوزير.", "--word", "2")
    lines = run("explain", "وصل الوزير.", "--json").splitlines()
    assert [json.loads(line)["label"] for line in lines] == ["ROOT", "nsubj", "punct"]


def test_version_and_help(run, capfd):
    for arguments, expected in ((["--version"], "hybrid-dep 0."), (["corpus", "-h"], "examples:")):
        with pytest.raises(SystemExit) as stop:
            run(*arguments)
        assert (stop.value.code, expected in capfd.readouterr().out) == (0, True)


@pytest.mark.parametrize("scheme", ["treebank", "ud"])
def test_any_text_gives_valid_conllu(tmp_path, scheme):
    job = Job(Pipeline(None, (("scheme", scheme),)), "text", "conllu", phrases=True)

    @settings(max_examples=25)
    @given(st.lists(TEXTS, min_size=8, max_size=8))
    def check(texts):
        output = io.BytesIO()
        writer = Conllu(output)
        for result in job.run([Record("text", 1, text) for text in texts]):
            assert not result.failed
            writer.write(result.rendered)
        assert_valid(output.getvalue().decode(), tmp_path)

    check()


def test_conllu_features_outlive_their_batch():
    # A pipeline of its own, whose vocab has not met these features.
    job = Job(Pipeline(None, (), run="features"), "conllu", "conllu")
    blocks = TINY.read_text(encoding="utf-8").strip().split("\n\n")
    assert not any(result.failed for result in job.run([Record("file", 1, b) for b in blocks]))
    # The tagger now gives features that only the batch before has spelt out.
    [result] = job._replace(input="text").run([Record("file", 1, "وصل الوفد")])
    assert (result.failed, result.words) == (None, 2)
