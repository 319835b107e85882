import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from hypothesis import strategies as st
from spacy.cli.train import train as spacy_train

from spacy_hybrid_dep.scoring.sentence import ROOT_WORD, Sentence, Tree, Word

REPOSITORY = Path(__file__).parent.parent
TINY = REPOSITORY / "tests" / "data" / "tiny.conllu"
SHARED = Path(os.environ.get("HYBRID_DEP_TEST_DATA", REPOSITORY.parent / "shared"))


def shared(name):
    """A file that is not ours to distribute. Skips the test where it is absent."""
    if not (SHARED / name).exists():
        pytest.skip(f"needs {name}: set HYBRID_DEP_TEST_DATA to the folder that holds it")
    return SHARED / name


def make_nlp(**settings):
    nlp = spacy.blank("ar")
    nlp.add_pipe("hybrid_dep", config=settings)
    return nlp


def train(config, treebank, folder, overrides):
    paths = {"paths.train": str(treebank), "paths.dev": str(treebank)}
    spacy_train(REPOSITORY / "configs" / f"{config}.cfg", folder, overrides=paths | overrides)
    return folder / "model-last"


def run_python(*arguments, env=None, **options):
    """Run Python in a new process, and return what it printed."""
    result = subprocess.run(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {name: str(value) for name, value in (env or {}).items()},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        **options,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def make_project(folder):
    """A copy of the workflow. Returns a treebank for it, whose three files are the tiny one."""
    shutil.copy(REPOSITORY / "project.yml", folder)
    for name in ("benchmarks", "configs", "scripts"):
        shutil.copytree(REPOSITORY / name, folder / name)
    source = folder / "my treebank"
    source.mkdir()
    for part in ("train", "dev", "test"):
        shutil.copy(TINY, source / f"ar_padt-ud-{part}.conllu")
    return source


def run_project(folder, workflow, **variables):
    options = (word for name, value in variables.items() for word in (f"--vars.{name}", value))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return run_python(
        "-m", "spacy", "project", "run", workflow, folder, *options, env={"PATH": path}
    )


def annotation(doc):
    return [
        (t.text, t.norm_, t.pos_, t.tag_, str(t.morph), t.lemma_, t.head.i, t.dep_, t._.analysis)
        for t in doc
    ]


def assert_one_tree_a_sentence(doc):
    for sentence in doc.sents:
        assert [token.dep_ for token in sentence].count("ROOT") == 1
        assert sorted(token.i for token in sentence.root.subtree) == [t.i for t in sentence]


def make_tree(tags, heads, labels=None):
    words = [Word(tag.lower(), tag.lower(), tag, tag, "") for tag in tags.split()]
    return Tree(Sentence([ROOT_WORD, *words]), heads, labels or ["dep"] * len(heads))


@st.composite
def trees(draw, min_size=1, max_size=25):
    """The heads of any tree with one root, projective or not."""
    order = draw(st.permutations(range(1, draw(st.integers(min_size, max_size)) + 1)))
    parent_of = {order[0]: 0}
    for i, word in enumerate(order[1:], 1):
        parent_of[word] = order[draw(st.integers(0, i - 1))]
    return [parent_of[word] for word in sorted(order)]


_FRAGMENTS = [*'ول.؟"3 \n\t=ـ\u064e\u0651\u0338\u200f\ufefb', "كتاب", "ها", "قال ", "<b>"]
TEXTS = st.lists(st.sampled_from(_FRAGMENTS) | st.text(max_size=3), max_size=25).map("".join)
