"""The default tok2vec architecture."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from spacy.tokens import Doc
from thinc.api import Model

from ..morphology.analyser import get_analyser
from ..morphology.databases import DEFAULT_DATABASE
from ..morphology.features import describe_word
from ..neural.encoder import Encoder
from ..neural.network import Network, learning, predicting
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
) -> Tok2Vec:
    """A BiLSTM over each sentence. It reads normalised words, their affixes and their analyses.

    rows: the most features that can have an embedding.
    word_dropout: how often training hides a word's form and lemmas.
    """
    get_analyser(database)  # A bad setting should fail now, not at the first text.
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
        partial(_forward, database),
        init=partial(_initialize, sizes),
        dims={"nO": width},
        shims=[Network(Encoder)],
    )


def _initialize(sizes: dict[str, Any], model: Any, X: Any = None, Y: Any = None) -> None:
    model.shims[0].build(**sizes)


def _forward(
    database: str, model: Any, docs: list[Doc], is_train: bool
) -> tuple[list[np.ndarray], Callable]:
    encoder, analyser = model.shims[0].module, get_analyser(database)
    starts = np.cumsum([0, *map(len, docs)])
    sentences, rows = [], []
    for doc, start in zip(docs, starts, strict=False):
        for sentence in find_sentences(doc):
            sentences.append([describe_word(word, analyser) for word in sentence.words])
            rows += [start + i for i in sentence.indices]
    with learning(encoder) if is_train else predicting():
        encoded = encoder(sentences)
    vectors = np.zeros((starts[-1], encoder.width), dtype=np.float32)
    vectors[rows] = encoded.detach().numpy()

    def backprop(gradients: list[np.ndarray]) -> list[Any]:
        if rows:
            flat = np.concatenate([model.ops.to_numpy(gradient) for gradient in gradients])
            encoded.backward(torch.from_numpy(flat[rows]))
        return []

    # Copied, or one Doc kept from a batch would keep the whole batch's vectors alive.
    return [model.ops.asarray(vectors[a:b].copy()) for a, b in pairwise(starts)], backprop
