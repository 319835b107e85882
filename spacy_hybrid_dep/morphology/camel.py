"""The one door to camel_tools. Most of its imports are slow, and wait until they are needed."""

import importlib
import sys
import threading
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import regex
from camel_tools.morphology.utils import merge_features as merge_features

_DATA_MODULE = "camel_tools.data"
_EMOJI_PART = regex.compile(r"[\ufe0f\u20e3]|(?![\0-\x7f])\p{Emoji}")
_SYMBOL = regex.compile(r"([\p{P}\p{S}])")
_import_lock = threading.Lock()


class _LazyCatalogue:
    """CAMeL's catalogue, loaded only if the user's own code asks for a built-in database."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(importlib.import_module(_DATA_MODULE).CATALOGUE, name)


def _import_database_module() -> ModuleType:
    """Import CAMeL's database reader without running `camel_tools.data`.

    That module writes to the home folder and downloads a catalogue as it is imported. A stand-in
    takes its place for this one import, so files, environment and later imports are untouched.
    """
    stand_in = ModuleType(_DATA_MODULE)
    vars(stand_in)["CATALOGUE"] = _LazyCatalogue()
    with _import_lock:
        sys.modules.setdefault(_DATA_MODULE, stand_in)
        try:
            return importlib.import_module("camel_tools.morphology.database")
        finally:
            if sys.modules[_DATA_MODULE] is stand_in:
                del sys.modules[_DATA_MODULE]


def read_database(path: Path) -> Any:
    """A `MorphologyDB`."""
    reader = _import_database_module()
    from camel_tools.morphology.errors import DatabaseParseError

    try:
        database = reader.MorphologyDB(str(path))
    except (DatabaseParseError, UnicodeError, LookupError, TypeError) as error:
        raise ValueError(f"{path} is not a CAMeL morphology database: {error}") from error
    # CAMeL's reader takes an empty or cut-off file without complaint.
    if not (database.stem_hash and database.prefix_suffix_compat):
        raise ValueError(f"{path} is not a whole CAMeL morphology database: tables are missing")
    return database


def make_analyzer(database: Any) -> Any:
    from camel_tools.morphology.analyzer import Analyzer

    return Analyzer(database)


def word_tokenize(text: str) -> list[str]:
    """CAMeL's tokenizer takes a second to import, so it is spared the text with no emoji."""
    if not _EMOJI_PART.search(text):
        return [token for word in text.split() for token in _SYMBOL.split(word) if token]
    from camel_tools.tokenizers.word import simple_word_tokenize

    return simple_word_tokenize(text)


@cache
def _buckwalter_table() -> dict[int, str]:
    from camel_tools.utils.charmap import CharMapper

    mapper = CharMapper.builtin_mapper("bw2ar")
    return {code: mapper.map_string(chr(code)) for code in range(128)}


def from_buckwalter(transliteration: str) -> str:
    return transliteration.translate(_buckwalter_table())
