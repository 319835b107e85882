import pytest
import spacy
from hypothesis import HealthCheck, settings

import spacy_hybrid_dep
from spacy_hybrid_dep.morphology.analyser import get_analyser

from .helpers import TINY, train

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
    nlp = spacy.blank("ar")
    nlp.add_pipe("hybrid_dep")
    return nlp


@pytest.fixture(scope="session")
def stages():
    return spacy_hybrid_dep.load()


@pytest.fixture(scope="session")
def analyser():
    return get_analyser("buckwalter")


@pytest.fixture(scope="session")
def tree_model(tmp_path_factory):
    """configs/tree.cfg, trained on the tiny treebank."""
    overrides = {"components.hybrid_parser.oracle.min_leaf": 1}
    return train("tree", TINY, tmp_path_factory.mktemp("tree"), overrides)
