"""The corpus reader for `spacy train`."""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TypeVar

from spacy.language import Language
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.vocab import Vocab

from ..neural.batching import batch_by_size
from .conllu import read_conllu
from .docs import Given, make_input, sentence_to_doc

T = TypeVar("T")


def create_treebank_reader(
    path: Path | None, given: Given = "words", limit: int = 0
) -> Callable[[Language], Iterator[Example]]:
    """Reads a `.conllu` file, or the `.spacy` file that `hybrid-dep convert` makes of one.

    given: what the pipeline starts from: "text", "lines", "words" or "tags".
    limit: the most sentences to read, or 0 for all.
    """
    if path is None:
        raise ValueError("no treebank is named: set --paths.train and --paths.dev")

    def read(nlp: Language) -> Iterator[Example]:
        for gold in islice(read_gold(nlp.vocab, Path(path)), limit or None):
            yield Example(make_input(nlp, gold, given), gold)

    return read


def create_mixed_reader(
    path: Path | None, parsed: Path | None, share: float = 0.67
) -> Callable[[Language], Iterator[Example]]:
    """For self-training, with `max_epochs = -1`: the treebank over and over, in a mixture.

    path: the treebank.
    parsed: trees that a model made. They are read once.
    share: of the words, how many come from `parsed` while it lasts.
    """
    if not 0 < share < 1:
        raise ValueError(f"the share must be between 0 and 1, not {share}")
    if parsed is None:
        raise ValueError("no parsed text is named: set --paths.parsed")
    read_treebank, read_parsed = create_treebank_reader(path), create_treebank_reader(parsed)

    def read(nlp: Language) -> Iterator[Example]:
        treebank = list(read_treebank(nlp))
        wanted = round(sum(map(len, treebank)) * share / (1 - share))
        others = batch_by_size(read_parsed(nlp), len, wanted)
        while treebank:
            batch = treebank + next(others, [])
            yield from random.sample(batch, len(batch))

    return read


def hold_out(sentences: Sequence[T]) -> tuple[list[T], list[T]]:
    """Train and dev. Dev is a tenth, in blocks, since neighbouring sentences are alike."""
    size = max(len(sentences) // 100, 1)
    parts: tuple[list[T], list[T]] = [], []
    for number, sentence in enumerate(sentences):
        parts[number // size % 10 == 1].append(sentence)
    return parts


def read_gold(vocab: Vocab, path: Path, encoding: str | None = None) -> Iterator[Doc]:
    if path.suffix == ".spacy":
        return DocBin().from_disk(path).get_docs(vocab)
    return (sentence_to_doc(vocab, sentence) for sentence in read_conllu(path, encoding))
