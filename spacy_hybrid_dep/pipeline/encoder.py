"""The default tok2vec architecture."""

import random
from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import torch
from spacy.tokens import Doc
from thinc.api import Model

from ..morphology.analyser import get_analyser
from ..morphology.databases import DEFAULT_DATABASE
from ..morphology.features import describe_word
from ..morphology.normalise import respell, vector_form
from ..neural.encoder import Encoder
from ..neural.network import Network, learning, predicting
from ..neural.word_vectors import read_vectors
from ..words import find_sentences
from .base import Tok2Vec


def build_camel_bilstm(
    *,
    database: str = DEFAULT_DATABASE,
    width: int = 384,
    depth: int = 2,
    embed_width: int = 128,
    rows: int = 40_000,
    dropout: float = 0.33,
    word_dropout: float = 0.25,
    respelling: float = 0.15,
    vectors: str | None = None,
) -> Tok2Vec:
    """A BiLSTM over each sentence. It reads normalised words, their affixes and their analyses.

    rows: the most features that can have an embedding.
    word_dropout: how often training hides a word's form and lemmas.
    respelling: how often training shows a sentence with no hamzas, and one letter for ى and ي.
    vectors: a file from `scripts/train_vectors.py`. It is read when training starts, and stored.
    """
    describe = partial(describe_word, get_analyser(database))
    sizes = {
        "rows": rows,
        "embed_width": embed_width,
        "width": width,
        "depth": depth,
        "dropout": dropout,
        "word_dropout": word_dropout,
    }
    # In a partial and not in `attrs`, which are stored and would undo a changed setting.
    return Model(
        "camel_bilstm",
        partial(_forward, respelling),
        init=partial(_initialize, sizes, vectors),
        dims={"nO": width},
        shims=[Network(partial(Encoder, describe, vector_form))],
    )


def _initialize(
    sizes: dict[str, Any], vectors: str | None, model: Any, X: Any = None, Y: Any = None
) -> None:
    network = model.shims[0]
    if not vectors:
        network.build(**sizes)
        return
    state = read_vectors(Path(vectors))
    rows, width = state["table"].shape
    network.build(**sizes, vector_rows=rows, vector_width=width)
    network.module.vectors.load_state_dict(state)


def _forward(
    respelling: float, model: Any, docs: list[Doc], is_train: bool
) -> tuple[list[np.ndarray], Callable]:
    encoder = model.shims[0].module
    starts = [0, *accumulate(map(len, docs))]
    sentences, rows = [], []
    for doc, start in zip(docs, starts, strict=False):
        for sentence in find_sentences(doc):
            is_respelt = is_train and random.random() < respelling
            sentences.append(
                respell(sentence.words, random.choice("ىي")) if is_respelt else sentence.words
            )
            rows += [start + i for i in sentence.indices]
    with learning(encoder) if is_train else predicting():
        encoded = encoder(sentences)
    vectors = encoded.detach().numpy()
    if len(rows) < starts[-1]:
        vectors = np.zeros((starts[-1], encoder.width), dtype=np.float32)
        vectors[rows] = encoded.detach().numpy()

    def backprop(gradients: list[np.ndarray]) -> list[Any]:
        if rows:
            flat = np.concatenate([model.ops.to_numpy(gradient) for gradient in gradients])
            encoded.backward(torch.from_numpy(flat[rows]))
        return []

    # Copied, or one Doc kept from a batch would keep the whole batch's vectors alive.
    return [model.ops.asarray(vectors[a:b].copy()) for a, b in pairwise(starts)], backprop
