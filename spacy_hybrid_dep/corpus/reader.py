"""The corpus reader for `spacy train`."""

from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.vocab import Vocab

from .conllu import read_conllu
from .docs import Given, make_input, sentence_to_doc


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


def read_gold(vocab: Vocab, path: Path, encoding: str | None = None) -> Iterator[Doc]:
    if path.suffix == ".spacy":
        return DocBin().from_disk(path).get_docs(vocab)
    return (sentence_to_doc(vocab, sentence) for sentence in read_conllu(path, encoding))
