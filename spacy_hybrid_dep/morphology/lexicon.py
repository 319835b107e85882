"""A user's lexicon: words to add to the analyser's, or to correct."""

import re
from collections import defaultdict
from typing import NamedTuple

from ..universal import POS_TAGS
from .normalise import fold

LEXICON_VERSION = 1
_FEATURES = re.compile(r"(\w+=\w+(\|\w+=\w+)*)?")
_VERSION = re.compile(r"#\s*version\s+([0-9]{1,9})\s*")
_COLUMNS = "word, lemma, UPOS, features, gloss, root"


class Entry(NamedTuple):
    word: str
    lemma: str
    upos: str
    feats: str = ""
    gloss: str = ""
    root: str = ""


class Lexicon:
    def __init__(self, text: str = "", name: str = "") -> None:
        self._entries: defaultdict[str, list[Entry]] = defaultdict(list)
        for number, line in enumerate(text.split("\n"), 1):
            try:
                if entry := _parse_line(line.strip()):
                    self._entries[fold(entry.word)].append(entry)
            except ValueError as error:
                raise ValueError(f"{name}, line {number}: {error}") from None

    def __bool__(self) -> bool:
        return bool(self._entries)

    def find(self, word: str) -> list[Entry]:
        """A noun or adjective is found with the article too."""
        folded = fold(word)
        if folded in self._entries or not folded.startswith("ال"):
            return self._entries.get(folded, [])
        return [e for e in self._entries.get(folded[2:], ()) if e.upos in ("NOUN", "ADJ")]


def _parse_line(line: str) -> Entry | None:
    if (version := _VERSION.fullmatch(line)) and int(version[1]) > LEXICON_VERSION:
        raise ValueError(
            f"version {version[1]} is newer than this release: upgrade spacy-hybrid-dep"
        )
    if not line or line.startswith("#"):
        return None
    # A spreadsheet may quote its cells, and put a row of titles first.
    columns = [_unquote(cell.strip()) for cell in line.split("\t" if "\t" in line else None)]
    if [column.lower() for column in columns[:3]] == ["word", "lemma", "upos"]:
        return None
    if not 3 <= len(columns) <= 6:
        raise ValueError(f"expected 3 to 6 columns between tabs ({_COLUMNS}), found {len(columns)}")
    entry = Entry(*("" if column == "_" else column for column in columns))
    if len(entry.word.split()) != 1 or not fold(entry.word):
        raise ValueError(f"'{entry.word}' is not one word")
    if entry.upos.upper() not in POS_TAGS:
        raise ValueError(f"'{entry.upos}' is not a universal POS tag. The columns are {_COLUMNS}")
    if not _FEATURES.fullmatch(entry.feats):
        raise ValueError(f"the features '{entry.feats}' are not Name=Value|Name=Value")
    return entry._replace(lemma=entry.lemma or entry.word, upos=entry.upos.upper())


def _unquote(cell: str) -> str:
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"') if is_quoted else cell
