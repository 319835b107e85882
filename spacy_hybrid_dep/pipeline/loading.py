"""Opens a trained pipeline with some of its settings changed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.vocab import Vocab
from thinc.api import Config

from ..storage import ModelError
from .user_file import MissingFileError

BUNDLED_MODEL = Path(__file__).parent.parent / "model"
_CHART_READINGS = 6
# Which stages each setting goes to. `database` goes wherever a stage has one.
_STAGES_OF = {
    "database": (),
    "lexicon": ("camel_segmenter", "camel_morphologizer"),
    "scheme": ("camel_morphologizer", "hybrid_parser"),
    "encoding": ("camel_segmenter", "camel_morphologizer", "hybrid_parser"),
    **dict.fromkeys(
        ("width", "weights", "grammar", "grammar_weight", "engine", "keep_entities", "variant"),
        ("hybrid_parser",),
    ),
}
SETTINGS = tuple(_STAGES_OF)


def load(model: str | Path | None = None, **settings: Any) -> Language:
    """The bundled pipeline, or the one in the folder `model`, with its stages separate.

    The settings are those of `hybrid_dep`.
    """
    if unknown := sorted(settings.keys() - _STAGES_OF.keys()):
        raise TypeError(f"unknown setting {unknown[0]!r}: choose from {', '.join(SETTINGS)}")
    path = find_model(model)
    nlp = build(read_config(path), settings)
    with reporting_damage(path):
        return nlp.from_disk(path, exclude=["config"])


def find_model(model: str | Path | None) -> Path:
    path = BUNDLED_MODEL if model is None else Path(model).expanduser()
    if not (path / "config.cfg").is_file():
        raise FileNotFoundError(
            f"no trained pipeline at '{path}': give the folder that holds its config.cfg, "
            "such as training/model-best"
        )
    return path


def read_config(path: Path) -> Config:
    with reporting_damage(path):
        config = spacy.util.load_config(path / "config.cfg")
    if "nlp" not in config or "components" not in config:
        raise ModelError(f"the pipeline at '{path}' is damaged: its config.cfg is incomplete")
    return config


def build(config: Config, settings: Mapping[str, Any], vocab: Vocab | bool = True) -> Language:
    """The untrained pipeline. A setting that is None stays as it was in training."""
    settings = {
        n: str(v) if isinstance(v, Path) else v for n, v in settings.items() if v is not None
    }
    for stage in config["components"].values():
        factory = stage.get("factory")
        stage.update(
            {n: v for n, v in settings.items() if factory in ("hybrid_dep", *_STAGES_OF[n])}
        )
        if "database" in settings:
            _set_everywhere(stage, "database", settings["database"])
        if factory == "camel_morphologizer" and settings.get("engine") == "chart":
            stage["readings"] = max(stage.get("readings", 1), _CHART_READINGS)
    return spacy.util.load_model_from_config(config, vocab=vocab)


def _set_everywhere(section: dict[str, Any], name: str, value: Any) -> None:
    for key, inner in section.items():
        if key == name:
            section[key] = value
        elif isinstance(inner, dict):
            _set_everywhere(inner, name, value)


@contextmanager
def reporting_damage(source: str | Path) -> Iterator[None]:
    """spaCy's own readers fail in many ways on a damaged file, and none of them says so."""
    try:
        yield
    except (ModelError, MissingFileError):
        raise
    except Exception as error:
        reason = str(error).strip().partition("\n")[0] or type(error).__name__
        raise ModelError(f"the pipeline at '{source}' is damaged: {reason}") from error
