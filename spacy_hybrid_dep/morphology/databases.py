"""From the `database` setting to CAMeL's analyser."""

import hashlib
import os
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import platformdirs

from . import buckwalter
from .camel import open_analyzer

DEFAULT_DATABASE = "buckwalter"
CACHE_VARIABLE = "SPACY_HYBRID_DEP_CACHE"


def open_database(database: str) -> Any:
    """Open the embedded lexicon, a database file, or one of CAMeL's own by its name."""
    if database == DEFAULT_DATABASE:
        return _open_buckwalter()
    path = Path(database).expanduser()
    if path.is_file():
        return open_analyzer(path)
    if database.startswith("calima-") and not database.endswith(".db"):
        return open_analyzer(_find_built_in(database))
    raise FileNotFoundError(
        f"no CAMeL database at '{database}'. Give the path of a database file, "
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


def _open_buckwalter() -> Any:
    folder = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("spacy-hybrid-dep")
    cached = Path(folder, f"buckwalter-{buckwalter.CHECKSUM[:12]}.db")
    if _is_whole(cached):
        return open_analyzer(cached)
    compiled = buckwalter.compile_database().encode("utf-8")
    try:
        _write_atomically(cached, compiled)
    except OSError as error:
        warnings.warn(
            f"cannot cache the lexicon in {folder} ({error.strerror}), so it is compiled at every "
            f"start. Set {CACHE_VARIABLE} to a writable folder.",
            stacklevel=2,
        )
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, cached.name)
            path.write_bytes(compiled)
            return open_analyzer(path)
    return open_analyzer(cached)


def _is_whole(cached: Path) -> bool:
    try:
        return hashlib.sha256(cached.read_bytes()).hexdigest() == buckwalter.CHECKSUM
    except OSError:
        return False


def _write_atomically(path: Path, content: bytes) -> None:
    """Another process sees the whole file or none of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch, path.name)
        draft.write_bytes(content)
        draft.replace(path)
