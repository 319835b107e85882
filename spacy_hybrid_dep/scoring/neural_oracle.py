"""The default oracle: a network over the tok2vec's vectors."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
import torch
from torch import Tensor, nn

from ..neural.network import Network
from ..transition.gold import gold_path
from ..transition.moves import applicable, count_moves
from ..transition.search import Query
from ..transition.state import State
from .head_selection import HeadOpinion, HeadSelector
from .parts import Oracle, Training
from .sentence import Sentence, Tree, distance_class, stack_vectors

_SLOTS = 10
_EMPTY = -1
_SHAPES = 10 * 4 * 4


class _MoveScorer(nn.Module):
    def __init__(self, *, input_width: int, width: int, reach: int) -> None:
        super().__init__()
        self.reach = reach
        self.root = nn.Parameter(torch.zeros(1, input_width))
        self.narrow = nn.Linear(input_width, width)
        self.slots = nn.Linear(width, _SLOTS * width, bias=False)
        self.empty_slots = nn.Parameter(torch.zeros(_SLOTS, width))
        self.shapes = nn.Parameter(torch.zeros(_SHAPES, width))
        self.output = nn.Linear(width, count_moves(reach))
        self.heads = HeadSelector(input_width, width)

    def tabulate(self, rooted: Tensor) -> Tensor:
        """What each word would add to the hidden layer from each slot: computed once a word."""
        words = self.slots(nn.functional.gelu(self.narrow(rooted)))
        return torch.cat((self.shapes, self.empty_slots, words.view(-1, self.shapes.shape[1])))

    def forward(self, table: Tensor, states: np.ndarray, starts: np.ndarray) -> Tensor:
        """`states` has rows from `_describe`; `starts` has the row of each one's ROOT."""
        slots = states[:, :_SLOTS]
        words = np.where(slots == _EMPTY, 0, 1 + starts[:, None] + slots)
        rows = np.hstack((_SHAPES + words * _SLOTS + np.arange(_SLOTS), states[:, _SLOTS:]))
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
        rooted = self._with_roots([tree.sentence for tree in trees])
        lengths = torch.tensor([len(tree.sentence) for tree in trees])
        padded = nn.utils.rnn.pad_sequence(rooted, batch_first=True)
        gold_heads = torch.full(padded.shape[:2], -100)
        for row, tree in zip(gold_heads, trees, strict=True):
            row[1 : len(tree.heads) + 1] = torch.tensor(
                [-100 if h is None else h for h in tree.heads]
            )
        parents = module.heads(padded, lengths).flatten(0, 1)
        loss = nn.functional.nll_loss(parents, gold_heads.flatten(), reduction="sum")

        paths = [_training_states(tree.whole_heads, module.reach) for tree in trees]
        states, allowed, gold = (np.concatenate(arrays) for arrays in zip(*paths, strict=True))
        starts = np.repeat(_starts(rooted), [len(path[0]) for path in paths])
        scores = module(module.tabulate(torch.cat(rooted)), states, starts)
        scores = scores.masked_fill(torch.from_numpy(~allowed), -torch.inf)
        return loss + nn.functional.cross_entropy(scores, torch.from_numpy(gold), reduction="sum")

    def prepare(self, sentences: Sequence[Sentence]) -> Callable[[Sequence[Query]], np.ndarray]:
        module = self.network.module
        rooted = self._with_roots(sentences)
        table, starts = module.tabulate(torch.cat(rooted)), _starts(rooted)
        parents = [module.heads(rows[None], torch.tensor([len(rows)]))[0] for rows in rooted]
        second_opinion = HeadOpinion([matrix.numpy() for matrix in parents], module.reach)

        def score(queries: Sequence[Query]) -> np.ndarray:
            states = np.array([_describe(state) for _, state in queries])
            own = module(table, states, starts[[i for i, _ in queries]]).numpy()
            return (1 - self.head_weight) * own + self.head_weight * second_opinion(queries)

        return score

    def _with_roots(self, sentences: Sequence[Sentence]) -> list[Tensor]:
        root = self.network.module.root
        return [torch.cat((root, stack_vectors([sentence]))) for sentence in sentences]

    def to_data(self) -> None:
        """The network is all there is."""

    def from_data(self, data: None) -> None:
        pass


def _starts(rooted: Sequence[Tensor]) -> np.ndarray:
    return np.cumsum([0, *map(len, rooted[:-1])])


def _describe(state: State) -> list[int]:
    """The word in each slot, and last a number for the state's shape."""
    stack, queue = state
    top, front = stack[0], queue[0]
    row = [item.word for item in stack[:3]] + [_EMPTY] * (3 - len(stack))
    row += [item.word for item in queue[:3]] + [_EMPTY] * (3 - len(queue))
    for word, daughters, _ in (top, front):
        row.append(daughters[0] if daughters and daughters[0] < word else _EMPTY)
        row.append(daughters[-1] if daughters and daughters[-1] > word else _EMPTY)
    distance = distance_class(front.word - top.word)
    row.append(distance * 16 + min(len(top.daughters), 3) * 4 + min(len(front.daughters), 3))
    return row


@lru_cache(maxsize=20_000)
def _training_states(heads: tuple[int, ...], reach: int) -> tuple[np.ndarray, ...]:
    """For each gold state with a choice: its description, its applicable moves, the gold move."""
    steps = [(state, move, applicable(state, reach)) for state, move in gold_path(heads)]
    steps = [(state, move, moves) for state, move, moves in steps if move in moves and moves[1:]]
    allowed = np.zeros((len(steps), count_moves(reach)), dtype=bool)
    for row, (_, _, moves) in zip(allowed, steps, strict=True):
        row[[move.column for move in moves]] = True
    states = np.array([_describe(state) for state, _, _ in steps], dtype=np.int64)
    gold = np.array([move.column for _, move, _ in steps], dtype=np.int64)
    return states.reshape(-1, _SLOTS + 1), allowed, gold
