# cython: annotation_typing=False
"""The morphology index (Strebkov et al., section 2.2): a database run over a word list.

It is one file of tries and arrays, which processes map and so share. It also holds the database's
tables, for the words that were not on the list.
"""

import mmap
import struct
import sys
import zlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import srsly
from marisa_trie import Trie

from ..memo import Memo
from .analysis import Analysis
from .tables import Morpheme, Tables, read_affixes, trim

INDEX_VERSION = 1
_MAGIC = b"hybrid-dep index"
_SECTIONS = ("words", "starts", "records", "entries", "shapes", "affixes", "stems")
_HEADER = struct.Struct("<16sII")  # The magic, the version, and the checksum of the rest.
_SIZES = struct.Struct(f"<{len(_SECTIONS)}Q")
_new_tuple = tuple.__new__


def build_index(database: Any, words: Iterable[str]) -> bytes:
    """`database` is a `MorphologyDB`, and the words are folded."""
    affixes = read_affixes(database)
    stems = {key: trim(rows) for key, rows in database.stem_hash.items()}
    tables, trie = Tables(affixes, stems.get), Trie(words)
    by_word = [
        list(map(_take_apart, tables.analyse(trie.restore_key(n)))) for n in range(len(trie))
    ]
    entries = Trie({entry for analyses in by_word for entry, _ in analyses})
    shapes: dict[tuple, int] = {}
    records = [
        (entries[entry], shapes.setdefault(shape, len(shapes)))
        for analyses in by_word
        for entry, shape in analyses
    ]
    rows = (_write_stem(key, *row) for key, own in stems.items() for row in enumerate(own))
    sections = [
        trie.tobytes(),
        np.array([0, *accumulate(map(len, by_word))], dtype="<u4").tobytes(),
        np.array(records, dtype="<u4").tobytes(),
        entries.tobytes(),
        srsly.msgpack_dumps(list(shapes)),
        srsly.msgpack_dumps(affixes),
        Trie(rows).tobytes(),
    ]
    body = _SIZES.pack(*map(len, sections))
    body += b"".join(section + bytes(-len(section) % 8) for section in sections)
    return _HEADER.pack(_MAGIC, INDEX_VERSION, zlib.crc32(body)) + body


def _take_apart(analysis: Analysis) -> tuple[str, tuple]:
    """What the analysis shares with the others of its stem, and with those of its affixes."""
    vocalised, stem, lemma, gloss, root, pos, *inflected = analysis
    # Joining may respell the edges of a stem, or all of it.
    edges = ((a, len(stem) - b) for a in range(3) for b in range(3))
    start, end = next(((a, b) for a, b in edges if a < b and stem[a:b] in vocalised), (0, 0))
    at = vocalised.index(stem[start:end])
    before, after = vocalised[:at], vocalised[at + end - start :]
    part = start, (end - len(stem) or None) if end else 0
    return "\t".join((stem, lemma, gloss, root or "", pos)), (before, *part, after, *inflected)


def _write_stem(key: str, place: int, morpheme: Morpheme) -> str:
    category, features = morpheme
    # The category comes last with the features that many stems share, as the trie shares endings.
    return "\t".join((key, f"{place:04}", *(f"{n}:{v}" for n, v in features.items()), category))


def is_index(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_MAGIC)) == _MAGIC


def map_index(path: Path) -> "Index":
    with path.open("rb") as file:
        return Index(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), str(path))


class Index:
    def __init__(self, content: bytes | mmap.mmap, name: str) -> None:
        # Held, because the tries do not keep their memory alive.
        self._sections = sections = _read_sections(memoryview(content), name)
        self._words, self._entry_trie, self._stem_trie = (
            Trie().map(sections[section]) for section in ("words", "entries", "stems")
        )
        self._starts, self._records = (
            np.frombuffer(sections[section], dtype="<u4").astype("=u4", copy=False).data
            for section in ("starts", "records")
        )
        self._shapes = srsly.msgpack_loads(bytes(sections["shapes"]), use_list=False)
        self._entries = Memo(self._read_entry)

    def __len__(self) -> int:
        return len(self._words)

    def analyse(self, folded: str) -> tuple[Analysis, ...]:
        number = self._words.get(folded)
        if number is None:
            return self._tables.analyse(folded)
        analyses = []
        for place in range(2 * self._starts[number], 2 * self._starts[number + 1], 2):
            entry, shape = (
                self._entries[self._records[place]],
                self._shapes[self._records[place + 1]],
            )
            vocalised = shape[0] + entry[0][shape[1] : shape[2]] + shape[3]
            analyses.append(_new_tuple(Analysis, (vocalised, *entry, *shape[4:])))
        return tuple(analyses)

    def _read_entry(self, number: int) -> tuple[str, str, str, str | None, str]:
        stem, lemma, gloss, root, pos = self._entry_trie.restore_key(number).split("\t")
        return stem, lemma, gloss, root or None, sys.intern(pos)

    @cached_property
    def _tables(self) -> Tables:
        affixes = srsly.msgpack_loads(bytes(self._sections["affixes"]))
        return Tables(affixes, Memo(self._read_stems, 2000).__getitem__)

    def _read_stems(self, key: str) -> Sequence[Morpheme]:
        rows = [row.split("\t") for row in sorted(self._stem_trie.keys(key + "\t"))]
        return [(row[-1], dict([cell.split(":", 1) for cell in row[2:-1]])) for row in rows]


def _read_sections(content: memoryview, name: str) -> dict[str, memoryview]:
    damaged = ValueError(f"the index {name} is damaged: make it again with `hybrid-dep index`")
    if len(content) < _HEADER.size + _SIZES.size:
        raise damaged
    magic, version, checksum = _HEADER.unpack_from(content)
    if magic == _MAGIC and version > INDEX_VERSION:
        raise ValueError(
            f"the index {name} has format version {version}, newer than this release reads "
            f"({INDEX_VERSION}): upgrade spacy-hybrid-dep"
        )
    body = content[_HEADER.size :]
    # A damaged trie could crash the process.
    if (magic, version, checksum) != (_MAGIC, INDEX_VERSION, zlib.crc32(body)):
        raise damaged
    sizes = _SIZES.unpack_from(body)
    starts = accumulate((size + -size % 8 for size in sizes), initial=_SIZES.size)
    return {s: body[at : at + size] for s, at, size in zip(_SECTIONS, starts, sizes, strict=False)}
