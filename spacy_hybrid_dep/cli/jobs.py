"""Parses a batch of records, in whichever process it is sent to."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from spacy.language import Language

from ..columns import TAGS
from ..corpus.conllu import parse_block
from ..corpus.docs import keep_words, make_one_sentence, sentence_to_doc
from ..corpus.records import Record
from ..pipeline.loading import load
from ..pipeline.stages import assigns, find_parser, make_doc, pipe_words
from .formats import FORMATS, Parsed

# A Dask worker may run several tasks at once, and they share one pipeline.
_one_at_a_time = threading.Lock()


class Pipeline(NamedTuple):
    """What to load. Small, so that it can go with every batch."""

    model: str | None
    settings: tuple[tuple[str, Any], ...]
    run: str = ""
    """Differs between runs, so that a worker that outlives one reads edited files again."""

    def load(self) -> Language:
        return _load_once(self)


@lru_cache(maxsize=1)
def _load_once(pipeline: Pipeline) -> Language:
    nlp = load(pipeline.model, **dict(pipeline.settings))
    find_parser(nlp)
    return nlp


class Result(NamedTuple):
    rendered: Any = None
    words: int = 0
    failed: Record | None = None


class Job(NamedTuple):
    pipeline: Pipeline
    input: str
    format: str
    phrases: bool = False

    def run(self, records: Sequence[Record]) -> list[Result]:
        with _one_at_a_time:
            return self._run(self.pipeline.load(), records)

    def _run(self, nlp: Language, records: Sequence[Record]) -> list[Result]:
        if len(records) == 1 and records[0].problem:
            return [_failure(records[0])]
        if not any(record.problem for record in records):
            try:
                # Strings are freed as the zone ends, so the vocab does not grow with the corpus.
                with nlp.memory_zone():
                    render = FORMATS[self.format].render
                    parsed = parse_records(nlp, self.input, records)
                    return [Result(render(item, self.phrases), len(item.doc)) for item in parsed]
            except Exception as error:
                if len(records) == 1:
                    reason = error if isinstance(error, ValueError) else repr(error)
                    return [_failure(records[0].failing(reason))]
        # One bad record must not take the others with it.
        middle = len(records) // 2
        return self._run(nlp, records[:middle]) + self._run(nlp, records[middle:])


def _failure(record: Record) -> Result:
    return Result(failed=Record(record.source, record.line, problem=record.problem))


def parse_records(nlp: Language, kind: str, records: Sequence[Record]) -> Iterator[Parsed]:
    """From CoNLL-U the words are kept, and whichever tags the pipeline does not assign."""
    if kind != "conllu":
        docs: Iterable = (make_doc(nlp, record.text) for record in records)
        docs = map(make_one_sentence, docs) if kind == "lines" else docs
        return map(Parsed, nlp.pipe(docs), records)
    sentences = [parse_block(r.text.split("\n"), r.source, r.line) for r in records]
    kept = [attribute for attribute in TAGS if not assigns(nlp, attribute.lower())]
    docs = (keep_words(sentence_to_doc(nlp.vocab, s, with_tree=False), kept) for s in sentences)
    return map(Parsed, pipe_words(nlp, docs), records, sentences)
