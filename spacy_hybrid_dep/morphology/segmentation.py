# cython: annotation_typing=False
"""Splits written words: the analyser proposes, and a network chooses in context."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from ..memo import Memo
from ..neural.chooser import Chooser
from ..neural.embedding import Features
from ..neural.network import Network, predicting
from .analyser import Analyser
from .features import describe_split, describe_written
from .lexicon import Lexicon
from .normalise import clean, fold
from .slices import slice_written
from .spelling import Speller
from .splits import Proposal, Split, propose_splits

_UNKNOWN = -100


class WrittenWord(NamedTuple):
    text: str
    words: tuple[str, ...]
    """Restored. None at all if the treebank does not say."""


class Segments(NamedTuple):
    slices: tuple[str, ...]
    words: tuple[str, ...]


class _Options(NamedTuple):
    size: int
    merged: tuple[int, ...]
    """Which of the proposals undo a preposition's merging into a relative pronoun."""


class Segmentation:
    def __init__(self, analyser: Analyser) -> None:
        self.analyser = analyser
        self.network = Network(partial(Chooser, self._describe, self._describe_split))
        self.lexicon = Lexicon()
        self._speller = Speller({})
        self._irregular: dict[str, list[str]] = {}
        """Splits from the treebank that neither the analyser nor the affixes suggest."""
        # Proposals are large, and needed only until the rest has been made of them.
        self._proposals = Memo(self._propose, 2000)
        self._options = Memo(self._count_options, 40_000)
        self._segments = Memo(self._cut_as)
        self._gold = Memo(self._find_gold, 100_000)

    def to_data(self) -> dict[str, Any]:
        return {"spellings": self._speller.spellings, "irregular": self._irregular}

    def from_data(self, data: dict[str, Any]) -> None:
        self._speller, self._irregular = Speller(data["spellings"]), data["irregular"]
        self._forget()

    def _forget(self) -> None:
        for memo in (self._proposals, self._options, self._segments, self._gold):
            memo.clear()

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
        self._forget()

    def loss(self, sentences: Sequence[Sequence[WrittenWord]]) -> Tensor:
        scores, _ = self._score([[written.text for written in sentence] for sentence in sentences])
        gold = np.array([self._gold[written] for sentence in sentences for written in sentence])
        return nn.functional.cross_entropy(scores, torch.from_numpy(gold), reduction="sum") / len(
            gold
        )

    def segment(self, sentences: Sequence[Sequence[str]]) -> list[Segments | None]:
        """For each written word of each sentence, in one list: its segments, or None if whole."""
        texts = [text for sentence in sentences for text in sentence]
        if not all(map(clean, texts)):
            # What is blank stays whole, and is no context for the rest.
            found = iter(self.segment([list(filter(clean, sentence)) for sentence in sentences]))
            return [next(found) if clean(text) else None for text in texts]
        if not texts:
            return []
        with predicting():
            scores, options = self._score(sentences)
        rankings = np.argsort(-scores.numpy(), kind="stable")
        has_lexicon = bool(self.lexicon)
        # PADT splits مما one time in six, with no clear rule. Two words are always the truth.
        return [
            self._cut(text, [*merged, *rankings[i, :size].tolist()])
            if best or merged or has_lexicon
            else None
            for i, (text, best, (size, merged)) in enumerate(
                zip(texts, rankings[:, 0].tolist(), options, strict=True)
            )
        ]

    def _score(self, sentences: Sequence[Sequence[str]]) -> tuple[Tensor, list[_Options]]:
        folded = [list(map(fold, sentence)) for sentence in sentences]
        options = [self._options[word] for sentence in folded for word in sentence]
        return self.network.module(folded, [size for size, _ in options]), options

    def _propose(self, folded: str) -> list[Proposal]:
        splits = propose_splits(folded, self.analyser)
        if words := self._irregular.get(folded):
            splits.setdefault(Split(tuple(words[:-1]), words[-1], ""), [])
        return [Proposal(split, split.pattern, analyses) for split, analyses in splits.items()]

    def _count_options(self, folded: str) -> _Options:
        proposals = self._proposals[folded]
        merged = [i for i in range(1, len(proposals)) if proposals[i].split.is_merged_preposition]
        return _Options(len(proposals), tuple(merged))

    def _describe(self, folded: str) -> Features:
        return describe_written(folded, self._proposals[folded])

    def _describe_split(self, candidate: tuple[str, int]) -> Features:
        return describe_split(self._proposals[candidate[0]], candidate[1])

    def _find_gold(self, written: WrittenWord) -> int:
        if len(written.words) == 1:
            return 0
        folded = tuple(map(fold, written.words))
        proposals = enumerate(self._proposals[fold(written.text)])
        return next((i for i, (split, _, _) in proposals if split.words == folded), _UNKNOWN)

    def _cut(self, text: str, ranking: list[int]) -> Segments | None:
        """The best split that the characters allow. Number 0, the whole word, always does."""
        if self.lexicon:
            ranking = self._listed_first(text, ranking)
        for number in ranking[: ranking.index(0)]:
            if segments := self._segments[text, number]:
                return segments
        return None

    def _cut_as(self, candidate: tuple[str, int]) -> Segments | None:
        text, number = candidate
        split, _, analyses = self._proposals[fold(text)][number]
        slices = slice_written(text, split.words)
        return Segments(slices, self._speller.spell(split, slices, analyses)) if slices else None

    def _listed_first(self, text: str, ranking: list[int]) -> list[int]:
        """A word in the user's lexicon stays whole, and so does one under clitics, unless the
        analyser knows another way to read the letters."""
        if self.lexicon.find(text):
            return [0]
        proposals = self._proposals[fold(text)]
        listed = [i for i, (split, _, _) in enumerate(proposals) if self.lexicon.find(split.base)]
        if any(analyses for i, (_, _, analyses) in enumerate(proposals) if i not in listed):
            return ranking
        return sorted(ranking, key=lambda i: i not in listed)
