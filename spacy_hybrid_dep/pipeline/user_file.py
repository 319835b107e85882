"""A file that a setting names, and of which a saved pipeline keeps a copy."""

from pathlib import Path

from ..morphology.lexicon import Lexicon
from ..textfiles import read_text


class MissingFileError(FileNotFoundError):
    """The user's file is missing, and not one of the model's."""


class UserFile:
    """The file itself is read while it exists, so edits count. After that the copy serves."""

    def __init__(self, kind: str, path: str | None, encoding: str | None) -> None:
        self.kind, self.path = kind, path
        exists = path is not None and Path(path).expanduser().exists()
        self.text = read_text(Path(path).expanduser(), encoding) if path and exists else None

    @property
    def is_missing(self) -> bool:
        return self.path is not None and self.text is None

    def require(self) -> None:
        if self.is_missing:
            raise MissingFileError(f"no {self.kind} file at '{self.path}'")

    def to_data(self) -> list[str | None]:
        self.require()
        return [self.path, self.text]

    def from_data(self, data: list[str | None]) -> None:
        if self.is_missing and data[0] == self.path:
            self.text = data[1]
        self.require()


def read_lexicon(file: UserFile) -> Lexicon:
    return Lexicon(file.text or "", file.path or "")
