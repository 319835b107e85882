"""Files that appear whole or not at all, and the progress bar."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from tqdm import tqdm

DRAFT_SUFFIX = ".hybrid-dep-draft"


@contextmanager
def write_atomically(path: Path) -> Iterator[BinaryIO]:
    if path.exists() and not path.is_file():  # A device or a named pipe cannot be replaced.
        with path.open("wb") as output:
            yield output
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}{DRAFT_SUFFIX}")
    try:
        with draft.open("wb") as output:
            yield output
            output.flush()
            os.fsync(output.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def progress_bar(*, hidden: bool = False) -> tqdm:
    return tqdm(unit=" words", unit_scale=True, disable=hidden or not sys.stderr.isatty())
