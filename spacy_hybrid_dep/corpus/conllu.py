"""Reads and writes CoNLL-U."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ..textfiles import display_name, read_lines
from ..universal import POS_TAGS

EMPTY = "_"
_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
_FEATURES = re.compile(r"[^=|]+=[^=|]+(\|[^=|]+=[^=|]+)*")


class ConlluError(ValueError):
    """A file is not valid CoNLL-U. The message names the file and the line."""


class Word(NamedTuple):
    """The columns of a word line, less its ID and DEPS."""

    form: str
    lemma: str = EMPTY
    upos: str = EMPTY
    xpos: str = EMPTY
    feats: str = EMPTY
    head: int | None = None
    deprel: str = EMPTY
    misc: str = EMPTY


@dataclass
class WrittenToken:
    """A token of the text: one word, or several in a multiword token."""

    form: str
    words: list[Word]
    misc: str = EMPTY

    @property
    def space_after(self) -> bool:
        return "SpaceAfter=No" not in self.misc.split("|")


@dataclass
class ConlluSentence:
    tokens: list[WrittenToken] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    """Whole lines, each with its `#`."""

    @property
    def words(self) -> list[Word]:
        return [word for token in self.tokens for word in token.words]

    @property
    def text(self) -> str:
        return "".join(token.form + " " * token.space_after for token in self.tokens).rstrip(" ")


def read_conllu(path: str | Path, encoding: str | None = None) -> Iterator[ConlluSentence]:
    """The basic trees of a file. Empty nodes and DEPS, the enhanced graph, are passed over."""
    return parse_conllu(read_lines(path, encoding), display_name(path))


def parse_conllu(lines: Iterable[str], name: str) -> Iterator[ConlluSentence]:
    return (parse_block(block, name, first) for first, block in split_blocks(enumerate(lines, 1)))


def split_blocks(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    """Each sentence's lines, after the number of the first. Comments go with the next words."""
    block: list[str] = []
    first, has_words = 0, False
    for number, line in chain(lines, [(0, "")]):
        if has_words and not line.strip():
            yield first, block
            first, block, has_words = 0, [], False
        elif block or line.strip():
            first, has_words = first or number, has_words or line.lstrip()[:1] not in ("#", "")
            block.append(line)


def parse_block(lines: Iterable[str], name: str, first_line: int) -> ConlluSentence:
    builder = _SentenceBuilder(name, first_line)
    for number, line in enumerate(lines, first_line):
        if line.strip():
            builder.add(number, line.strip(" "))
    return builder.finish()


def with_required_comments(sentence: ConlluSentence, identifier: str) -> ConlluSentence:
    """Add `# sent_id` and `# text` where they are missing."""
    present = {comment.partition("=")[0].strip("# ") for comment in sentence.comments}
    required = {"sent_id": identifier, "text": sentence.text}
    added = [f"# {name} = {value}" for name, value in required.items() if name not in present]
    return ConlluSentence(sentence.tokens, sentence.comments + added)


def format_conllu(sentence: ConlluSentence) -> str:
    lines = list(sentence.comments)
    number = 1
    for token in sentence.tokens:
        if len(token.words) > 1:
            span = f"{number}-{number + len(token.words) - 1}"
            lines.append("\t".join((span, token.form, *[EMPTY] * 7, token.misc)))
        for word in token.words:
            head = EMPTY if word.head is None else str(word.head)
            lines.append("\t".join((str(number), *word[:5], head, word.deprel, EMPTY, word.misc)))
            number += 1
    return "\n".join(lines) + "\n\n"


class _SentenceBuilder:
    def __init__(self, name: str, first_line: int) -> None:
        self.sentence = ConlluSentence()
        self._name, self._first_line = name, first_line
        self._word_lines: list[int] = []
        self._multiword_line = 0
        self._multiword_end = 0

    def _error(self, number: int, problem: str) -> ConlluError:
        return ConlluError(f"{self._name}, line {number}: {problem}")

    def add(self, number: int, line: str) -> None:
        if line.lstrip().startswith("#"):
            self.sentence.comments.append(line.strip())
            return
        columns = [column.strip() for column in line.rstrip().split("\t")]
        if len(columns) != 10:
            raise self._error(number, f"expected 10 columns between tabs, found {len(columns)}")
        if not all(columns):
            raise self._error(number, f"column {columns.index('') + 1} is empty: write _")
        identifier = _ID.fullmatch(columns[0])
        if not identifier:
            raise self._error(number, f"'{columns[0]}' is not a word ID")
        first, separator, last = identifier.groups()
        if separator == ".":
            return
        expected = len(self._word_lines) + 1
        if int(first) != expected:
            raise self._error(number, f"expected word {expected}, found ID {columns[0]}")
        if separator == "-":
            if int(last) <= expected or expected <= self._multiword_end:
                raise self._error(number, f"the range {columns[0]} is empty or overlaps another")
            self._multiword_line, self._multiword_end = number, int(last)
            self.sentence.tokens.append(WrittenToken(columns[1], [], columns[9]))
            return
        word = self._parse_word(number, columns)
        self._word_lines.append(number)
        if expected > self._multiword_end:
            self.sentence.tokens.append(WrittenToken(word.form, [], word.misc))
        self.sentence.tokens[-1].words.append(word)

    def _parse_word(self, number: int, columns: list[str]) -> Word:
        _, form, lemma, upos, xpos, feats, head, deprel, _, misc = columns
        if upos != EMPTY and upos not in POS_TAGS:
            raise self._error(number, f"'{upos}' is not a universal POS tag")
        if feats != EMPTY and not _FEATURES.fullmatch(feats):
            raise self._error(number, f"the features '{feats}' are not Name=Value|Name=Value")
        if head != EMPTY and not re.fullmatch("[0-9]{1,9}", head):
            raise self._error(number, f"the head '{head}' is not a number")
        parent = None if head == EMPTY else int(head)
        return Word(form, lemma, upos, xpos, feats, parent, deprel, misc)

    def finish(self) -> ConlluSentence:
        if not self.sentence.tokens:
            raise self._error(self._first_line, "the sentence has no words")
        if self._multiword_end > len(self._word_lines):
            raise self._error(self._multiword_line, "the sentence ends inside this multiword token")
        heads = [word.head for word in self.sentence.words]
        for number, head in zip(self._word_lines, heads, strict=True):
            if head is not None and head > len(heads):
                raise self._error(number, f"the head {head} is outside the sentence")
        roots = [number for number, head in zip(self._word_lines, heads, strict=True) if head == 0]
        if len(roots) > 1:
            raise self._error(roots[1], f"a second root, after the one on line {roots[0]}")
        self._check_for_cycles(heads)
        return self.sentence

    def _check_for_cycles(self, heads: list[int | None]) -> None:
        first_reached_from: dict[int, int] = {}
        for start in range(1, len(heads) + 1):
            word: int | None = start
            while word and word not in first_reached_from:
                first_reached_from[word] = start
                word = heads[word - 1]
            if word and first_reached_from[word] == start:
                raise self._error(self._word_lines[word - 1], "this word is its own ancestor")
