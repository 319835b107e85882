"""Arabic dependency parsing for spaCy: `nlp.add_pipe("hybrid_dep")`."""

from . import extensions as _extensions  # noqa: F401 (importing it registers them)
from .pipeline.loading import load
from .storage import ModelError

__all__ = ["ModelError", "load"]
