"""Chooses among each word's candidates, in the context of its sentence."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from .embedding import Describe, FeatureEmbedding
from .encoder import Encoder


class Chooser(nn.Module):
    def __init__(
        self,
        describe: Describe,
        describe_candidate: Describe,
        *,
        rows: int,
        width: int,
        dropout: float,
    ) -> None:
        """`describe_candidate` is given a word and the candidate's number."""
        super().__init__()
        self.encoder = Encoder(
            describe,
            rows=rows,
            embed_width=width,
            width=4 * width,
            depth=1,
            dropout=dropout,
            word_dropout=dropout,
        )
        self.candidates = FeatureEmbedding(describe_candidate, rows, width, dropout)
        self.scorer = nn.Sequential(
            nn.Linear(5 * width, 4 * width), nn.ReLU(), nn.Linear(4 * width, 1)
        )

    def forward(self, sentences: Sequence[Sequence[str]], counts: Sequence[int]) -> Tensor:
        """Scores with a row for each word and a column for each candidate, padded with -inf."""
        context = self.encoder(sentences)
        sizes = iter(counts)
        rivals = [
            [(w, n) for w, size in zip(s, sizes, strict=False) if size > 1 for n in range(size)]
            for s in sentences
        ]
        if self.training:
            self.candidates.observe(rivals)
        column = torch.from_numpy(np.array(counts))[:, None]
        is_candidate = torch.arange(max(counts)) < column
        words, columns = (is_candidate & (column > 1)).nonzero(as_tuple=True)
        candidates = self.candidates([rival for own in rivals for rival in own])
        pairs = torch.cat((context.index_select(0, words), candidates), dim=1)
        scores = torch.where(is_candidate, 0.0, -torch.inf)
        scores[words, columns] = self.scorer(pairs)[:, 0]
        return scores
