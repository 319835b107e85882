"""The clitics that UD writes as words of their own (a model-written table)."""

from functools import cache
from typing import NamedTuple

from .camel import from_buckwalter
from .normalise import fold


class Clitic(NamedTuple):
    vocalised: str
    gloss: str
    pos: str


CONJUNCTIONS = {"و": Clitic("وَ", "and", "conj"), "ف": Clitic("فَ", "and;so", "conj")}
PARTICLES = {
    "ب": Clitic("بِ", "by;with", "prep"),
    "ل": Clitic("لِ", "for;to", "prep"),
    "ك": Clitic("كَ", "like;as", "prep"),
    "س": Clitic("سَ", "will", "part_fut"),
}
PRONOUNS = {
    "ي": Clitic("ي", "me;my", "pron"),
    "ني": Clitic("نِي", "me", "pron"),
    "نا": Clitic("نا", "us;our", "pron"),
    "ك": Clitic("كَ", "you;your", "pron"),
    "كما": Clitic("كُما", "you (two);your", "pron"),
    "كم": Clitic("كُم", "you (plural);your", "pron"),
    "كن": Clitic("كُنَّ", "you (women);your", "pron"),
    "ه": Clitic("هُ", "him;it;his;its", "pron"),
    "ها": Clitic("ها", "her;it;them;its;their", "pron"),
    "هما": Clitic("هُما", "them (two);their", "pron"),
    "هم": Clitic("هُم", "them;their", "pron"),
    "هن": Clitic("هُنَّ", "them (women);their", "pron"),
}
# By the first half of CAMeL's enc0 value.
_ENCLITIC_LETTERS = {
    **{"1s": "ي", "1p": "نا", "2ms": "ك", "2fs": "ك", "2d": "كما", "2p": "كم", "2mp": "كم"},
    **{"2fp": "كن", "3ms": "ه", "3fs": "ها", "3d": "هما", "3p": "هم", "3mp": "هم", "3fp": "هن"},
    **{"mA": "ما", "ma": "ما", "man": "من", "lA": "لا"},
}


@cache
def proclitic_letters(value: str) -> str:
    """How a CAMeL value such as `wa_conj` is written. The article gives nothing."""
    form, _, role = value.partition("_")
    return "" if role.startswith("det") else fold(from_buckwalter(form))


def enclitic_letters(value: str) -> str:
    """How a CAMeL value such as `3fs_poss` is written."""
    return "ني" if value == "1s_dobj" else _ENCLITIC_LETTERS.get(value.partition("_")[0], "")
