"""The default oracle: a network over the tok2vec's vectors."""

from collections.abc import Callable, Sequence

import numpy as np
import torch
from torch import Tensor, nn

from ..neural.batching import group_by_length
from ..neural.layers import Linear, gelu
from ..neural.network import Network
from ..transition.moves import count_moves
from ..transition.search import Query
from .head_selection import HeadSelector
from .neural_states import SHAPES, SLOTS, HeadOpinion, StateScorer, find_rows, read_path
from .parts import Oracle, Training
from .sentence import Sentence, Tree, stack_vectors

_UNKNOWN = -100


class _MoveScorer(nn.Module):
    def __init__(self, *, input_width: int, width: int, reach: int) -> None:
        super().__init__()
        self.reach = reach
        self.root = nn.Parameter(torch.zeros(1, input_width))
        self.narrow = Linear(input_width, width)
        self.slots = Linear(width, SLOTS * width, bias=False)
        self.empty_slots = nn.Parameter(torch.zeros(SLOTS, width))
        self.shapes = nn.Parameter(torch.zeros(SHAPES, width))
        self.output = Linear(width, count_moves(reach))
        self.heads = HeadSelector(input_width, width)

    def tabulate(self, rooted: Tensor) -> tuple[Tensor, Tensor]:
        """What each word would add to the hidden layer from each slot: computed once a word."""
        words = self.slots(gelu(self.narrow(rooted)))
        return torch.cat((self.shapes, self.empty_slots)), words.view(-1, self.shapes.shape[1])

    def forward(self, rooted: Tensor, rows: np.ndarray) -> Tensor:
        table = torch.cat(self.tabulate(rooted))
        hidden = nn.functional.embedding_bag(torch.from_numpy(rows), table, mode="sum")
        return self.output(hidden.relu())


class NeuralOracle(Oracle):
    """
    width: of the hidden layers.
    head_weight: the share of head selection, learned beside the moves, in a move's score.
    """

    network: Network[_MoveScorer]
    needs_tags = False

    def __init__(self, *, width: int = 128, head_weight: float = 0.3) -> None:
        self.width, self.head_weight = width, head_weight
        self.network = Network(_MoveScorer)

    def learn(self, training: Training) -> None:
        self.network.build(
            input_width=training.vector_width, width=self.width, reach=training.reach
        )

    def loss(self, trees: Sequence[Tree]) -> Tensor:
        module = self.network.module
        rooted, starts, lengths = self._with_roots([tree.sentence for tree in trees])
        parents = self._select_heads(module.heads.read_words(rooted), starts, lengths)
        gold_heads = np.full(parents.shape[:2], _UNKNOWN)
        queries, choices = [], []
        for i, tree in enumerate(trees):
            gold_heads[i, 1 : lengths[i] + 1] = [_UNKNOWN if h is None else h for h in tree.heads]
            own_queries, own_choices = read_path(tree.path(), i, module.reach)
            queries += own_queries
            choices += own_choices
        gold = torch.from_numpy(gold_heads).flatten()
        loss = nn.functional.nll_loss(parents.flatten(0, 1), gold, reduction="sum")
        if not queries:
            return loss
        first, last, gold = torch.from_numpy(np.array(choices)).T
        scores = module(rooted, find_rows(queries, starts))
        columns = torch.arange(scores.shape[1])
        is_barred = (columns < first[:, None]) | (columns > last[:, None])
        scores = scores.masked_fill(is_barred, -torch.inf)
        return loss + nn.functional.cross_entropy(scores, gold, reduction="sum")

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[list[Query]], np.ndarray]:
        module = self.network.module
        rooted, starts, lengths = self._with_roots(sentences)
        layers = [
            t.detach().numpy() for t in (*module.tabulate(rooted), *module.output.parameters())
        ]
        roles, matrices, size = module.heads.read_words(rooted), [], 0
        firsts, strides = np.zeros_like(starts), np.zeros_like(starts)
        for group in group_by_length(lengths):
            parents = self._select_heads(roles, starts[group], lengths[group]).numpy()
            firsts[group] = size + parents[0].size * np.arange(len(group))
            strides[group] = parents.shape[1]
            matrices.append(parents.ravel())
            size += parents.size
        opinion = HeadOpinion(np.concatenate(matrices), firsts, strides)
        return StateScorer(layers, starts, opinion, self.head_weight)

    def _with_roots(self, sentences: Sequence[Sentence]) -> tuple[Tensor, np.ndarray, np.ndarray]:
        """The vectors with ROOT's before each sentence, the rows of those, and the lengths."""
        lengths = np.array([len(sentence) for sentence in sentences], dtype=np.int64)
        firsts = np.cumsum(lengths) - lengths
        rows = np.insert(np.arange(1, lengths.sum() + 1), firsts, 0)
        vectors = torch.cat((self.network.module.root, stack_vectors(sentences)))
        starts = firsts + np.arange(len(sentences))
        return vectors.index_select(0, torch.from_numpy(rows)), starts, lengths

    def _select_heads(
        self, roles: Sequence[Tensor], starts: np.ndarray, lengths: np.ndarray
    ) -> Tensor:
        rows = starts[:, None] + np.minimum(np.arange(lengths.max() + 1), lengths[:, None])
        flat = torch.from_numpy(rows.ravel())
        padded = [role.index_select(0, flat).view(*rows.shape, -1) for role in roles]
        return self.network.module.heads(*padded, torch.from_numpy(lengths))

    def to_data(self) -> None:
        """The network is all there is."""

    def from_data(self, data: None) -> None:
        pass
