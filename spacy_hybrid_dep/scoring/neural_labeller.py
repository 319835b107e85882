"""A learned labeller over the tok2vec's vectors."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from ..neural.network import Network
from .parts import Labeller, Training
from .sentence import Sentence, Tree, stack_vectors

_UNKNOWN = -100


class _LabelScorer(nn.Module):
    def __init__(self, *, input_width: int, width: int, labels: int) -> None:
        super().__init__()
        self.roles = nn.Linear(input_width, 3 * width)
        self.hidden = nn.Linear(4 * width, width)
        self.output = nn.Linear(width, labels)

    def forward(self, vectors: Tensor, parents: Tensor) -> Tensor:
        """`parents` gives each row's parent row, or the row itself where it has none."""
        daughter, parent, below = nn.functional.gelu(self.roles(vectors)).chunk(3, dim=1)
        parent = parent[parents]
        # The tree is finished, so a word's own daughters, such as a preposition, are known.
        has_parent = (parents != torch.arange(len(parents)))[:, None]
        below = torch.zeros_like(below).index_add(0, parents, below * has_parent)
        joined = torch.cat((daughter, parent, daughter * parent, below), dim=1)
        return self.output(nn.functional.gelu(self.hidden(joined)))


class NeuralLabeller(Labeller):
    """width: of the hidden layers."""

    network: Network[_LabelScorer]
    needs_tags = False

    def __init__(self, *, width: int = 96) -> None:
        self.width = width
        self.network = Network(_LabelScorer)
        self._labels: list[str] = []

    def learn(self, training: Training) -> None:
        self._labels = sorted({arc[2] for tree in training.trees for arc in tree.labelled_arcs()})
        self.network.build(
            input_width=training.vector_width, width=self.width, labels=len(self._labels)
        )

    def loss(self, trees: Sequence[Tree]) -> Tensor:
        number_of = {label: number for number, label in enumerate(self._labels)}
        parents: list[int] = []
        gold: list[int] = []
        for _, heads, labels in trees:
            start = len(parents)
            for i, (head, label) in enumerate(zip(heads, labels, strict=True)):
                parents.append(start + (head - 1 if head else i))
                gold.append(number_of.get(label, _UNKNOWN) if head else _UNKNOWN)
        vectors = stack_vectors([tree.sentence for tree in trees])
        scores = self.network.module(vectors, torch.tensor(parents))
        return nn.functional.cross_entropy(scores, torch.tensor(gold), reduction="sum")

    def score(self, sentence: Sentence, heads: Sequence[int]) -> list[dict[str, float]]:
        parents = torch.tensor([head - 1 if head else i for i, head in enumerate(heads)])
        scores = self.network.module(stack_vectors([sentence]), parents).log_softmax(dim=1)
        ranked, order = scores.sort(descending=True, stable=True)
        names = np.array(self._labels, dtype=object)[order.numpy()].tolist()
        return list(map(dict, map(zip, names, ranked.tolist())))

    def to_data(self) -> list[str]:
        return self._labels

    def from_data(self, data: list[str]) -> None:
        self._labels = data
