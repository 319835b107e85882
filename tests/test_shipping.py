"""The training workflow and the ways of installing, each end to end."""

import json
import shutil
import subprocess
from random import Random

import pytest

from spacy_hybrid_dep.morphology.databases import read_common_words

from .helpers import REPOSITORY, make_project, run_project, run_python

PARSE = """
import sys, spacy
nlp = spacy.blank("ar")
nlp.add_pipe("hybrid_dep")
print(sys.modules["spacy_hybrid_dep"].__file__, *[t.dep_ for t in nlp("كتب الولد درسه")])
"""


# Compiling without optimisation is several times quicker.
QUICK_BUILD = {"CFLAGS": "-O0"}


def install(requirement, folder):
    run_python(
        "-m", "pip", "install", "--no-deps", "--target", folder, requirement, env=QUICK_BUILD
    )


def test_the_workflow_on_a_tiny_treebank(tmp_path):
    source, text = make_project(tmp_path), tmp_path / "plain text.txt"
    # Lines of twelve words, from a vocabulary that is just large enough for vectors.
    words, random = read_common_words()[::300], Random(0)
    lines = (" ".join(random.choices(words, k=12)) + ".\n" for _ in range(200))
    text.write_text("".join(lines), encoding="utf-8")
    steps = " --training.max_steps {0} --training.eval_frequency {0}"
    small = " --components.tok2vec.model.width 64 --components.tok2vec.model.rows 2000"
    run_project(
        tmp_path,
        "full",
        source=source,
        text=text,
        overrides=steps.format(60) + small,
        self_training_words=50,
        self_training_overrides=steps.format(3),
    )
    assert json.loads((tmp_path / "metrics" / "default.json").read_text())["text"]["UAS"] > 50

    [wheel] = tmp_path.glob("packages/*/dist/*.whl")
    install(wheel, tmp_path / "site")
    arguments = "ar_hybrid_padt", tmp_path / "corpus" / "dev.spacy", "-o", tmp_path / "spacy.json"
    run_python("-m", "spacy", "evaluate", *arguments, env={"PYTHONPATH": tmp_path / "site"})
    assert json.loads((tmp_path / "spacy.json").read_text())["dep_uas"] > 0.5


def test_another_language_by_variables_alone(tmp_path):
    source = make_project(tmp_path)
    (source / "ar_padt-ud-dev.conllu").unlink()
    output = run_project(tmp_path, "all", source=source, config="tree", lang="xx", dev="train")
    assert "1 training sentences are held out" in output
    assert json.loads((tmp_path / "metrics" / "tree.json").read_text())["conllu"]["UAS"] > 50


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A new repository of the files that git would take."""
    if not (REPOSITORY / ".git").exists():
        pytest.skip("needs a git checkout")
    folder = tmp_path_factory.mktemp("checkout")
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=REPOSITORY, text=True).splitlines():
        if (REPOSITORY / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(REPOSITORY / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        subprocess.run(["git", *command], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed_outside_the_checkout(checkout, tmp_path, way):
    requirement = f"git+{checkout.as_uri()}"
    if way == "wheel":
        run_python("-m", "build", "--outdir", tmp_path, checkout, env=QUICK_BUILD)  # By the sdist.
        [requirement] = tmp_path.glob("*.whl")
        assert requirement.stat().st_size < 30_000_000
    install(requirement, tmp_path / "site")
    output = run_python("-c", PARSE, cwd=tmp_path, env={"PYTHONPATH": tmp_path / "site"})
    assert output.startswith(str(tmp_path / "site"))
    assert output.split()[-4:] == ["ROOT", "nsubj", "obj", "nmod"]
    assert (tmp_path / "site" / "bin" / "hybrid-dep").exists()
    licence = (tmp_path / "site" / "spacy_hybrid_dep" / "model" / "LICENSE").read_text("utf-8")
    assert "Arabic-PADT" in licence and "Wikipedia" in licence
