# cython: annotation_typing=False
"""The ways in which a written word may divide into clitics and a base."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from .analyser import Analyser
from .analysis import Analysis
from .clitics import CONJUNCTIONS, PARTICLES, PRONOUNS
from .normalise import fold, is_arabic

_PROCLITIC_RUNS = {
    "".join(run): tuple(filter(None, run)) for run in product(("", *CONJUNCTIONS), ("", *PARTICLES))
}
# A final nun merges into the enclitic: مما, عمن, ألا, منا, إنا.
_ASSIMILATED = {"م": "من", "ع": "عن", "ا": "ان"}
_SHORTEST_GUESSED_BASE = 2


class Split(NamedTuple):
    """Folded words. The base is restored: حصتها has the base حصة."""

    proclitics: tuple[str, ...]
    base: str
    enclitic: str

    @property
    def words(self) -> tuple[str, ...]:
        proclitics, base, enclitic = self
        return (*proclitics, base, enclitic) if enclitic else (*proclitics, base)

    @property
    def is_merged_preposition(self) -> bool:
        return self.base in ("من", "عن") and self.enclitic in ("ما", "من")

    @property
    def pattern(self) -> str:
        return "+".join((*self.proclitics, "*", self.enclitic))


class Proposal(NamedTuple):
    split: Split
    pattern: str
    analyses: Sequence[Analysis]


def propose_splits(folded: str, analyser: Analyser) -> dict[Split, list[Analysis]]:
    """Each split with the analyses behind it. A split with none is a guess from the affixes.

    Known words get guesses too: a name with و in front often spells some other word.
    """
    whole: list[Analysis] = []
    proposals = {Split((), folded, ""): whole}
    if not is_arabic(folded):
        return proposals
    analyses = analyser.analyse(folded)
    for analysis in [a for a in analyses if not _is_doubtful_question(a)] or analyses:
        if not (analysis.proclitics or analysis.enclitic):
            whole.append(analysis)
        elif split := _split_by_analysis(folded, analysis):
            proposals.setdefault(split, []).append(analysis)
    if clitics := _find_clitics(folded[:2], folded[-3:]):
        analysed = {(s.proclitics, s.enclitic) for s, analyses in proposals.items() if analyses}
        known_words = {split.words for split in proposals}
        for split in _guess_splits(folded, [pair for pair in clitics if pair not in analysed]):
            if split.words not in known_words:
                proposals[split] = []
    return proposals


def _is_doubtful_question(analysis: Analysis) -> bool:
    """With hamza folded away, CAMeL's databases can read most words in ا as a question: السفير."""
    return analysis.proclitics[:1] == ("ا",) and not analysis.pos.startswith("part")


def _strip(folded: str, proclitics: tuple[str, ...], enclitic: str) -> str:
    """What is written between the clitics, or nothing if they are not there."""
    prefix = "".join(proclitics)
    if not (folded.startswith(prefix) and folded.endswith(enclitic, len(prefix))):
        return ""
    return folded[len(prefix) : len(folded) - len(enclitic)]


def _split_by_analysis(folded: str, analysis: Analysis) -> Split | None:
    proclitics, enclitic = analysis.proclitics, analysis.enclitic
    if enclitic == "ي" and folded.endswith("نني"):
        enclitic = "ني"
    base = _strip(folded, proclitics, enclitic)
    if not base:
        return None
    lemma = fold(analysis.lemma)
    has_article = "stt:d" in analysis.inflection or lemma.startswith("الل")
    if proclitics[-1:] == ("ل",) and base[0] == "ل" and has_article:
        # After ل the article loses its alif, and before another ل its lam too.
        lost_lam = lemma.startswith(("ل", "الل")) and not base.startswith("لل")
        base = ("ال" if lost_lam else "ا") + base
    if enclitic:
        base = _restore_ending(base, enclitic, analysis)
    return Split(proclitics, base, enclitic)


def _restore_ending(base: str, enclitic: str, analysis: Analysis) -> str:
    """Undo what an enclitic does to the spelling of the word before it."""
    if base in _ASSIMILATED and enclitic[0] in "منل":
        return _ASSIMILATED[base]
    is_verb = analysis.pos == "verb"
    number = next((feature for feature in analysis.inflection if feature.startswith("num:")), "")
    stem = fold(analysis.stem).removesuffix("ة")
    if base.endswith("ت") and not is_verb:
        is_sound_plural = base.endswith("ات") and number == "num:p" and stem != base[:-1]
        if not stem.endswith(base[-2:]) and not is_sound_plural:
            return base[:-1] + "ة"
    if base.endswith("ا") and stem.endswith("ا") and analysis.lemma.endswith("ى"):
        return base[:-1] + "ي"
    if base.endswith(("ائ", "اؤ", "وئ", "وؤ")) and not is_verb:
        return base[:-1] + "ء"
    if base.endswith("و") and is_verb and number == "num:p":
        return base + "ا"
    return base


def _find_clitics(start: str, end: str) -> list[tuple[tuple[str, ...], str]]:
    """The proclitics and the enclitic that a word with this start and end might have."""
    return list(product(_find_proclitics(start), _find_enclitics(end)))[1:]


@lru_cache(maxsize=2000)
def _find_proclitics(start: str) -> list[tuple[str, ...]]:
    return [run for prefix, run in _PROCLITIC_RUNS.items() if start.startswith(prefix)]


@lru_cache(maxsize=5000)
def _find_enclitics(end: str) -> list[str]:
    return list(filter(end.endswith, ("", *PRONOUNS)))


def _guess_splits(folded: str, clitics: Sequence[tuple[tuple[str, ...], str]]) -> Iterator[Split]:
    for proclitics, enclitic in clitics:
        base = _strip(folded, proclitics, enclitic)
        if len(base) < (_SHORTEST_GUESSED_BASE if enclitic or proclitics != ("و",) else 1):
            continue
        yield Split(proclitics, base, enclitic)
        if enclitic and base.endswith("ت"):
            yield Split(proclitics, base[:-1] + "ة", enclitic)
        if not enclitic and proclitics[-1:] == ("ل",) and base.startswith("ل"):
            yield Split(proclitics, "ا" + base, enclitic)
