"""What the networks are told about a word, as named features."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from ..neural.embedding import Features
from .analyser import CACHED_WORDS, Analyser
from .analysis import Analysis
from .normalise import clean, fold, is_arabic
from .splits import Split

_DIGITS = str.maketrans("123456789", "000000000")
_PATTERN_LETTERS = frozenset("اويتمنسةء")


@lru_cache(maxsize=CACHED_WORDS)
def describe_word(word: str, analyser: Analyser) -> Features:
    """A syntactic word, for the tok2vec."""
    folded = fold(word)
    analyses = _preferring_whole(analyser.analyse_word(word))
    identity = [f"form {folded.translate(_DIGITS)}"]
    if is_arabic(folded) and clean(word) != folded:
        identity.append(f"spelling {clean(word)}")
    identity += [f"lemma {analysis.lemma}" for analysis in analyses]
    general = [*_outline(folded), *_tags(analyses)]
    general += [f"root {analysis.root}" for analysis in analyses if analysis.root]
    return _features(identity, general)


@lru_cache(maxsize=CACHED_WORDS)
def describe_analyses(word: str, analyser: Analyser) -> Features:
    """Only the tags that the analyser offers for a syntactic word."""
    return _features((), _tags(_preferring_whole(analyser.analyse_word(word))))


def describe_written(folded: str, proposals: dict[Split, list[Analysis]]) -> Features:
    """A written word, as context for the segmenter."""
    general = _outline(folded)
    for split, analyses in proposals.items():
        general += [f"may be {split.pattern} {analysis.pos}" for analysis in analyses]
    bases = [f"base {split.base}" for split, analyses in proposals.items() if analyses]
    return _features([f"form {folded.translate(_DIGITS)}", *bases], general)


def describe_split(split: Split, proposals: dict[Split, list[Analysis]]) -> Features:
    """One of a written word's splits, for the segmenter to score."""
    analyses, base, pattern = proposals[split], split.base, split.pattern
    identity = [f"base {base}", f"words {'+'.join(split.words)}"]
    identity += [f"lemma {analysis.lemma}" for analysis in analyses]
    rivals = sorted({rival.pattern for rival, known in proposals.items() if known})
    before = "".join(split.proclitics)
    general = [
        f"{pattern} {'analysed' if analyses else 'guessed'}",
        f"{pattern} among {' '.join(rivals)}",
        f"{pattern} length {min(len(base), 7)}",
        f"{before} before {base[:1]}",
        f"{before} before {base[:2]}",
        f"{split.enclitic} after {base[-1:]}",
        f"{split.enclitic} after {base[-2:]}",
        *(f"{pattern} {analysis.pos}" for analysis in analyses),
        *_tags(analyses),
    ]
    return _features(identity, general)


def _features(identity: Iterable[str], general: Iterable[str]) -> Features:
    return Features(tuple(dict.fromkeys(identity)), tuple(dict.fromkeys(general)))


def _preferring_whole(analyses: Sequence[Analysis]) -> Sequence[Analysis]:
    """The word has been split already, so readings with clitics count only as a last resort."""
    return [analysis for analysis in analyses if not analysis.has_clitics] or analyses


def _tags(analyses: Sequence[Analysis]) -> list[str]:
    names = [f"tag {analysis.tag}" for analysis in analyses]
    names += [f"pos {analysis.pos}" for analysis in analyses]
    return [*names, "only " + " ".join(sorted({analysis.pos for analysis in analyses}))]


def _outline(folded: str) -> list[str]:
    """Affixes and shape, which say something even of an unknown word."""
    if not is_arabic(folded):
        kinds = ("a" if c.isalpha() else "0" if c.isdigit() else "." for c in folded)
        return ["kind " + "".join(dict.fromkeys(kinds))]
    stem = folded.removeprefix("ال")
    template = "".join(letter if letter in _PATTERN_LETTERS else "-" for letter in stem)
    return [
        *(f"starts {folded[:size]}" for size in (1, 2, 3) if size < len(folded)),
        *(f"ends {folded[-size:]}" for size in (1, 2, 3) if size < len(folded)),
        f"template {template}",
        f"stem {stem}" if len(stem) < 3 else f"length {min(len(stem), 9)}",
    ]
