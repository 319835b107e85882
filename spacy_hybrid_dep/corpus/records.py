"""Input files as records: the units that are parsed, and that fail, one at a time."""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..textfiles import EncodingError, display_name, read_lines
from .conllu import split_blocks

INPUTS = ("text", "wrapped", "lines", "jsonl", "conllu")
PARSE_FIELD = "parse"
# Where a wrapped file has no blank lines, a paragraph this long ends with its next sentence.
_LONG_PARAGRAPH = 50_000


class Record(NamedTuple):
    source: str
    line: int
    text: str = ""
    """For CoNLL-U, the sentence's lines."""
    fields: Mapping[str, Any] | None = None
    """For JSON lines, the whole object."""
    problem: str | None = None
    """Why it cannot be parsed, with its file and line."""

    def failing(self, reason: object) -> "Record":
        place = f"{self.source}, line "
        problem = str(reason) if str(reason).startswith(place) else f"{place}{self.line}: {reason}"
        return self._replace(problem=" ".join(problem.split()))


class Reader(NamedTuple):
    kind: str
    encoding: str | None = None
    text_field: str = "text"

    def read(self, path: str | Path) -> Iterator[Record]:
        """A file that cannot be read to its end gives one last record, which says why."""
        record = partial(Record, display_name(path))
        lines = enumerate(read_lines(path, self.encoding), 1)
        try:
            if self.kind == "conllu":
                yield from (
                    record(number, "\n".join(block)) for number, block in split_blocks(lines)
                )
            elif self.kind == "wrapped":
                yield from (record(*paragraph) for paragraph in _unwrap(lines))
            else:
                found = (record(number, line.strip()) for number, line in lines if line.strip())
                yield from map(self._open_json, found) if self.kind == "jsonl" else found
        except EncodingError as error:
            yield record(error.line, problem=str(error))
        except OSError as error:
            yield record(0, problem=f"{display_name(path)}: {error.strerror}")

    def _open_json(self, record: Record) -> Record:
        try:
            fields = json.loads(record.text)
            json.dumps(fields, ensure_ascii=False).encode("utf-8")
        except UnicodeError:
            return record.failing("an escape stands for half a character")
        except (ValueError, RecursionError) as error:
            return record.failing(f"this is not JSON: {getattr(error, 'msg', error)}")
        if not (isinstance(fields, dict) and isinstance(fields.get(self.text_field), str)):
            return record.failing(
                f"no text in a field '{self.text_field}': name it with --text-field"
            )
        return record._replace(text=fields[self.text_field], fields=fields)


def _unwrap(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    first, size, parts = 0, 0, []
    for number, line in lines:
        if line := line.strip():
            first, size = first or number, size + len(line)
            parts.append(line)
        is_long = size > _LONG_PARAGRAPH * (1 if line.endswith(tuple(".!؟?")) else 10)
        if parts and (is_long or not line):
            yield first, " ".join(parts)
            first, size, parts = 0, 0, []
    if parts:
        yield first, " ".join(parts)


def group(records: Iterable[Record], characters: int) -> Iterator[list[Record]]:
    """Runs of records with about so many characters in each."""
    batch: list[Record] = []
    size = 0
    for record in records:
        batch.append(record)
        size += len(record.text) + 1
        if size >= characters:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
