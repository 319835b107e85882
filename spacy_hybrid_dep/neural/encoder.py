"""Words in context: feature embeddings under a bidirectional LSTM."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import torch
from torch import Tensor, nn

from .embedding import FeatureEmbedding, Features

_MOST_PADDED_WORDS = 4000


class Encoder(nn.Module):
    def __init__(
        self,
        *,
        rows: int,
        embed_width: int,
        width: int,
        depth: int,
        dropout: float,
        word_dropout: float,
    ) -> None:
        super().__init__()
        if width % 2:
            raise ValueError(f"the width must be even, for the two directions, not {width}")
        self.width = width
        self.dropout = dropout
        self.embedding = FeatureEmbedding(rows, embed_width, word_dropout)
        self.norm = nn.LayerNorm(embed_width, eps=1e-3)
        inputs = [embed_width] + [width] * (depth - 1)
        # One LSTM a direction: PyTorch's two-way one reads padding, or is slow when packed.
        self.forwards = nn.ModuleList(nn.LSTM(size, width // 2) for size in inputs)
        self.backwards = nn.ModuleList(nn.LSTM(size, width // 2) for size in inputs)

    def forward(self, sentences: Sequence[Sequence[Features]]) -> Tensor:
        """One row for each word of each sentence, in order. No sentence sees another."""
        if self.training:
            self.embedding.observe(sentences)
        words = self.norm(self.embedding([word for sentence in sentences for word in sentence]))
        lengths = np.array([len(sentence) for sentence in sentences], dtype=np.int64)
        starts = np.cumsum(lengths) - lengths
        output = torch.zeros(len(words), self.width)
        for group in _group_by_length(lengths):
            steps = np.arange(lengths[group].max())[:, None]
            is_word = steps < lengths[group]
            rows = torch.from_numpy(np.where(is_word, starts[group] + steps, 0))
            mirror = np.where(is_word, lengths[group] - 1 - steps, steps)
            encoded = self._read(words[rows], mirror * len(group) + np.arange(len(group)))
            mask = torch.from_numpy(is_word)
            output[rows[mask]] = encoded[mask]
        return output

    def _read(self, padded: Tensor, mirror: np.ndarray) -> Tensor:
        order = torch.from_numpy(mirror).flatten()

        def reverse(sequences: Tensor) -> Tensor:
            return sequences.flatten(0, 1).index_select(0, order).view_as(sequences)

        for forwards, backwards in zip(self.forwards, self.backwards, strict=True):
            padded = self._drop(padded)
            with torch.autocast("cpu", enabled=self.training and _has_fast_bfloat16()):
                ahead, behind = forwards(padded)[0], backwards(reverse(padded))[0]
            padded = torch.cat((ahead, reverse(behind)), dim=2).float()
        return self._drop(padded)

    def _drop(self, padded: Tensor) -> Tensor:
        if not self.training:
            return padded
        # The same units all along a sentence (Gal and Ghahramani, 2016).
        return padded * nn.functional.dropout(torch.ones(padded.shape[1:]), self.dropout)


def _group_by_length(lengths: np.ndarray) -> Iterator[list[int]]:
    """Batches of sentences with little padding. Empty sentences are left out."""
    group: list[int] = []
    for sentence in np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)]:
        longest = lengths[group[0]] if group else 0
        if longest > 2 * lengths[sentence] + 8 or longest * len(group) > _MOST_PADDED_WORDS:
            yield group
            group = []
        group.append(sentence)
    if group:
        yield group


@cache
def _has_fast_bfloat16() -> bool:
    """With AMX the LSTM trains over twice as fast in bfloat16. Without, it trains slower."""
    return bool(torch.cpu.get_capabilities().get("amx_bf16"))
