"""Chooses among each word's candidates, in the context of its sentence."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn

from .embedding import FeatureEmbedding, Features
from .encoder import Encoder


class Choice(NamedTuple):
    word: Features
    candidates: tuple[Features, ...]


class Chooser(nn.Module):
    def __init__(self, *, rows: int, width: int, dropout: float) -> None:
        super().__init__()
        self.encoder = Encoder(
            rows=rows,
            embed_width=width,
            width=4 * width,
            depth=1,
            dropout=dropout,
            word_dropout=dropout,
        )
        self.candidates = FeatureEmbedding(rows, width, dropout)
        self.scorer = nn.Sequential(
            nn.Linear(5 * width, 4 * width), nn.ReLU(), nn.Linear(4 * width, 1)
        )

    def forward(self, sentences: Sequence[Sequence[Choice]]) -> Tensor:
        """Scores with a row for each word and a column for each candidate, padded with -inf."""
        context = self.encoder([[choice.word for choice in sentence] for sentence in sentences])
        if self.training:
            self.candidates.observe(_rivals(sentence) for sentence in sentences)
        choices = [choice for sentence in sentences for choice in sentence]
        counts = torch.tensor([len(choice.candidates) for choice in choices])
        is_candidate = torch.arange(int(counts.max())) < counts[:, None]
        words, columns = (is_candidate & (counts[:, None] > 1)).nonzero(as_tuple=True)
        pairs = torch.cat((context[words], self.candidates(_rivals(choices))), dim=1)
        scores = torch.where(is_candidate, 0.0, -torch.inf)
        scores[words, columns] = self.scorer(pairs)[:, 0]
        return scores


def _rivals(choices: Sequence[Choice]) -> list[Features]:
    return [c for choice in choices if len(choice.candidates) > 1 for c in choice.candidates]
