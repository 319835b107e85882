"""`hybrid-dep corpus`: a folder of files to a folder of shards, resumably."""

import hashlib
import json
import sys
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..corpus.records import Reader, Record, group
from .formats import FORMATS
from .jobs import Job, Result
from .options import add_job_options, positive, read_job
from .output import DRAFT_SUFFIX, progress_bar, write_atomically
from .workers import run_batches

HELP = "parse every file under a folder into shards; run it again to resume"
EXAMPLES = """
hybrid-dep corpus texts/ parsed/ --jobs 4
hybrid-dep corpus texts/ parsed/ --format jsonl --scheduler tcp://127.0.0.1:8786
"""
STATE_VERSION = 1
FAILURES = "failed.jsonl"
_STATE = ".hybrid-dep"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN_DIR")
    parser.add_argument("target", type=Path, metavar="OUT_DIR")
    parser.add_argument(
        "--shard-size", type=positive, default=100_000, metavar="N", help="in characters of input"
    )
    add_job_options(parser)


def run(options: Namespace) -> None:
    if not options.source.is_dir():
        raise ValueError(f"{options.source} is not a folder: for one file use `hybrid-dep parse`")
    source, target = options.source.resolve(), options.target.resolve()
    if source == target:
        raise ValueError("IN_DIR and OUT_DIR must differ")
    reader, job = read_job(options)
    if not options.scheduler:
        job.pipeline.load()  # A bad setting must fail before the folder records it.
    shards = _Shards(target, job, _describe_run(reader, job, options.shard_size))
    names: deque[str] = deque()

    def unfinished() -> Iterator[Sequence[Record]]:
        for path in _find_files(source, target):
            name = path.relative_to(source).as_posix()
            shards.check_unchanged(name, path)
            for number, records in enumerate(group(reader.read(path), options.shard_size)):
                if not shards.is_done(f"{name}.{number:05}"):
                    names.append(f"{name}.{number:05}")
                    yield records

    written = 0
    with progress_bar() as progress:
        for results in run_batches(
            job, unfinished(), jobs=options.jobs, scheduler=options.scheduler
        ):
            shards.write(names.popleft(), results)
            progress.update(sum(result.words for result in results))
            written += 1
    failures = shards.gather_failures()
    listed = f", listed in {options.target / FAILURES}" if failures else ""
    print(f"{written} shards written. {failures} records failed{listed}.", file=sys.stderr)


def _find_files(source: Path, target: Path) -> list[Path]:
    found = (path for path in source.rglob("*") if path.is_file() and target not in path.parents)
    return sorted(
        p for p in found if not any(n.startswith(".") for n in p.relative_to(source).parts)
    )


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _describe_run(reader: Reader, job: Job, shard_size: int) -> dict[str, Any]:
    """All that decides what is in a shard."""
    settings = dict(job.pipeline.settings)
    for name in ("grammar", "lexicon", "database"):
        if Path(settings.get(name, "")).is_file():
            settings[name] = _digest(Path(settings[name]))
    if job.pipeline.model:
        settings["model"] = str(Path(job.pipeline.model).resolve())
    options = {"format": job.format, "phrases": job.phrases, "shard_size": shard_size}
    return reader._asdict() | options | settings


class _Shards:
    """The output folder. A shard is done once it is there: its other files are written first."""

    def __init__(self, folder: Path, job: Job, run: dict[str, Any]) -> None:
        self._folder, self._format = folder, FORMATS[job.format]
        self._state = folder / _STATE
        manifest = self._state / "run.json"
        if manifest.exists():
            self._check_same_run(manifest, run)
        else:
            release = metadata.version("spacy-hybrid-dep")
            _write_json(manifest, {"version": STATE_VERSION, "release": release, "settings": run})
        for draft in folder.rglob(f".*{DRAFT_SUFFIX}"):
            draft.unlink()

    def _check_same_run(self, manifest: Path, run: dict[str, Any]) -> None:
        try:
            stored = json.loads(manifest.read_bytes())
            is_newer, settings = stored["version"] > STATE_VERSION, dict(stored["settings"])
        except (ValueError, LookupError, TypeError):
            raise ValueError(f"{manifest} is damaged: use a new OUT_DIR") from None
        if is_newer:
            raise ValueError(
                f"{self._folder} was begun by a newer release: upgrade spacy-hybrid-dep"
            )
        if changed := sorted(
            n for n in run.keys() | settings.keys() if run.get(n) != settings.get(n)
        ):
            raise ValueError(
                f"{self._folder} was begun with other settings ({', '.join(changed)}): "
                "use the same ones to resume, or a new OUT_DIR"
            )

    def check_unchanged(self, name: str, path: Path) -> None:
        note = self._state / "inputs" / f"{name}.json"
        try:
            digest = _digest(path)
        except OSError:
            return  # Reading it will fail too, and be listed.
        if not note.exists():
            _write_json(note, digest)
        elif json.loads(note.read_bytes()) != digest:
            raise ValueError(
                f"{path} has changed since it was parsed. To parse it again, delete "
                f"{self._folder / name}.* and {note}"
            )

    def _path(self, shard: str) -> Path:
        return self._folder / (shard + self._format.suffix)

    def is_done(self, shard: str) -> bool:
        return self._path(shard).exists()

    def write(self, shard: str, results: Sequence[Result]) -> None:
        failed = [result.failed for result in results if result.failed]
        note = self._state / "failed" / f"{shard}.json"
        note.unlink(missing_ok=True)
        if failed:
            _write_json(
                note, [{"file": r.source, "line": r.line, "error": r.problem} for r in failed]
            )
        with write_atomically(self._path(shard)) as file:
            writer = self._format(file, f"{quote(shard, safe='', errors='surrogateescape')}-")
            for result in results:
                if not result.failed:
                    writer.write(result.rendered)
            writer.close()

    def gather_failures(self) -> int:
        count, notes = 0, self._state / "failed"
        with write_atomically(self._folder / FAILURES) as file:
            for note in sorted(notes.rglob("*.json")):
                if note.is_file() and self.is_done(
                    note.relative_to(notes).as_posix()[: -len(".json")]
                ):
                    for failure in json.loads(note.read_bytes()):
                        line = json.dumps(failure, ensure_ascii=False) + "\n"
                        file.write(line.encode("utf-8", "backslashreplace"))
                        count += 1
        return count


def _write_json(path: Path, value: Any) -> None:
    with write_atomically(path) as file:
        file.write(json.dumps(value).encode("ascii"))
