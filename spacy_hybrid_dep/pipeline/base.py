"""What the trainable components share: storage, and training a network on a tok2vec."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
import torch
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from thinc.api import Model, Optimizer, set_dropout_rate
from torch import Tensor

from ..neural.network import Network, learning
from ..storage import ModelError, pack, unpack
from ..words import find_sentences
from .batches import collector_paused, pipe_in_batches

Tok2Vec = Model[list[Doc], list[Any]]
GetExamples = Callable[[], Iterable[Example]]
_FILE = "model"


class NetworkPipe(TrainablePipe):
    kind: ClassVar[str]

    def __init__(
        self, vocab: Any, name: str, networks: Sequence[Network], tok2vec: Tok2Vec | None = None
    ) -> None:
        # spaCy finds listeners, and the weights to update and average, by walking `self.model`.
        layers = [] if tok2vec is None else [tok2vec]
        refs: dict[str, Model | None] = {"tok2vec": tok2vec} if layers else {}
        model: Model = Model(self.kind, _encode, layers=layers, shims=list(networks), refs=refs)
        super().__init__(vocab, model, name)
        self._networks = networks

    def __call__(self, doc: Doc) -> Doc:
        with collector_paused():
            return self.annotate([doc])[0]

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        return pipe_in_batches(self, self.annotate, stream, batch_size)

    def annotate(self, docs: list[Doc]) -> list[Doc]:
        self.set_annotations(docs, self.predict(docs))
        return docs

    def loss(self, examples: Sequence[Example], vectors: Sequence[Tensor]) -> Tensor | None:
        """The mean loss for a word, or None if the examples give nothing to learn from."""
        raise NotImplementedError

    def to_data(self) -> Any:
        """What was learned outside the networks."""
        raise NotImplementedError

    def from_data(self, data: Any) -> None:
        raise NotImplementedError

    def initialize_tok2vec(self, get_examples: GetExamples) -> int:
        """Returns the width of its vectors."""
        if not self.model.layers:
            return 0
        docs = [example.predicted for example in islice(get_examples(), 10)]
        self.model.layers[0].initialize(X=docs)
        return self.model.predict(docs)[0].shape[1]

    def encode(self, docs: Sequence[Doc]) -> list[Tensor]:
        """The vectors of each Doc's tokens."""
        vectors = self._to_torch(self.model.predict(list(docs)))
        # A listener with no one to listen to gives zeros, and the output would be nonsense.
        pairs = zip(docs, (rows.numpy() for rows in vectors), strict=True)
        blank = (doc for doc, rows in pairs if not (rows[:1].any() or rows.any()))
        if self.model.layers and any(s.words for doc in blank for s in find_sentences(doc)):
            raise ValueError(f"'{self.name}' got no vectors: its tok2vec must run before it")
        return vectors

    def _to_torch(self, arrays: Iterable[Any]) -> list[Tensor]:
        writable = (np.require(self.model.ops.to_numpy(a), "f4", ["W"]) for a in arrays)
        return [torch.from_numpy(array) for array in writable]

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        examples = list(examples)
        validate_examples(examples, f"{type(self).__name__}.update")
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        if not self._networks or not any(len(example.predicted) for example in examples):
            return losses
        set_dropout_rate(self.model, drop)
        arrays, backprop = self.model.begin_update([example.predicted for example in examples])
        vectors = [rows.requires_grad_() for rows in self._to_torch(arrays)]
        with ExitStack() as stack:
            for network in self._networks:
                stack.enter_context(learning(network.module))
            loss = self.loss(examples, vectors)
            if loss is not None:
                loss.backward()
                losses[self.name] += loss.item()
        # Called even with no loss: a shared tok2vec learns only once its last listener has.
        gradients = (torch.zeros_like(v) if v.grad is None else v.grad for v in vectors)
        backprop([self.model.ops.asarray(gradient.numpy()) for gradient in gradients])
        if sgd:
            self.finish_update(sgd)
        return losses

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return pack(self.kind, {"model": self.model.to_bytes(), "data": self.to_data()})

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        content = unpack(self.kind, data)
        self.from_data(content["data"])
        self.model.from_bytes(content["model"])
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        Path(path, _FILE).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        file = Path(path, _FILE)
        try:
            if not file.is_file():
                raise ModelError("it is missing, so the stored pipeline is damaged")
            return self.from_bytes(file.read_bytes())
        except ModelError as error:
            raise ModelError(f"{file}: {error}") from error


def _encode(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Any], Callable]:
    if model.layers:
        return model.layers[0](docs, is_train)
    return [model.ops.alloc2f(len(doc), 0) for doc in docs], lambda gradients: []


def align_to_reference(example: Example) -> dict[int, int]:
    """For each predicted token that is exactly a token of the reference, that one's index."""
    predicted, reference = example.predicted, example.reference
    if np.array_equal(predicted.to_array("ORTH"), reference.to_array("ORTH")):
        return dict(enumerate(range(len(predicted))))
    forwards, backwards = example.alignment.x2y, example.alignment.y2x
    pairs = ((i, int(forwards[i][0])) for i in range(len(predicted)) if forwards.lengths[i] == 1)
    return {i: j for i, j in pairs if backwards.lengths[j] == 1}
