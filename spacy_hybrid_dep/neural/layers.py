"""Layers that are quick on batches of ever new shapes, and train in bfloat16 where that pays."""

from functools import cache

import torch
from torch import Tensor, nn

_ROWS_AT_A_TIME = 128


def mixed_precision(is_training: bool) -> torch.autocast:
    return torch.autocast("cpu", enabled=is_training and _has_fast_bfloat16())


@cache
def _has_fast_bfloat16() -> bool:
    """With AMX, bfloat16 trains over twice as fast. Without, it trains slower."""
    return bool(torch.cpu.get_capabilities().get("amx_bf16"))


class Linear(nn.Linear):
    def forward(self, inputs: Tensor) -> Tensor:
        if not (self.training and _has_fast_bfloat16()):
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
