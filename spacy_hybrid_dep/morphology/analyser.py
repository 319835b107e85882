"""A database's analyses behind a bounded cache, one for each database in a process."""

from collections.abc import Callable
from functools import lru_cache

from ..memo import Memo
from .analysis import Analysis
from .clitics import CONJUNCTIONS, PARTICLES, PRONOUNS
from .databases import open_database
from .normalise import fold, is_arabic

_LONGEST_WORD = 40
_AS_CLITICS = {
    letters: tuple(
        Analysis.from_clitic(table[letters])
        for table in (CONJUNCTIONS, PARTICLES, PRONOUNS)
        if letters in table
    )
    for letters in CONJUNCTIONS | PARTICLES | PRONOUNS
}


class Analyser:
    def __init__(self, database: str) -> None:
        self.database = database
        self._look_up = open_database(database)
        # Small: it serves the stages of one batch, and they keep what they make of a word.
        self._analyses = Memo(self._analyse_folded, 3000)

    def __reduce__(self) -> tuple[Callable[[str], "Analyser"], tuple[str]]:
        return get_analyser, (self.database,)

    def analyse(self, written: str) -> tuple[Analysis, ...]:
        """Every reading of a word as it is written, with any clitics on it."""
        return self._analyses[fold(written)]

    def analyse_word(self, word: str) -> tuple[Analysis, ...]:
        """Every reading of a word that has been split, and so may itself be a clitic."""
        folded = fold(word)
        return _AS_CLITICS.get(folded, ()) + self._analyses[folded]

    def _analyse_folded(self, folded: str) -> tuple[Analysis, ...]:
        return self._look_up(folded) if can_analyse(folded) else ()


def can_analyse(folded: str) -> bool:
    return len(folded) <= _LONGEST_WORD and is_arabic(folded)


@lru_cache(maxsize=4)
def get_analyser(database: str) -> Analyser:
    return Analyser(database)
