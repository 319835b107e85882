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

BUNDLED_MODEL = Path(__file__).parent.parent / "model"


def load(
    model: str | Path | None = None,
    *,
    database: str | None = None,
    width: int | None = None,
    weights: Mapping[str, float] | None = None,
) -> Language:
    """The bundled pipeline, or the one in the folder `model`, with its stages separate.

    The other settings are those of `hybrid_dep`.
    """
    path = find_model(model)
    nlp = build(read_config(path), {"database": database, "width": width, "weights": weights})
    with reporting_damage(path):
        return nlp.from_disk(path, exclude=["config.cfg"])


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
    settings = {name: value for name, value in settings.items() if value is not None}
    for stage in config["components"].values():
        if "database" in settings:
            _set_everywhere(stage, "database", settings["database"])
        if stage.get("factory") == "hybrid_parser":
            stage.update({k: v for k, v in settings.items() if k != "database"})
        elif stage.get("factory") == "hybrid_dep":
            stage.update(settings)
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
    except ModelError:
        raise
    except Exception as error:
        reason = str(error).strip().partition("\n")[0] or type(error).__name__
        raise ModelError(f"the pipeline at '{source}' is damaged: {reason}") from error
