"""From the `database` setting to a function that analyses folded words."""

import hashlib
import lzma
import os
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from ..caching import CACHE_VARIABLE, cache_path, write_atomically
from . import buckwalter
from .analysis import Analysis
from .camel import make_analyzer, read_database
from .index import INDEX_VERSION, Index, build_index, is_index, map_index

DEFAULT_DATABASE = "buckwalter"
COMMON_WORDS = Path(__file__).parent.parent / "model" / "common_words.xz"

Analyse = Callable[[str], tuple[Analysis, ...]]


def open_database(database: str) -> Analyse:
    """Open the embedded lexicon, a database or index file, or one of CAMeL's own by its name."""
    if database == DEFAULT_DATABASE:
        return _open_default_index().analyse
    path = _find_file(database)
    return map_index(path).analyse if is_index(path) else with_camel(read_database(path))


def with_camel(tables: Any) -> Analyse:
    return partial(_ask_camel, make_analyzer(tables))


def _ask_camel(analyzer: Any, folded: str) -> tuple[Analysis, ...]:
    return tuple(dict.fromkeys(map(Analysis.from_camel, analyzer.analyze(folded))))


def read_tables(database: str) -> Any:
    """CAMeL's `MorphologyDB`."""
    if database == DEFAULT_DATABASE:
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "buckwalter.db")
            path.write_bytes(buckwalter.compile_database().encode("utf-8"))
            return read_database(path)
    path = _find_file(database)
    if is_index(path):
        raise ValueError(f"{path} is an index already: give the database that it was made from")
    return read_database(path)


def read_common_words() -> list[str]:
    return lzma.decompress(COMMON_WORDS.read_bytes()).decode("utf-8").split()


def _find_file(database: str) -> Path:
    path = Path(database).expanduser()
    if path.is_file():
        return path
    if database.startswith("calima-") and not database.endswith((".db", ".index")):
        return _find_built_in(database)
    raise FileNotFoundError(
        f"no CAMeL database at '{database}'. Give the path of a database or index file, "
        f"'{DEFAULT_DATABASE}', or a built-in name such as 'calima-msa-r13' "
        "(installed by: camel_data -i morphology-db-msa-r13)"
    )


def _find_built_in(name: str) -> Path:
    # CAMeL's own look-up may download its catalogue, so follow its layout instead.
    home = "~/AppData/Roaming/camel_tools" if sys.platform == "win32" else "~/.camel_tools"
    folder = Path(os.environ.get("CAMELTOOLS_DATA", home)).expanduser()
    path = folder / "data" / "morphology_db" / name / "morphology.db"
    if not path.is_file():
        raise FileNotFoundError(
            f"the CAMeL database '{name}' is not installed (no {path}). "
            f"Install it with: camel_data -i morphology-db-{name.removeprefix('calima-')}"
        )
    return path


def _open_default_index() -> Index:
    recipe = f"{buckwalter.CHECKSUM} {INDEX_VERSION}".encode() + COMMON_WORDS.read_bytes()
    cached = cache_path(f"buckwalter-{hashlib.sha256(recipe).hexdigest()[:12]}.index")
    with suppress(OSError, ValueError):  # Not made yet, or damaged.
        return map_index(cached)
    content = build_index(read_tables(DEFAULT_DATABASE), read_common_words())
    try:
        write_atomically(cached, content)
    except OSError as error:
        warnings.warn(
            f"cannot cache the lexicon in {cached.parent} ({error.strerror}), so it is compiled "
            f"at every start. Set {CACHE_VARIABLE} to a writable folder.",
            stacklevel=2,
        )
        return Index(content, DEFAULT_DATABASE)
    return map_index(cached)
