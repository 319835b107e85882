"""Splits written words: the analyser proposes, and a network chooses in context."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import torch
from torch import Tensor, nn

from ..neural.chooser import Choice, Chooser
from ..neural.network import Network, predicting
from .analyser import CACHED_WORDS, Analyser
from .analysis import Analysis
from .features import describe_split, describe_written
from .lexicon import Lexicon
from .normalise import fold
from .slices import slice_written
from .spelling import Speller
from .splits import Split, propose_splits

_UNKNOWN = -100


class WrittenWord(NamedTuple):
    text: str
    words: tuple[str, ...]
    """Restored. None at all if the treebank does not say."""


class Segments(NamedTuple):
    slices: tuple[str, ...]
    words: tuple[str, ...]


class _Options(NamedTuple):
    proposals: dict[Split, list[Analysis]]
    choice: Choice
    merged: list[int]
    """Which of the proposals undo a preposition's merging into a relative pronoun."""


class Segmentation:
    def __init__(self, analyser: Analyser) -> None:
        self.analyser = analyser
        self.network = Network(Chooser)
        self.lexicon = Lexicon()
        self._speller = Speller({})
        self._irregular: dict[str, list[str]] = {}
        """Splits from the treebank that neither the analyser nor the affixes suggest."""
        self._cache: dict[str, _Options] = {}

    def to_data(self) -> dict[str, Any]:
        return {"spellings": self._speller.spellings, "irregular": self._irregular}

    def from_data(self, data: dict[str, Any]) -> None:
        self._speller, self._irregular = Speller(data["spellings"]), data["irregular"]
        self._cache.clear()

    def learn_words(self, treebank: Iterable[WrittenWord]) -> None:
        split_words = [written for written in treebank if len(written.words) > 1]
        self._speller = Speller.learn(written.words for written in split_words)
        self._irregular = {}
        for text, words in dict.fromkeys(split_words):
            folded = tuple(map(fold, words))
            proposed = (split.words for split in propose_splits(fold(text), self.analyser))
            # A split with more letters than were written is a slip in the treebank.
            if folded not in proposed and len("".join(folded)) <= len(fold(text)) + 2:
                self._irregular[fold(text)] = list(folded)
        self._cache.clear()

    def loss(self, sentences: Sequence[Sequence[WrittenWord]]) -> Tensor:
        scores = self._score([[written.text for written in sentence] for sentence in sentences])
        gold = [self._find_gold(written) for sentence in sentences for written in sentence]
        total = nn.functional.cross_entropy(scores, torch.tensor(gold), reduction="sum")
        return total / len(gold)

    def segment(self, sentences: Sequence[Sequence[str]]) -> list[Segments]:
        """The segments of each written word of each sentence, in one list."""
        texts = [text for sentence in sentences for text in sentence]
        if not texts:
            return []
        with predicting():
            rankings = self._score(sentences).argsort(descending=True, stable=True).tolist()
        return [self._cut(text, ranking) for text, ranking in zip(texts, rankings, strict=True)]

    def _score(self, sentences: Sequence[Sequence[str]]) -> Tensor:
        choices = [[self._options(text).choice for text in sentence] for sentence in sentences]
        return self.network.module(choices)

    def _options(self, text: str) -> _Options:
        folded = fold(text)
        options = self._cache.get(folded)
        if options is None:
            proposals = propose_splits(folded, self.analyser)
            if words := self._irregular.get(folded):
                proposals.setdefault(Split(tuple(words[:-1]), words[-1], ""), [])
            candidates = tuple(describe_split(split, proposals) for split in proposals)
            merged = [i for i, split in enumerate(proposals) if split.is_merged_preposition]
            choice = Choice(describe_written(folded, proposals), candidates)
            options = _Options(proposals, choice, merged)
            if len(self._cache) == CACHED_WORDS:
                self._cache.clear()
            self._cache[folded] = options
        return options

    def _find_gold(self, written: WrittenWord) -> int:
        if len(written.words) == 1:
            return 0
        folded = tuple(map(fold, written.words))
        splits = self._options(written.text).proposals
        return next((i for i, split in enumerate(splits) if split.words == folded), _UNKNOWN)

    def _cut(self, text: str, ranking: list[int]) -> Segments:
        """The best split that the characters allow. Number 0, the whole word, always does."""
        # PADT splits مما one time in six, with no clear rule. Two words are always the truth.
        ranking = [*self._options(text).merged, *ranking]
        if self.lexicon:
            ranking = self._listed_first(text, ranking)
        for index in ranking[: ranking.index(0)]:
            split, analyses = list(self._options(text).proposals.items())[index]
            if slices := slice_written(text, split.words):
                return Segments(slices, self._speller.spell(split, slices, analyses))
        return Segments((text,), (text,))

    def _listed_first(self, text: str, ranking: list[int]) -> list[int]:
        """A word in the user's lexicon stays whole, and so does one under clitics, unless the
        analyser knows another way to read the letters."""
        if self.lexicon.find(text):
            return [0]
        proposals = list(self._options(text).proposals.items())
        listed = [i for i, (split, _) in enumerate(proposals) if self.lexicon.find(split.base)]
        if any(analyses for i, (_, analyses) in enumerate(proposals) if i not in listed):
            return ranking
        return sorted(ranking, key=lambda i: i not in listed)
