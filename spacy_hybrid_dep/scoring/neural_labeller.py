"""A learned labeller over the tok2vec's vectors."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from ..neural.layers import Linear, gelu
from ..neural.network import Network
from .parts import Labeller, Training
from .sentence import Sentence, Tree, stack_vectors

_UNKNOWN = -100


class _LabelScorer(nn.Module):
    def __init__(self, *, input_width: int, width: int, labels: int) -> None:
        super().__init__()
        self.roles = Linear(input_width, 3 * width)
        self.hidden = Linear(4 * width, width)
        self.output = Linear(width, labels)

    def forward(self, vectors: Tensor, parents: Tensor) -> Tensor:
        """`parents` gives each row's parent row, or the row itself where it has none."""
        daughter, parent, below = gelu(self.roles(vectors)).chunk(3, dim=1)
        parent = parent.index_select(0, parents)
        # The tree is finished, so a word's own daughters, such as a preposition, are known.
        has_parent = (parents != torch.arange(len(parents)))[:, None]
        below = torch.zeros_like(below).index_add(0, parents, below * has_parent)
        joined = torch.cat((daughter, parent, daughter * parent, below), dim=1)
        return self.output(gelu(self.hidden(joined)))


class NeuralLabeller(Labeller):
    """width: of the hidden layers."""

    network: Network[_LabelScorer]
    needs_tags = False

    def __init__(self, *, width: int = 96) -> None:
        self.width = width
        self.network = Network(_LabelScorer)
        self.labels = []

    def learn(self, training: Training) -> None:
        self.labels = sorted({arc[2] for tree in training.trees for arc in tree.labelled_arcs()})
        self.network.build(
            input_width=training.vector_width, width=self.width, labels=len(self.labels)
        )

    def loss(self, trees: Sequence[Tree]) -> Tensor:
        number_of = {label: number for number, label in enumerate(self.labels)}
        gold = [
            number_of.get(label, _UNKNOWN) if head else _UNKNOWN
            for _, heads, labels in trees
            for head, label in zip(heads, labels, strict=True)
        ]
        scores = self._score([tree.sentence for tree in trees], [tree.heads for tree in trees])
        return nn.functional.cross_entropy(
            scores, torch.from_numpy(np.array(gold)), reduction="sum"
        )

    def score(self, sentences: Sequence[Sentence], heads: Sequence[Sequence[int]]) -> np.ndarray:
        return self._score(sentences, heads).log_softmax(dim=1).numpy()

    def _score(
        self, sentences: Sequence[Sentence], heads: Sequence[Sequence[int | None]]
    ) -> Tensor:
        parents: list[int] = []
        for own in heads:
            before = len(parents) - 1
            parents += [before + (head or word) for word, head in enumerate(own, 1)]
        return self.network.module(stack_vectors(sentences), torch.from_numpy(np.array(parents)))

    def to_data(self) -> list[str]:
        return self.labels

    def from_data(self, data: list[str]) -> None:
        self.labels = data
