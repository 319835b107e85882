"""Looks inside a pipeline, and runs its stages one by one."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from .hybrid_dep import HybridDep
from .parser import Parser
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


def find_parser(nlp: Language) -> Parser:
    for stage, _ in list_stages(nlp):
        if isinstance(stage, Parser):
            return stage
    raise ValueError("this pipeline has neither hybrid_dep nor hybrid_parser")


def make_doc(nlp: Language, text: str) -> Doc:
    """As `nlp.make_doc`, but spaCy's tokenizer is spared where the segmenter would undo its work.

    It takes quadratic time on a long run of punctuation.
    """
    if len(text) > nlp.max_length:
        raise ValueError(f"the text has {len(text):,} characters: the limit is {nlp.max_length:,}")
    if isinstance(next(list_stages(nlp))[0], Segmenter):
        chunks = re.findall(r"\S+|\s+", text)
        return Doc(nlp.vocab, words=chunks, spaces=[False] * len(chunks))
    return nlp.make_doc(text)
