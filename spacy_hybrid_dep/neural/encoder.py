"""Words in context: feature embeddings and word vectors under a bidirectional LSTM."""

from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
import torch
from torch import Tensor, nn

from .batching import group_by_length
from .converted import Converted
from .embedding import Describe, FeatureEmbedding
from .layers import mixed_precision
from .packed_lstm import PackedLayer, Packing
from .word_vectors import WordVectors

_VECTOR_DROPOUT = 0.1


class Encoder(nn.Module):
    def __init__(
        self,
        describe: Describe,
        vector_form: Callable[[str], str] = str,
        *,
        rows: int,
        embed_width: int,
        width: int,
        depth: int,
        dropout: float,
        word_dropout: float,
        vector_rows: int = 0,
        vector_width: int = 0,
    ) -> None:
        super().__init__()
        if width % 2:
            raise ValueError(f"the width must be even, for the two directions, not {width}")
        self.width, self.dropout = width, dropout
        self.embedding = FeatureEmbedding(describe, rows, embed_width, word_dropout)
        self.vectors = WordVectors(vector_form, vector_rows, vector_width) if vector_rows else None
        self.norm = nn.LayerNorm(embed_width, eps=1e-3)
        inputs = [embed_width + vector_width] + [width] * (depth - 1)
        # One LSTM a direction: PyTorch's two-way one reads padding, or is slow when packed.
        self.forwards = nn.ModuleList(nn.LSTM(size, width // 2) for size in inputs)
        self.backwards = nn.ModuleList(nn.LSTM(size, width // 2) for size in inputs)
        self._packed: Converted[list[PackedLayer]] = Converted()

    def forward(self, sentences: Sequence[Sequence[str]]) -> Tensor:
        """One row for each word of each sentence, in order. No sentence sees another."""
        if self.training:
            self.embedding.observe(sentences)
        lengths = np.array([len(sentence) for sentence in sentences], dtype=np.int64)
        if not lengths.any():
            return torch.zeros(0, self.width)
        words = self._embed([word for sentence in sentences for word in sentence])
        return (
            self.read_padded(words, lengths) if self.training else self.read_packed(words, lengths)
        )

    def train(self, mode: bool = True) -> Self:
        self._packed.forget()
        return super().train(mode)

    def read_packed(self, words: Tensor, lengths: np.ndarray) -> Tensor:
        """Nearly the same as `read_padded`, but quicker, and with no gradient."""
        layers = self._packed.get(
            self.norm.weight, lambda: list(map(PackedLayer, self.forwards, self.backwards))
        )
        packing, vectors = Packing(lengths), words.detach().numpy()
        for layer in layers:
            vectors = layer(vectors, packing)
        return torch.from_numpy(vectors)

    def read_padded(self, words: Tensor, lengths: np.ndarray) -> Tensor:
        starts = np.cumsum(lengths) - lengths
        outputs, places, size = [], np.empty(len(words), dtype=np.int64), 0
        for group in group_by_length(lengths):
            # Few lengths, since PyTorch builds a kernel for each.
            longest = lengths[group[0]]
            steps = np.arange(longest + -longest % (4 if longest < 64 else 16))[:, None]
            is_word = steps < lengths[group]
            rows = np.where(is_word, starts[group] + steps, 0)
            mirror = np.where(is_word, lengths[group] - 1 - steps, steps)
            padded = words.index_select(0, torch.from_numpy(rows.ravel())).view(*rows.shape, -1)
            outputs.append(self._read(padded, mirror * len(group) + np.arange(len(group))))
            places[rows[is_word]] = size + np.flatnonzero(is_word)
            size += rows.size
        return torch.cat(outputs).index_select(0, torch.from_numpy(places))

    def _embed(self, words: Sequence[str]) -> Tensor:
        embedded = self.norm(self.embedding(words))
        if self.vectors is None:
            return embedded
        vectors = self.vectors(words)
        if self.training:
            vectors *= torch.rand(len(words), 1) > _VECTOR_DROPOUT
        return torch.cat((embedded, vectors), dim=1)

    def _read(self, padded: Tensor, mirror: np.ndarray) -> Tensor:
        order = torch.from_numpy(mirror).flatten()

        def reverse(sequences: Tensor) -> Tensor:
            return sequences.flatten(0, 1).index_select(0, order).view_as(sequences)

        with mixed_precision(self.training):
            for forwards, backwards in zip(self.forwards, self.backwards, strict=True):
                padded = self._drop(padded)
                ahead, behind = forwards(padded)[0], backwards(reverse(padded))[0]
                padded = torch.cat((ahead, reverse(behind)), dim=2)
            return self._drop(padded).flatten(0, 1).float()

    def _drop(self, padded: Tensor) -> Tensor:
        if not self.training:
            return padded
        # The same units all along a sentence (Gal and Ghahramani, 2016).
        return padded * nn.functional.dropout(padded.new_ones(padded.shape[1:]), self.dropout)
