"""The training workflow and the ways of installing, each end to end."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from .helpers import REPOSITORY, TINY, run_python

PARSE = """
import sys, spacy
nlp = spacy.blank("ar")
nlp.add_pipe("hybrid_dep")
print(sys.modules["spacy_hybrid_dep"].__file__, *[t.dep_ for t in nlp("كتب الولد درسه")])
"""


def install(requirement, folder):
    run_python("-m", "pip", "install", "--no-deps", "--target", folder, requirement)


def test_the_workflow_on_a_tiny_treebank(tmp_path):
    shutil.copy(REPOSITORY / "project.yml", tmp_path)
    shutil.copytree(REPOSITORY / "configs", tmp_path / "configs")
    source = tmp_path / "my treebank"
    source.mkdir()
    for part in ("train", "dev", "test"):
        shutil.copy(TINY, source / f"ar_padt-ud-{part}.conllu")
    overrides = "--training.max_steps 60 --training.eval_frequency 60"
    overrides += " --components.tok2vec.model.width 64 --components.tok2vec.model.rows 2000"
    run_python(
        *("-m", "spacy", "project", "run", "all", tmp_path),
        *("--vars.source", source, "--vars.overrides", f" {overrides}"),
        env={"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"},
    )
    assert json.loads((tmp_path / "metrics" / "default.json").read_text())["text"]["UAS"] > 50

    [wheel] = tmp_path.glob("packages/*/dist/*.whl")
    install(wheel, tmp_path / "site")
    arguments = "ar_hybrid_padt", tmp_path / "corpus" / "dev.spacy", "-o", tmp_path / "spacy.json"
    run_python("-m", "spacy", "evaluate", *arguments, env={"PYTHONPATH": tmp_path / "site"})
    assert json.loads((tmp_path / "spacy.json").read_text())["dep_uas"] > 0.5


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
        run_python("-m", "build", "--outdir", tmp_path, checkout)  # By way of the sdist.
        [requirement] = tmp_path.glob("*.whl")
    install(requirement, tmp_path / "site")
    output = run_python("-c", PARSE, cwd=tmp_path, env={"PYTHONPATH": tmp_path / "site"})
    assert output.startswith(str(tmp_path / "site"))
    assert output.split()[-4:] == ["ROOT", "nsubj", "obj", "nmod"]
    assert (tmp_path / "site" / "bin" / "hybrid-dep").exists()
