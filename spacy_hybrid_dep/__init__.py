"""Arabic dependency parsing for spaCy: `nlp.add_pipe("hybrid_dep")`."""

from .display.figures import render
from .extensions import Relation
from .grammar.source import GrammarError
from .pipeline.explaining import Explanation, explain
from .pipeline.loading import load
from .pipeline.sending import remember_msgpack_hooks as _remember_msgpack_hooks
from .steering import clear_constraints, forbid, keep_together, require
from .storage import ModelError
from .transition.repair import ConstraintError

__all__ = [
    "ConstraintError",
    "Explanation",
    "GrammarError",
    "ModelError",
    "Relation",
    "clear_constraints",
    "explain",
    "forbid",
    "keep_together",
    "load",
    "render",
    "require",
]

# On import, so that workers that are spawned have it too.
_remember_msgpack_hooks()
