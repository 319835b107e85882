"""CAMeL's analyser behind a bounded cache, one for each database in a process."""

from collections.abc import Callable
from functools import lru_cache

from .analysis import Analysis
from .clitics import CONJUNCTIONS, PARTICLES, PRONOUNS
from .databases import open_database
from .normalise import fold, is_arabic

CACHED_WORDS = 50_000
_LONGEST_WORD = 40


class Analyser:
    def __init__(self, database: str) -> None:
        self.database = database
        self._camel = open_database(database)
        self._analyse_folded = lru_cache(maxsize=CACHED_WORDS)(self._ask_camel)

    def __reduce__(self) -> tuple[Callable[[str], "Analyser"], tuple[str]]:
        return get_analyser, (self.database,)

    def analyse(self, written: str) -> tuple[Analysis, ...]:
        """Every reading of a word as it is written, with any clitics on it."""
        return self._analyse_folded(fold(written))

    def analyse_word(self, word: str) -> tuple[Analysis, ...]:
        """Every reading of a word that has been split, and so may itself be a clitic."""
        clitics = (table.get(fold(word)) for table in (CONJUNCTIONS, PARTICLES, PRONOUNS))
        return (
            *(Analysis.from_clitic(clitic) for clitic in clitics if clitic),
            *self.analyse(word),
        )

    def _ask_camel(self, folded: str) -> tuple[Analysis, ...]:
        if len(folded) > _LONGEST_WORD or not is_arabic(folded):
            return ()
        return tuple(dict.fromkeys(map(Analysis.from_camel, self._camel.analyze(folded))))


@lru_cache(maxsize=4)
def get_analyser(database: str) -> Analyser:
    return Analyser(database)
