"""How every stage takes a stream of Docs."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from spacy.tokens import Doc

from ..neural.batching import batch_by_size

_TOKENS_AT_ONCE = 4000


def pipe_in_batches(
    stage: Any, annotate: Callable[[list[Doc]], list[Doc]], stream: Iterable[Doc], batch_size: int
) -> Iterator[Doc]:
    """Batches are capped in tokens too: past that they take memory and gain no speed."""
    for docs in batch_by_size(stream, len, _TOKENS_AT_ONCE, batch_size):
        try:
            with collector_paused():
                annotated = annotate(docs)
        except Exception as error:
            stage.get_error_handler()(stage.name, stage, docs, error)
        else:
            yield from annotated


@contextmanager
def collector_paused() -> Iterator[None]:
    """A batch makes many objects and no cycles, so collecting in the middle only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
