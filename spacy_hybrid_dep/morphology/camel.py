"""The one door to camel_tools. Its imports are slow, so they wait until they are needed."""

import importlib
import sys
import threading
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

_DATA_MODULE = "camel_tools.data"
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


def open_analyzer(path: Path) -> Any:
    """CAMeL's `Analyzer` over the database file."""
    reader = _import_database_module()
    from camel_tools.morphology.analyzer import Analyzer
    from camel_tools.morphology.errors import DatabaseParseError

    try:
        database = reader.MorphologyDB(str(path))
    except (DatabaseParseError, UnicodeError, LookupError, TypeError) as error:
        raise ValueError(f"{path} is not a CAMeL morphology database: {error}") from error
    # CAMeL's reader takes an empty or cut-off file without complaint.
    if not (database.stem_hash and database.prefix_suffix_compat):
        raise ValueError(f"{path} is not a whole CAMeL morphology database: tables are missing")
    return Analyzer(database)


def word_tokenize(text: str) -> list[str]:
    from camel_tools.tokenizers.word import simple_word_tokenize

    return simple_word_tokenize(text)


@cache
def _buckwalter_table() -> dict[int, str]:
    from camel_tools.utils.charmap import CharMapper

    mapper = CharMapper.builtin_mapper("bw2ar")
    return {code: mapper.map_string(chr(code)) for code in range(128)}


def from_buckwalter(transliteration: str) -> str:
    return transliteration.translate(_buckwalter_table())
