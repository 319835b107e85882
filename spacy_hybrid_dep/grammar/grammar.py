# cython: annotation_typing=False
"""A grammar: what phrases words make, and what two neighbouring phrases make."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from ..morphology.normalise import fold
from ..universal import POS_TAGS
from .matching import Matcher, Phrase
from .program import read_program
from .source import Source
from .vocabulary import HEAD_FIRST, HEAD_LAST, Facts

_CACHED_WORDS = 12_000
_COMMAS = frozenset(",،;؛")


class Reading(NamedTuple):
    form: str
    lemma: str
    pos: str
    feats: str


class Grammar(Matcher):
    def __init__(self, source: Source) -> None:
        program = read_program(source)
        super().__init__(program)
        self.source = source
        self.labels = sorted({"dep", "punct", *(step.label for step in self.steps)} - {"root"})
        tables: defaultdict[tuple[bool, int | None, int | None], dict[str, Facts]] = defaultdict(
            dict
        )
        for attribute, operator, words, fact in program.spellings:
            for word in words:
                start = -len(word) if operator == "ends" else None
                table = tables[
                    attribute == "lemma", start, len(word) if operator == "starts" else None
                ]
                table[word] = table.get(word, 0) | self.encode([fact])
        self._spellings = [(of_lemma, slice(*part), t) for (of_lemma, *part), t in tables.items()]

        self._phrase = lru_cache(_CACHED_WORDS)(self.phrase)
        self._word_facts = lru_cache(_CACHED_WORDS)(self._find_word_facts)
        self._tag_facts = lru_cache(_CACHED_WORDS)(self._find_tag_facts)
        self._after_word_rules = lru_cache(_CACHED_WORDS)(self.run_word_rules)
        self._place = cache(self._find_place)

    def __reduce__(self) -> tuple[Callable[[Source], "Grammar"], tuple[Source]]:
        return get_grammar, (self.source,)

    def read_tagged(self, words: Sequence[tuple[str, str, str, str]]) -> list[Phrase]:
        """A phrase for each word, given as a `Reading`."""
        places = self._find_places([word[2] for word in words])
        phrase, facts = self._phrase, self._word_facts
        return [phrase(facts(*word) | place) for word, place in zip(words, places, strict=True)]

    def read_words(self, words: Sequence[Sequence[Reading]]) -> list[list[Phrase]]:
        """A phrase for each reading of each word. Its first reading says if it is punctuation."""
        places = self._find_places([readings[0].pos for readings in words])
        return [
            [self._phrase(self._word_facts(*reading) | place) for reading in readings]
            for readings, place in zip(words, places, strict=True)
        ]

    def _find_places(self, tags: Sequence[str]) -> list[Facts]:
        is_mark = [True, *[pos == "PUNCT" for pos in tags], True]
        # The closing marks of a sentence come after its last phrase.
        last = next((i for i in range(len(tags), 0, -1) if not is_mark[i]), 0)
        return [
            self._place(i == 1, i >= last, is_mark[i - 1], is_mark[i], is_mark[i + 1])
            for i in range(1, len(tags) + 1)
        ]

    def _find_place(
        self, initial: bool, final: bool, after: bool, is_mark: bool, before: bool
    ) -> Facts:
        flags = {"initial": initial, "opens": after or is_mark, "punct_first": is_mark}
        flags |= {"final": final, "closes": before or is_mark, "punct_last": is_mark}
        flags |= {HEAD_FIRST: True, HEAD_LAST: True}
        return self.encode(flag for flag, is_set in flags.items() if is_set)

    def _find_word_facts(self, form: str, lemma: str, pos: str, feats: str) -> Facts:
        facts = self._tag_facts(pos, feats, form in _COMMAS)
        spelt = fold(form), fold(lemma)
        for of_lemma, part, table in self._spellings:
            facts |= table.get(spelt[of_lemma][part], 0)
        return self._after_word_rules(facts)

    def _find_tag_facts(self, pos: str, feats: str, is_comma: bool) -> Facts:
        facts = [f"pos={pos if pos in POS_TAGS else 'X'}", *["ends_in_comma"] * is_comma]
        for name, _, values in (feature.partition("=") for feature in feats.split("|")):
            facts += [f"{name}={value}" for value in values.split(",")]
        return self.encode(facts)


@lru_cache(maxsize=4)
def get_grammar(source: Source) -> Grammar:
    return Grammar(source)
