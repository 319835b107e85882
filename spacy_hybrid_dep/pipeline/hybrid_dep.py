"""`hybrid_dep`: a whole trained pipeline as one component."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import srsly
from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vectors import Vectors
from spacy.vocab import Vocab
from thinc.api import Config

from ..storage import pack, unpack
from .batches import collector_paused, pipe_in_batches
from .loading import SETTINGS, build, find_model, read_config, reporting_damage
from .retokenize import carry_tensor
from .user_file import MissingFileError

# Reading any of these would change the vocab, which is the host pipeline's.
_NOT_READ = ["vocab", "meta", "config", "tokenizer"]


@Language.factory(
    "hybrid_dep",
    assigns=[
        *("token.norm", "token.is_sent_start", "doc.sents", "token._.continues_word"),
        *("token.pos", "token.tag", "token.morph", "token.lemma", "token._.analysis"),
        *("token.dep", "token.head"),
    ],
    retokenizes=True,
    default_config=dict.fromkeys(("model", *SETTINGS)),
)
def make_hybrid_dep(
    nlp: Language,
    name: str,
    model: str | None,
    database: str | None,
    lexicon: str | None,
    grammar: str | None,
    grammar_weight: float | None,
    engine: str | None,
    scheme: str | None,
    keep_entities: bool | None,
    width: int | None,
    weights: dict[str, float] | None,
    encoding: str | None,
    variant: str | None,
) -> "HybridDep":
    """Segments, tags and parses. A setting that is null stays as it was in training.

    model: the folder of a trained pipeline, in place of the bundled one.
    database: "buckwalter", the path of a CAMeL database, or a built-in one's name.
    lexicon: a file of the user's own words.
    grammar: "arabic", or the path of a grammar file.
    grammar_weight: W. 0 is purely data-driven.
    engine: "transition", or "chart" for the parser that goes by the grammar alone.
    scheme: "treebank", or "ud" for standard UD.
    keep_entities: whether each entity in `doc.ents` must be one subtree.
    width: how many states the parser's agenda keeps. 1 is greedy.
    weights: by constraint, in place of the fitted ones.
    encoding: of the lexicon and grammar files, if they are not Unicode.
    variant: one of the 2015 paper's parsers, such as "DDParser", which has no constraints.
    """
    given = locals()
    return HybridDep(nlp.vocab, name, model=model, settings={key: given[key] for key in SETTINGS})


class HybridDep(Pipe):
    def __init__(
        self, vocab: Vocab, name: str, *, model: str | None, settings: dict[str, Any]
    ) -> None:
        self.vocab, self.name = vocab, name
        self._source, self._settings = model, settings
        self._stages: Language | None = None
        # A saved pipeline holds its own copies, which `from_disk` is about to read, so it must be
        # possible to get this far when the originals have gone. Otherwise first use fails.
        if model is None or Path(model).expanduser().exists():
            with suppress(MissingFileError):
                self.from_disk(find_model(model))

    @property
    def stages(self) -> Language:
        if self._stages is None:
            self.from_disk(find_model(self._source))
        assert self._stages is not None
        return self._stages

    def __call__(self, doc: Doc) -> Doc:
        with collector_paused():
            return self._annotate([doc])[0]

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        return pipe_in_batches(self, self._annotate, stream, batch_size)

    def _annotate(self, docs: Sequence[Doc]) -> list[Doc]:
        tensors = [doc.tensor for doc in docs]
        parsed = list(self.stages.pipe(docs, batch_size=len(docs)))
        # Later components may listen to a tok2vec of the host's, so ours leaves no trace.
        for tensor, old, new in zip(tensors, docs, parsed, strict=True):
            new.tensor = carry_tensor(tensor, old, new)
        return parsed

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        scores: dict[str, Any] = {}
        for _, stage in self.stages.pipeline:
            if hasattr(stage, "score"):
                scores |= stage.score(examples, **settings)
        return scores

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        config = self.stages.config.to_str(interpolate=False)
        return pack(
            "pipeline", {"config": config, "stages": self.stages.to_bytes(exclude=_NOT_READ)}
        )

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        content = unpack("pipeline", data)
        config = Config().from_str(content["config"], interpolate=False)
        stages = build(config, self._settings, self.vocab)
        self._stages = stages.from_bytes(content["stages"], exclude=_NOT_READ)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        self.stages.to_disk(path, exclude=["vocab"])

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        path = Path(path)
        with collector_paused():
            stages = build(read_config(path), self._settings, self.vocab)
            self._share_vocab(path / "vocab")
            with reporting_damage(path):
                self._stages = stages.from_disk(path, exclude=_NOT_READ)
        return self

    def _share_vocab(self, folder: Path) -> None:
        """Add what the stages were trained with to the host's vocab, and replace nothing."""
        if not folder.is_dir():
            return
        with reporting_damage(folder.parent):
            for string in srsly.read_json(folder / "strings.json"):
                self.vocab.strings.add(string)
            vectors = Vectors(strings=self.vocab.strings).from_disk(folder, exclude=["strings"])
        if not vectors.size:
            return
        if not self.vocab.vectors.size:
            self.vocab.vectors = vectors
        elif self.vocab.vectors != vectors:
            raise ValueError(f"'{folder.parent}' has other static vectors than this pipeline")
