import importlib.util
import json
import shutil

import numpy as np
import pytest

from spacy_hybrid_dep.corpus.conllu import parse_conllu

from ..helpers import REPOSITORY, TINY, make_project, run_project, run_python, shared


def load_script(name):
    spec = importlib.util.spec_from_file_location("script", REPOSITORY / name)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


outcomes = load_script("benchmarks/experiments/outcomes.py")


def test_the_bootstrap_is_paired():
    right = np.random.default_rng(0).integers(0, 19, 400)
    baseline = {"counts": [[20, n, 0, 0, 0, 0] for n in right]}
    # However much sentences differ, a gain that each of them has is certain.
    steady = {"counts": [[20, n + 1, 0, 0, 0, 0] for n in right]}
    assert outcomes.difference(steady, baseline) == pytest.approx((5, 5, 5))
    # 10 points in every other sentence: the standard error is 5 / sqrt(400).
    uneven = {"counts": [[20, n + i % 2 * 2, 0, 0, 0, 0] for i, n in enumerate(right)]}
    assert outcomes.difference(uneven, baseline) == pytest.approx((5, 4.51, 5.49), abs=0.05)


def test_the_workflow_runs_and_resumes(tmp_path):
    source = make_project(tmp_path)
    language = tmp_path / "No-dev"
    language.mkdir()
    for part in ("train", "test"):
        shutil.copy(TINY, language / f"xx-ud-{part}.conllu")
    run_project(
        tmp_path, "experiments", source=source, languages=language, options=" --tiny --jobs 1"
    )
    output = tmp_path / "metrics" / "experiments"
    tables = (output / "tables.md").read_text()
    assert all(
        f"| {name} |" in tables for name in ("arc-standard", "SDDParser | literal", "No-dev")
    )
    assert (output / "experiments.png").stat().st_size > 10_000
    # The official scores, and the counts that the intervals come from, are of the same thing.
    for outcome in json.loads((output / "trials" / "whole.json").read_text())["outcomes"].values():
        for metric in ("UAS", "LAS"):
            counted = outcomes.percent({"counts": outcome["counts"]}, metric)
            assert counted == pytest.approx(outcome[metric], abs=0.006)

    (output / "trials" / "curve-5.json").unlink()
    again = REPOSITORY / "benchmarks/experiments/run.py", source, "--languages", language
    assert run_python(*again, "--tiny", "-o", output).startswith("1/1 curve-5")
    assert (output / "tables.md").read_text().partition("## Time")[0] == tables.partition(
        "## Time"
    )[0]


@pytest.mark.parametrize("given", ["text", "words"])
@pytest.mark.parametrize("name", ["HybridDep", "UDPipe"])
def test_the_benchmarks_systems_parse_what_they_are_given(name, given):
    systems = load_script("benchmarks/systems.py")
    system = getattr(systems, name)(
        {} if name == "HybridDep" else str(shared("peers/ar_padt.udpipe"))
    )
    system.load()
    words = ["وصل", "الوفد", "ل", "المطار", "."]
    output = system.to_conllu(["وصل الوفد للمطار."] if given == "text" else [words])
    [sentence] = parse_conllu(output.splitlines(), "output")
    assert sentence.text == ("وصل الوفد للمطار." if given == "text" else " ".join(words))
    assert sentence.words[1].deprel == "nsubj"
