"""The folder for what is compiled at first use."""

import os
import tempfile
from pathlib import Path

import platformdirs

CACHE_VARIABLE = "SPACY_HYBRID_DEP_CACHE"


def cache_path(name: str) -> Path:
    folder = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("spacy-hybrid-dep")
    return Path(folder, name)


def write_atomically(path: Path, content: bytes) -> None:
    """Another process sees the whole file or none, and keeps an old one that it has mapped."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch, path.name)
        draft.write_bytes(content)
        draft.replace(path)
