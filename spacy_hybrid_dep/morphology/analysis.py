"""One reading of a written word, in the same shape for every CAMeL database."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from .clitics import Clitic, enclitic_letters, proclitic_letters

_UNSET = (None, "", "0", "na", "u", "-")
_INFLECTION = ("asp", "vox", "mod", "per", "gen", "num", "stt", "cas")
_PROCLITICS = ("prc3", "prc2", "prc1", "prc1.5", "prc0")
_SLOTS = (*_INFLECTION, *_PROCLITICS, "enc0")
READ_FEATURES = ("diac", "lex", "gloss", "root", "pos", "form_gen", "form_num", *_SLOTS)
"""Those of a database that an `Analysis` depends on."""
# What CAMeL's databases put where a word has no root.
_NO_ROOT = ("NTWS", "O", "FOREIGN", "DIGIT", "PUNC")


class Analysis(NamedTuple):
    vocalised: str
    stem: str
    lemma: str
    gloss: str
    root: str | None
    pos: str
    """CAMeL's part of speech."""
    inflection: tuple[str, ...] = ()
    """CAMeL's features, such as `gen:f`."""
    proclitics: tuple[str, ...] = ()
    """Folded letters. The article is not counted: it stays on its word."""
    enclitic: str = ""

    @classmethod
    def from_camel(cls, analysis: Mapping[str, Any]) -> "Analysis":
        root = analysis.get("root")
        return cls(
            analysis["diac"],
            analysis["stem"],
            analysis["lex"],
            analysis["stemgloss"].replace("_", " "),
            None if root in _NO_ROOT or root in _UNSET else root,
            analysis["pos"],
            *_read_slots(tuple(map(analysis.get, _SLOTS))),
        )

    @classmethod
    def from_clitic(cls, clitic: Clitic) -> "Analysis":
        form = clitic.vocalised
        return cls(form, stem=form, lemma=form, gloss=clitic.gloss, root=None, pos=clitic.pos)

    @property
    def has_clitics(self) -> bool:
        return bool(self.proclitics or self.enclitic)

    @property
    def tag(self) -> str:
        return " ".join((self.pos, *self.inflection))


@lru_cache(maxsize=5000)
def _read_slots(values: tuple[str | None, ...]) -> tuple[tuple[str, ...], tuple[str, ...], str]:
    known = {name: v for name, v in zip(_SLOTS, values, strict=True) if v and v not in _UNSET}
    inflection = tuple(f"{name}:{known[name]}" for name in _INFLECTION if name in known)
    letters = (proclitic_letters(known[slot]) for slot in _PROCLITICS if slot in known)
    return inflection, tuple(filter(None, letters)), enclitic_letters(known.get("enc0", ""))
