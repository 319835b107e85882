"""Layers that are quick on batches of ever new shapes, and train in bfloat16 where that pays."""

from functools import cache
from typing import Self

import torch
from torch import Tensor, nn

from .converted import Converted
from .kernels import Matrix

_ROWS_AT_A_TIME = 128


def mixed_precision(is_training: bool) -> torch.autocast:
    return torch.autocast("cpu", enabled=is_training and _has_fast_bfloat16())


@cache
def _has_fast_bfloat16() -> bool:
    """With AMX, bfloat16 trains over twice as fast. Without, it trains slower."""
    return bool(torch.cpu.get_capabilities().get("amx_bf16"))


class Linear(nn.Linear):
    """Out of training it works in 8 bits, and has no gradient."""

    def __init__(self, inputs: int, outputs: int, bias: bool = True) -> None:
        super().__init__(inputs, outputs, bias)
        self._matrix: Converted[Matrix] = Converted()

    def train(self, mode: bool = True) -> Self:
        self._matrix.forget()
        return super().train(mode)

    def forward(self, inputs: Tensor) -> Tensor:
        if not self.training:
            matrix = self._matrix.get(self.weight, lambda: Matrix(self.weight.detach().numpy()))
            bias = torch.zeros(self.out_features) if self.bias is None else self.bias.detach()
            found = matrix.apply(inputs.detach().flatten(0, -2).contiguous().numpy(), bias.numpy())
            return torch.from_numpy(found).view(*inputs.shape[:-1], self.out_features)
        if not _has_fast_bfloat16():
            return super().forward(inputs)
        # PyTorch compiles a kernel for each new shape, which takes longer than running it.
        rows = inputs.flatten(0, -2)
        padded = nn.functional.pad(rows.bfloat16(), (0, 0, 0, -len(rows) % _ROWS_AT_A_TIME))
        with mixed_precision(True):
            outputs = super().forward(padded)
        return outputs[: len(rows)].float().view(*inputs.shape[:-1], self.out_features)


def gelu(inputs: Tensor) -> Tensor:
    """Transposed, because for a contiguous tensor PyTorch builds a kernel for each new shape."""
    return nn.functional.gelu(inputs.mT).mT
