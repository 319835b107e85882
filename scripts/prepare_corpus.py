"""Converts a treebank's train and dev files. If they are one file, a tenth of it is held out.

python scripts/prepare_corpus.py TRAIN.conllu DEV.conllu FOLDER LANGUAGE
"""

import sys
from pathlib import Path

import spacy
from spacy.tokens import DocBin

from spacy_hybrid_dep.corpus.reader import hold_out, read_gold


def prepare(train_file: Path, dev_file: Path, folder: Path, language: str) -> None:
    vocab = spacy.blank(language).vocab
    train = list(read_gold(vocab, train_file))
    if dev_file != train_file:
        dev = list(read_gold(vocab, dev_file))
    else:
        train, dev = hold_out(train)
        print(f"{len(dev)} training sentences are held out as dev.")
    for name, docs in (("train", train), ("dev", dev)):
        DocBin(store_user_data=True, docs=docs).to_disk(folder / f"{name}.spacy")
        print(f"{len(docs)} sentences written to {folder / name}.spacy")


if __name__ == "__main__":
    try:
        prepare(*map(Path, sys.argv[1:4]), sys.argv[4])  # type: ignore[call-arg,arg-type]
    except (OSError, ValueError, ImportError) as error:
        sys.exit(str(error))
