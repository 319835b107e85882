# cython: annotation_typing=False
"""Given a word and its tag in context, picks its lemma and the analysis that fits them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from ..numbering import Numbering
from .analyser import Analyser
from .analysis import Analysis
from .normalise import clean, fold, is_arabic

# By the start of CAMeL's part of speech: the UD tags that suit it, best first.
_UNIVERSAL_POS = {
    "noun_prop": ("PROPN", "X", "NOUN"),
    "noun_num": ("NUM", "NOUN", "ADJ"),
    "noun": ("NOUN", "ADJ", "NUM", "ADP", "ADV", "X"),
    "adj": ("ADJ", "NOUN", "NUM"),
    "adv": ("ADV", "NOUN", "ADJ", "CCONJ", "ADP"),
    "verb_pseudo": ("SCONJ", "CCONJ", "PART"),
    "verb": ("VERB", "AUX"),
    "prep": ("ADP", "CCONJ"),
    "conj": ("CCONJ", "SCONJ", "ADP", "PART"),
    "pron_": ("DET", "PRON"),
    "pron": ("PRON", "AUX"),
    "part": ("PART", "AUX", "SCONJ", "CCONJ", "VERB", "ADV", "DET"),
    "interj": ("INTJ", "PART"),
    "abbrev": ("X", "SYM"),
}
_UNIVERSAL_FEATURES = {
    "asp:p": "Aspect=Perf",
    "asp:i": "Aspect=Imp",
    "asp:c": "Mood=Imp",
    "vox:a": "Voice=Act",
    "vox:p": "Voice=Pass",
    "per:1": "Person=1",
    "per:2": "Person=2",
    "per:3": "Person=3",
    "gen:m": "Gender=Masc",
    "gen:f": "Gender=Fem",
    "num:s": "Number=Sing",
    "num:d": "Number=Dual",
    "num:p": "Number=Plur",
    "cas:n": "Case=Nom",
    "cas:a": "Case=Acc",
    "cas:g": "Case=Gen",
    "stt:d": "Definite=Def",
    "stt:i": "Definite=Ind",
    "stt:c": "Definite=Cons",
}
_CACHED = 5000
_FATHA, _SUKUN = "\u064e", "\u0652"
_LONG_A = re.compile(f"(?<=[^{_FATHA}])(?=[اى])")


class Tag(NamedTuple):
    upos: str
    xpos: str
    feats: str


class Reading(NamedTuple):
    lemma: str
    analysis: Analysis | None


class Lemmatiser:
    """Prefers the lemma that the treebank gave this word and tag, and then the analyser's."""

    def __init__(self, analyser: Analyser) -> None:
        self.analyser = analyser
        self._keys = Numbering()
        self._lemmas: list[str] = []
        """By the number of each of a word's `_keys`."""
        self._counts: dict[str, int] = {}
        """By `lemma UPOS`."""
        self._renamed: dict[str, str] = {}
        """By `lemma UPOS` of the analyser: the treebank's name for it, where that differs."""

    def to_data(self) -> dict[str, Any]:
        lemmas = dict(zip(self._keys.names(), self._lemmas, strict=True))
        return {"lemmas": lemmas, "counts": self._counts, "renamed": self._renamed}

    def from_data(self, data: dict[str, Any]) -> None:
        shared: dict[str, str] = {}
        self._lemmas = [shared.setdefault(lemma, lemma) for lemma in data["lemmas"].values()]
        self._keys = Numbering(data["lemmas"])
        self._counts, self._renamed = data["counts"], data["renamed"]

    def learn(self, treebank: Iterable[tuple[str, Tag, str]]) -> None:
        """Learn from each word's form, tag and lemma."""
        lemmas: defaultdict[str, Counter[str]] = defaultdict(Counter)
        names: defaultdict[str, Counter[str]] = defaultdict(Counter)
        counts: Counter[str] = Counter()
        for (word, tag, lemma), count in Counter(treebank).items():
            if not is_arabic(clean(word)):
                continue
            counts[f"{lemma} {tag.upos}"] += count
            for key in _keys(word, tag):
                lemmas[key][lemma] += count
            for analysis in self.analyser.analyse_word(word):
                if not analysis.has_clitics and _pos_fit(analysis.pos, tag):
                    names[f"{_in_treebank_style(analysis.lemma)} {tag.upos}"][lemma] += count
        commonest = {key: seen.most_common(1)[0][0] for key, seen in names.items()}
        renamed = {
            key: lemma
            for key, lemma in commonest.items()
            if key not in counts and _skeleton(lemma) == _skeleton(key.split()[0])
        }
        lemma_of = {key: seen.most_common(1)[0][0] for key, seen in lemmas.items()}
        self.from_data({"lemmas": lemma_of, "counts": dict(counts), "renamed": renamed})

    def is_ordinary(self, word: str) -> bool:
        """Does the analyser know it as more than a name or an abbreviation?"""
        whole = (a for a in self.analyser.analyse_word(word) if not a.has_clitics)
        return any(analysis.pos not in ("noun_prop", "abbrev") for analysis in whole)

    def read(self, word: str, tag: Tag) -> Reading:
        seen = None
        for key in _keys(word, tag):
            if (number := self._keys.find(key)) >= 0:
                seen = self._lemmas[number]
                break
        analyses = self.analyser.analyse_word(word)
        fitting = [analysis for analysis in analyses if _pos_fit(analysis.pos, tag)]
        if not fitting:
            # A name that is spelt like some word does not share its meaning.
            whole = (a for a in analyses if not a.has_clitics and tag.upos not in ("X", "PROPN"))
            return Reading(seen or clean(word) or word, next(whole, None))

        def rank(analysis: Analysis) -> tuple[float, ...]:
            lemma = self._name(analysis, tag)
            count = self._counts.get(f"{lemma} {tag.upos}", 0)
            return (
                lemma == seen,
                _skeleton(lemma) == _skeleton(seen or ""),
                _verb_fit(analysis.inflection, tag.feats),
                count > 0,
                _pos_fit(analysis.pos, tag),
                clean(analysis.vocalised) == clean(word),
                count,
                _feature_fit(analysis.inflection, tag.feats),
            )

        if len(fitting) > 1:
            fitting = [analysis for analysis in fitting if not analysis.has_clitics] or fitting
        best = max(fitting, key=rank) if len(fitting) > 1 else fitting[0]
        return Reading(seen or (clean(word) if is_unanalysed(tag) else self._name(best, tag)), best)

    def _name(self, analysis: Analysis, tag: Tag) -> str:
        lemma = _in_treebank_style(analysis.lemma)
        return self._renamed.get(f"{lemma} {tag.upos}", lemma)


def _keys(word: str, tag: Tag) -> tuple[str, ...]:
    """From the most telling to the least. Case and state do not bear on the lemma."""
    bearing, folded = _bearing_on_lemma(tag), fold(word)
    return f"{clean(word)} {bearing}", f"{folded} {bearing} folded", f"{folded} {tag.upos}"


@lru_cache(maxsize=_CACHED)
def _bearing_on_lemma(tag: Tag) -> str:
    return f"{tag.upos} " + re.sub(r"(Case|Definite|Mood)=\w+\|?", "", tag.feats)


@lru_cache(maxsize=_CACHED)
def _in_treebank_style(lemma: str) -> str:
    """PADT writes no sukun and no wasla, and a fatha before every long a."""
    lemma = _LONG_A.sub(_FATHA, lemma.replace(_SUKUN, ""))
    return lemma.replace("ٱ", "ا")


@lru_cache(maxsize=_CACHED)
def _skeleton(lemma: str) -> str:
    return fold(lemma).replace("ة", "")


@lru_cache(maxsize=_CACHED)
def _pos_fit(pos: str, tag: Tag) -> float:
    suited = next((v for k, v in _UNIVERSAL_POS.items() if pos.startswith(k)), ())
    if tag.upos in suited:
        return 1 / (1 + suited.index(tag.upos))
    return 0.1 if is_unanalysed(tag) else 0.0


def is_unanalysed(tag: Tag) -> bool:
    """PADT has a bare X, and the form as lemma, for a word of any kind that its lexicon lacked."""
    return tag.upos == "X" and "Foreign=Yes" not in tag.feats


@lru_cache(maxsize=_CACHED)
def _verb_fit(inflection: tuple[str, ...], feats: str) -> int:
    return _feature_fit(tuple(f for f in inflection if f.startswith(("asp", "per"))), feats)


@lru_cache(maxsize=_CACHED)
def _feature_fit(inflection: tuple[str, ...], feats: str) -> int:
    """Features that agree with the tag's, less those that clash."""
    features = [_UNIVERSAL_FEATURES[name] for name in inflection if name in _UNIVERSAL_FEATURES]
    return sum(1 if f in feats else -(f.split("=")[0] in feats) for f in features)
