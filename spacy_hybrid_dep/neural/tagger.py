"""Scores each word's tags from its vector and its analyses."""

from collections.abc import Sequence

from torch import Tensor, nn

from .embedding import Describe, FeatureEmbedding
from .layers import Linear, gelu

_ANALYSIS_ROWS = 1000


class Tagger(nn.Module):
    def __init__(self, describe: Describe, *, input_width: int, width: int, tags: int) -> None:
        super().__init__()
        self.context = Linear(input_width, width)
        # Read here as well as in our tok2vec, so that they guide the tags under any tok2vec.
        self.analyses = FeatureEmbedding(describe, _ANALYSIS_ROWS, width)
        self.output = Linear(width, tags)

    def forward(self, vectors: Tensor, sentences: Sequence[Sequence[str]]) -> Tensor:
        if self.training:
            self.analyses.observe(sentences)
        guidance = self.analyses([word for sentence in sentences for word in sentence])
        return self.output(gelu(self.context(vectors) + guidance))
