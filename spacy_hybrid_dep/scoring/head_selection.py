"""Scores every possible parent of every word at once, with no parse state."""

import torch
from torch import Tensor, nn

from ..neural.layers import Linear, gelu
from ..transition.state import distance_class

_FARTHEST = 64
_CLASSES = distance_class(_FARTHEST) + 1
# By signed distance plus _FARTHEST.
_CLASS_OF = torch.tensor(
    [distance_class(abs(d)) + _CLASSES * (d < 0) for d in range(-_FARTHEST, _FARTHEST + 1)]
)


class HeadSelector(nn.Module):
    """A biaffine scorer (Dozat and Manning, 2017), with a learned preference for distances."""

    def __init__(self, input_width: int, width: int) -> None:
        super().__init__()
        self.roles = Linear(input_width, 2 * width)
        self.match = Linear(width, width)
        self.distance = Linear(width, 2 * _CLASSES)
        nn.init.zeros_(self.match.weight)

    def read_words(self, vectors: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Each word as a daughter and as a parent, and how far off it likes its parent."""
        daughters, parents = gelu(self.roles(vectors)).chunk(2, dim=1)
        return self.match(daughters), parents, self.distance(daughters)

    def forward(
        self, daughters: Tensor, parents: Tensor, distances: Tensor, lengths: Tensor
    ) -> Tensor:
        """log P(parent | daughter) at [sentence, daughter, parent]. Row 0 of each is ROOT."""
        scores = daughters @ parents.transpose(1, 2)
        positions = torch.arange(scores.shape[1])
        offsets = positions - positions[:, None]
        classes = _CLASS_OF[offsets.clamp(-_FARTHEST, _FARTHEST) + _FARTHEST]
        classes[:, 0] = 0  # How far ROOT is means nothing, and no other parent is at distance 0.
        scores = scores + distances.gather(2, classes.expand_as(scores))
        impossible = (offsets == 0) | (positions > lengths[:, None, None])
        return scores.masked_fill(impossible, -1e4).log_softmax(dim=2)
