# cython: annotation_typing=False
"""A CAMeL database cut down to what we read, which opens in no time and analyses any word.

CAMeL's own `Analyzer` gives the same analyses, but takes over a second just to import.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from .analysis import READ_FEATURES, Analysis
from .camel import merge_features

Morpheme = tuple[str, Mapping[str, str]]
"""A category, and features."""
_COMPATIBILITIES = ("prefix_stem_compat", "stem_suffix_compat", "prefix_suffix_compat")


def read_affixes(database: Any) -> dict[str, Any]:
    """All of a `MorphologyDB` but its stems, as plain data."""
    affixes = {
        name: {key: trim(rows) for key, rows in getattr(database, name).items()}
        for name in ("prefix_hash", "suffix_hash")
    }
    pairs = {
        name: {first: sorted(seconds) for first, seconds in getattr(database, name).items()}
        for name in _COMPATIBILITIES
    }
    return (
        {"defines": [name for name in database.defines if name in READ_FEATURES]} | affixes | pairs
    )


def trim(morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    return [
        (category, {name: features[name] for name in READ_FEATURES if name in features})
        for category, features in morphemes
    ]


class Tables:
    def __init__(
        self, affixes: Mapping[str, Any], find_stems: Callable[[str], Sequence[Morpheme] | None]
    ) -> None:
        self._prefixes, self._suffixes = affixes["prefix_hash"], affixes["suffix_hash"]
        self._find_stems = find_stems
        self._stems_after, self._suffixes_after_stem, self._suffixes_after_prefix = (
            {first: frozenset(seconds) for first, seconds in affixes[name].items()}
            for name in _COMPATIBILITIES
        )
        self._database = SimpleNamespace(defines=frozenset(affixes["defines"]), compute_feats=())

    def analyse(self, folded: str) -> tuple[Analysis, ...]:
        key = folded.replace("ة", "ه")
        ends = [end for end in range(1, len(key) + 1) if key[end:] in self._suffixes]
        found: list[Analysis] = []
        for start in range(len(key)):
            if prefixes := self._prefixes.get(key[:start]):
                for end in ends:
                    if end > start and (stems := self._find_stems(key[start:end])):
                        found += self._combine(prefixes, stems, self._suffixes[key[end:]])
        return tuple(dict.fromkeys(found))

    def _combine(
        self, prefixes: Sequence[Morpheme], stems: Sequence[Morpheme], suffixes: Sequence[Morpheme]
    ) -> Iterator[Analysis]:
        for prefix_kind, prefix in prefixes:
            after_prefix = self._suffixes_after_prefix.get(prefix_kind, ())
            for stem_kind, stem in stems:
                if stem_kind in self._stems_after.get(prefix_kind, ()):
                    after_stem = self._suffixes_after_stem.get(stem_kind, ())
                    for suffix_kind, suffix in suffixes:
                        if suffix_kind in after_stem and suffix_kind in after_prefix:
                            merged = merge_features(self._database, prefix, stem, suffix)
                            yield Analysis.from_camel(merged)
