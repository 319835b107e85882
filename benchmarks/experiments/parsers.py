"""Reads treebanks, and builds the parsers under test from the project's own configs."""

import copy
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import spacy
import torch
from spacy.training import Example
from spacy.util import minibatch
from thinc.api import fix_random_seed

from spacy_hybrid_dep.corpus.reader import read_gold
from spacy_hybrid_dep.neural.embedding import Features
from spacy_hybrid_dep.neural.encoder import Encoder
from spacy_hybrid_dep.neural.network import learning, predicting
from spacy_hybrid_dep.pipeline.reading import read_trees
from spacy_hybrid_dep.pipeline.stages import find_parser
from spacy_hybrid_dep.scoring.hybrid import Hybrid
from spacy_hybrid_dep.scoring.neural_labeller import NeuralLabeller
from spacy_hybrid_dep.scoring.parts import Part, Training
from spacy_hybrid_dep.scoring.sentence import Tree, Word
from spacy_hybrid_dep.scoring.variants import select_variant

CONFIGS = Path(__file__).parents[2] / "configs"
_LABELLER_WIDTH = 64


@cache
def read_treebank(path: Path) -> list[Tree]:
    docs = read_gold(spacy.blank("xx").vocab, path)
    return [tree for doc in docs for tree in read_trees(Example(doc, doc), None)]


def make_tree_parser(**overrides: Any) -> Hybrid:
    """`configs/tree.cfg`, untrained. In a setting's name, __ stands for a dot."""
    names = {
        f"components.hybrid_parser.{name.replace('__', '.')}": v for name, v in overrides.items()
    }
    config = spacy.util.load_config(CONFIGS / "tree.cfg", overrides=names)
    return find_parser(spacy.util.load_model_from_config(config, auto_fill=True)).hybrid


def learn_timed(part: Part, training: Training) -> float:
    start = time.process_time()
    part.learn(training)
    return time.process_time() - start


def vary(hybrid: Hybrid, variant: str | None = None, **parts: Any) -> Hybrid:
    """The same trained parser with other parts, or as the setting `variant` would load it."""
    varied = copy.copy(hybrid)
    vars(varied).update(parts)
    chosen, varied.most_reach = select_variant(variant, varied.constraints)
    weights = hybrid.weights_alone if len(chosen) == 1 else hybrid.fitted_weights
    varied.constraints, varied.weights_alone = dict(chosen), dict(hybrid.weights_alone)
    varied.fitted_weights = {name: weights[name] for name in chosen}
    return varied


def learn_labels(train: Sequence[Tree], test: Sequence[Tree], passes: int) -> NeuralLabeller:
    """The learned labeller, over a small BiLSTM of the given tags. `test` gets its vectors."""
    fix_random_seed(0)
    width = _LABELLER_WIDTH
    encoder = Encoder(
        _describe,
        rows=40_000,
        embed_width=width,
        width=2 * width,
        depth=1,
        dropout=0.1,
        word_dropout=0.2,
    )
    labeller = NeuralLabeller()
    labeller.learn(Training(train, 1, encoder.width))
    modules = torch.nn.ModuleList([encoder, labeller.network.module])
    table = encoder.embedding.table
    optimizers = (
        torch.optim.Adam([weight for weight in modules.parameters() if weight is not table], 0.005),
        torch.optim.SparseAdam([table], 0.01),
    )
    batches = list(minibatch(sorted(train, key=lambda tree: len(tree.sentence)), 24))
    with learning(modules):
        for number in torch.randperm(passes * len(batches)).tolist():
            trees = batches[number % len(batches)]
            _encode(encoder, trees)
            labeller.loss(trees).backward()
            for optimizer in optimizers:
                optimizer.step()
                optimizer.zero_grad()
            for tree in trees:
                tree.sentence.vectors = None
    with predicting():
        _encode(encoder, test)
    return labeller


def _describe(word: Word) -> Features:
    return Features([f"form {word.form}", f"lemma {word.lemma}"], [word.pos, f"tag {word.tag}"])


def _encode(encoder: Encoder, trees: Sequence[Tree]) -> None:
    sentences = [tree.sentence for tree in trees]
    vectors = encoder([sentence.words[1:] for sentence in sentences])
    for sentence, rows in zip(sentences, vectors.split(list(map(len, sentences))), strict=True):
        sentence.vectors = rows
