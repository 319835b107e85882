"""Runs a pipeline on Docs whose words are already given."""

from collections.abc import Iterable, Iterator
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from .hybrid_dep import HybridDep
from .segmenter import Segmenter


def list_stages(nlp: Language) -> Iterator[tuple[Any, list[str]]]:
    """Each component with what it assigns. Those inside a `hybrid_dep` stand in its place."""
    for name, stage in nlp.pipeline:
        if isinstance(stage, HybridDep):
            yield from list_stages(stage.stages)
        else:
            yield stage, list(nlp.get_pipe_meta(name).assigns)


def assigns(nlp: Language, attribute: str) -> bool:
    return any(f"token.{attribute}" in assigned for _, assigned in list_stages(nlp))


def run_stage(stage: Any, docs: Iterable[Doc]) -> Iterable[Doc]:
    """The segmenter is passed over, since it would change the words."""
    if isinstance(stage, Segmenter):
        return docs
    return stage.pipe(docs) if hasattr(stage, "pipe") else map(stage, docs)


def pipe_words(nlp: Language, docs: Iterable[Doc]) -> Iterable[Doc]:
    for stage, _ in list_stages(nlp):
        docs = run_stage(stage, docs)
    return docs
