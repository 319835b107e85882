import os

import pytest
import torch
from hypothesis import HealthCheck, settings

import spacy_hybrid_dep
from spacy_hybrid_dep.cli.main import main
from spacy_hybrid_dep.morphology.analyser import get_analyser

from .helpers import TINY, make_nlp, train

# Tests run side by side, and PyTorch's threads would fight over the cores.
os.environ["OMP_NUM_THREADS"] = "1"
torch.set_num_threads(1)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def nlp():
    """As a user makes it. Shared, so tests must not change it."""
    return make_nlp()


@pytest.fixture(scope="session")
def chart_nlp():
    return make_nlp(engine="chart")


@pytest.fixture(scope="session")
def ud_nlp():
    return make_nlp(scheme="ud")


@pytest.fixture(params=["nlp", "chart_nlp"])
def engine_nlp(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def run(capfd):
    """Runs the command in this process, and returns what it printed."""

    def run(*arguments):
        main([str(argument) for argument in arguments])
        return capfd.readouterr().out

    return run


@pytest.fixture(scope="session")
def stages():
    return spacy_hybrid_dep.load()


@pytest.fixture(scope="session")
def analyser():
    return get_analyser("buckwalter")


@pytest.fixture(scope="session")
def tree_model(tmp_path_factory):
    """configs/tree.cfg, trained on the tiny treebank."""
    oracle = "components.hybrid_parser.oracle"
    overrides = {f"{oracle}.min_leaf": 1, f"{oracle}.smoothing": 0.1}
    return train("tree", TINY, tmp_path_factory.mktemp("tree"), overrides)
