"""The part of a plain text that a model may learn from."""

from pathlib import Path

from smart_open import open as open_compressed

_PERCENT = 97


def read_learnable(path: Path) -> list[str]:
    """Its lines, but for the last few in a hundred, on which the benchmark measures speed."""
    with open_compressed(path, encoding="utf-8") as file:
        lines = file.readlines()
    return lines[: len(lines) * _PERCENT // 100]
