"""One reading of a written word, in the same shape for every CAMeL database."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .clitics import Clitic, enclitic_letters, proclitic_letters

_UNSET = (None, "", "0", "na", "u", "-")
_INFLECTION = ("asp", "vox", "mod", "per", "gen", "num", "stt", "cas")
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
        known = {name: value for name, value in analysis.items() if value not in _UNSET}
        proclitics = (known.get(slot) for slot in ("prc3", "prc2", "prc1", "prc1.5", "prc0"))
        root = known.get("root")
        return cls(
            vocalised=analysis["diac"],
            stem=analysis["stem"],
            lemma=analysis["lex"],
            gloss=analysis["stemgloss"].replace("_", " "),
            root=None if root in _NO_ROOT else root,
            pos=analysis["pos"],
            inflection=tuple(f"{name}:{known[name]}" for name in _INFLECTION if name in known),
            proclitics=tuple(filter(None, map(proclitic_letters, filter(None, proclitics)))),
            enclitic=enclitic_letters(known.get("enc0", "")),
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
