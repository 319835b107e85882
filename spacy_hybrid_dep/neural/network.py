"""PyTorch modules inside Thinc models: trained by spaCy's loop, stored without pickle."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, Self, TypeVar

import numpy as np
import torch
from thinc.api import Optimizer, Shim
from torch import Tensor, nn

from ..storage import ModelError, pack, unpack
from .kernels import quantise

ModuleT = TypeVar("ModuleT", bound=nn.Module)


class Network(Shim, Generic[ModuleT]):
    """Holds a module whose sizes may be known only from the training data or a stored model.

    Thinc's own PyTorch shim stores weights with pickle, and ignores averaged ones.
    """

    def __init__(self, builder: Callable[..., ModuleT]) -> None:
        super().__init__(None)
        self._builder = builder
        self._row_updates: dict[str, RowUpdates] = {}

    def build(self, **sizes: Any) -> None:
        self.cfg = sizes
        self._model = self._builder(**sizes).eval()
        self._row_updates.clear()

    @property
    def module(self) -> ModuleT:
        if self._model is None:
            raise ModelError(
                "this component is not trained: train it with `spacy train`, or use the bundled "
                'pipeline with nlp.add_pipe("hybrid_dep")'
            )
        return self._model

    def finish_update(self, optimizer: Optimizer) -> None:
        # The momentum of a weight that is seldom used decays into denormal numbers, which are slow.
        torch.set_flush_denormal(True)
        try:
            for name, weight in self.module.named_parameters():
                if weight.grad is not None and weight.grad.is_sparse:
                    if name not in self._row_updates:
                        self._row_updates[name] = RowUpdates(len(weight))
                    self._row_updates[name].apply(weight.data, weight.grad, optimizer.learn_rate)
                elif weight.grad is not None:
                    array: Any = weight.detach().numpy()
                    gradient: Any = weight.grad.numpy()
                    array[...], _ = optimizer((self.id, name), array, gradient)
                weight.grad = None
        finally:
            torch.set_flush_denormal(False)

    @contextmanager
    def use_params(self, params: dict[tuple[int, str], np.ndarray]) -> Iterator[None]:
        weights = dict(self.module.named_parameters()) if params else {}
        own = {name: weight.data for name, weight in weights.items() if (self.id, name) in params}
        for name in own:
            weights[name].data = torch.from_numpy(params[self.id, name])
        try:
            yield
        finally:
            for name, data in own.items():
                weights[name].data = data

    def to_device(self, device_type: str, device_id: int) -> None:
        """These networks stay on the CPU, wherever the tok2vec runs."""

    def to_bytes(self) -> bytes:
        state = {} if self._model is None else self._model.state_dict()
        stored = {
            name: _shrink(name, value) if isinstance(value, Tensor) else value
            for name, value in state.items()
        }
        return pack("network", {"sizes": self.cfg, "state": stored})

    def from_bytes(self, data: bytes) -> Self:
        content = unpack("network", data)
        if content["state"]:
            # Building draws random weights; loading must not disturb the user's generator.
            with torch.random.fork_rng(devices=[]):
                self.build(**content["sizes"])
            state = content.pop("state")
            for name in state:
                state[name] = _restore(name, state[name])
            self.module.load_state_dict(state, assign=True)
        return self


def _shrink(name: str, weights: Tensor) -> np.ndarray | dict[str, np.ndarray]:
    """Half precision, and a byte a number for embeddings. Neither changes a score."""
    if not weights.is_floating_point():
        return weights.numpy()
    if not name.endswith(".table"):
        return weights.half().numpy()
    table, scales = quantise(weights.half().float().numpy())
    return {"table": table, "scales": scales}


def _restore(name: str, stored: Any) -> Any:
    if isinstance(stored, dict):
        table = torch.empty(stored["table"].shape, dtype=torch.half)
        for rows in np.array_split(np.arange(len(table)), 16):  # Never whole in single precision.
            table[rows] = torch.from_numpy(
                stored["table"][rows] * stored["scales"][rows, None]
            ).half()
        return table
    if not isinstance(stored, np.ndarray):
        return stored
    weights = torch.from_numpy(stored.copy())
    return weights if name.endswith(".table") else weights.float()


class RowUpdates:
    """RMSProp for a table of embeddings, with a scale for each row.

    spaCy's optimizers go over the whole table, although a batch uses few of its rows.
    """

    _DECAY = 0.98

    def __init__(self, rows: int) -> None:
        self._squares, self._steps = torch.zeros(rows), 0

    def apply(self, table: Tensor, gradient: Tensor, rate: float) -> None:
        rows, places = gradient._indices()[0].unique(return_inverse=True)
        summed = table.new_zeros(len(rows), table.shape[1]).index_add_(
            0, places, gradient._values()
        )
        self._steps += 1
        self._squares *= self._DECAY
        self._squares.index_add_(0, rows, summed.square().mean(dim=1), alpha=1 - self._DECAY)
        scales = (self._squares[rows] / (1 - self._DECAY**self._steps)).sqrt() + 1e-8
        table.index_add_(0, rows, summed * (-rate / scales[:, None]))


@contextmanager
def predicting() -> Iterator[None]:
    """No gradients, and one thread.

    More threads gain little on matrices this small, would compete with `n_process`, and hang
    in a process that was forked after they ran.
    """
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.no_grad():
            yield
    finally:
        torch.set_num_threads(threads)


@contextmanager
def learning(module: nn.Module) -> Iterator[None]:
    """Dropout on."""
    module.train()
    try:
        with torch.enable_grad():
            yield
    finally:
        module.eval()
