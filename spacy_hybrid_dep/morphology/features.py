# cython: annotation_typing=False
"""What the networks are told about a word, as named features. Repeats among them do not count."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ..neural.embedding import Features
from .analyser import Analyser
from .analysis import Analysis
from .normalise import clean, fold, is_arabic, without_digits
from .splits import Proposal

_NOT_OF_A_PATTERN = re.compile("[^اويتمنسةء]")


def describe_word(analyser: Analyser, word: str) -> Features:
    """A syntactic word, for the tok2vec."""
    folded = fold(word)
    analyses = _preferring_whole(analyser.analyse_word(word))
    identity = [f"lemma {analysis.lemma}" for analysis in analyses]
    identity.append(f"form {without_digits(folded)}")
    if clean(word) != folded and is_arabic(folded):
        identity.append(f"spelling {clean(word)}")
    roots = [f"root {analysis.root}" for analysis in analyses if analysis.root]
    return Features(identity, [*_outline(folded), *_tags(analyses), *roots])


def describe_analyses(analyser: Analyser, word: str) -> Features:
    """Only the tags that the analyser offers for a syntactic word."""
    return Features((), _tags(_preferring_whole(analyser.analyse_word(word))))


def describe_written(folded: str, proposals: Sequence[Proposal]) -> Features:
    """A written word, as context for the segmenter."""
    identity, general = [f"form {without_digits(folded)}"], _outline(folded)
    for split, pattern, analyses in proposals:
        if analyses:
            identity.append(f"base {split.base}")
            general += [f"may be {pattern} {analysis.pos}" for analysis in analyses]
    return Features(identity, general)


def describe_split(proposals: Sequence[Proposal], number: int) -> Features:
    """One of a written word's splits, for the segmenter to score."""
    split, pattern, analyses = proposals[number]
    before, base, enclitic = "".join(split.proclitics), split.base, split.enclitic
    identity = [f"base {base}", f"words {'+'.join(split.words)}"]
    rivals = sorted({rival for _, rival, known in proposals if known})
    general = [
        f"{pattern} {'analysed' if analyses else 'guessed'}",
        f"{pattern} among {' '.join(rivals)}",
        f"{pattern} length {min(len(base), 7)}",
        f"{before} before {base[:1]}",
        f"{before} before {base[:2]}",
        f"{enclitic} after {base[-1:]}",
        f"{enclitic} after {base[-2:]}",
        *_tags(analyses),
    ]
    for analysis in analyses:
        identity.append(f"lemma {analysis.lemma}")
        general.append(f"{pattern} {analysis.pos}")
    return Features(identity, general)


def _preferring_whole(analyses: Sequence[Analysis]) -> Sequence[Analysis]:
    """The word has been split already, so readings with clitics count only as a last resort."""
    return [a for a in analyses if not (a.proclitics or a.enclitic)] or analyses


def _tags(analyses: Sequence[Analysis]) -> tuple[str, ...]:
    return _name_tags(tuple([(analysis.pos, analysis.inflection) for analysis in analyses]))


@lru_cache(maxsize=3000)
def _name_tags(tags: tuple[tuple[str, tuple[str, ...]], ...]) -> tuple[str, ...]:
    kinds = sorted({pos for pos, _ in tags})
    names = [" ".join(("tag", pos, *inflection)) for pos, inflection in dict.fromkeys(tags)]
    return *names, *(f"pos {pos}" for pos in kinds), "only " + " ".join(kinds)


def _outline(folded: str) -> list[str]:
    """Affixes and shape, which say something even of an unknown word."""
    if not is_arabic(folded):
        kinds = ["a" if c.isalpha() else "0" if c.isdigit() else "." for c in folded]
        return ["kind " + "".join(dict.fromkeys(kinds))]
    stem = folded.removeprefix("ال")
    outline = [
        f"template {_NOT_OF_A_PATTERN.sub('-', stem)}",
        f"stem {stem}" if len(stem) < 3 else f"length {min(len(stem), 9)}",
    ]
    for size in range(1, min(len(folded), 4)):
        outline += f"starts {folded[:size]}", f"ends {folded[-size:]}"
    return outline
