"""Makes Docs cheap to send between processes, which `n_process` needs in order to pay.

spaCy packs a Doc with five calls of msgpack. At each, srsly searches every entry point and every
registered function for its hooks, and that takes nearly as long as parsing a paragraph.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import catalogue
import srsly


def remember_msgpack_hooks() -> None:
    """srsly finds the same hooks as before, those that are registered later too."""
    for hooks in (srsly.msgpack_encoders, srsly.msgpack_decoders):
        if not hooks.get_entry_points():
            hooks.get_all = _remembering(hooks)


def _remembering(hooks: catalogue.Registry) -> Callable[[], dict[str, Any]]:
    @lru_cache(maxsize=1)
    def find_names(_registered: int) -> list[str]:
        return list(catalogue.Registry.get_all(hooks))

    def get_all() -> dict[str, Any]:
        functions = catalogue.REGISTRY
        return {name: functions[*hooks.namespace, name] for name in find_names(len(functions))}

    return get_all
