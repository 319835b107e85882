"""The morphology index: its speed, and plain keys against those of Strebkov et al. (section 2.2).

python benchmarks/index_keys.py [WORDS.txt] [--database NAME]
"""

import random
import time
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from pathlib import Path

from marisa_trie import Trie

from spacy_hybrid_dep.morphology.analyser import can_analyse
from spacy_hybrid_dep.morphology.analysis import Analysis
from spacy_hybrid_dep.morphology.databases import read_common_words, read_tables, with_camel
from spacy_hybrid_dep.morphology.index import Index, build_index
from spacy_hybrid_dep.morphology.normalise import fold

_SAMPLE = 5000
_BYTES_A_KEY = 4
"""Each key needs the place of its analyses. Those themselves are the same for both kinds."""

Parts = tuple[str, str, str, tuple[int, ...]]
"""A word's prefix, stem and suffix, and the places of the root's letters in the stem."""


def take_apart(word: str, analysis: Analysis | None) -> Parts:
    stem = fold(analysis.stem) if analysis else word
    prefix, stem, suffix = word.partition(stem) if stem and stem in word else ("", word, "")
    places: list[int] = []
    for letter in fold(analysis.root or "").split(".") if analysis else ():
        if letter and (place := stem.find(letter, places[-1] + 1 if places else 0)) >= 0:
            places.append(place)
    return prefix, stem, suffix, tuple(places or range(len(stem)))


def to_key(prefix: str, stem: str, suffix: str, places: Sequence[int]) -> str:
    pattern = "".join("R" if i in places else letter for i, letter in enumerate(stem))
    return f"{pattern}|{prefix}|{suffix}|{''.join(stem[i] for i in places)}"


class PaperKeys:
    """A written word does not show its parts, so every way of taking it apart must be tried."""

    def __init__(self, parts: Sequence[Parts]) -> None:
        self.trie = Trie(to_key(*own) for own in parts)
        self._prefixes, self._suffixes = {own[0] for own in parts}, {own[2] for own in parts}
        self._places: defaultdict[int, set[tuple[int, ...]]] = defaultdict(set)
        for _, stem, _, places in parts:
            self._places[len(stem)].add(places)

    def find(self, word: str) -> list[int]:
        return [self.trie[key] for key in self._candidates(word) if key in self.trie]

    def _candidates(self, word: str) -> Iterator[str]:
        starts = [n for n in range(len(word)) if word[:n] in self._prefixes]
        ends = [n for n in range(len(word) + 1) if word[n:] in self._suffixes]
        for start, end in product(starts, ends):
            for places in self._places[end - start]:
                yield to_key(word[:start], word[start:end], word[end:], places)


def rate(look_up: Callable[[str], object], words: Sequence[str]) -> float:
    start = time.process_time()
    for word in words:
        look_up(word)
    return len(words) / (time.process_time() - start)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("words", type=Path, nargs="?", help="default: the common words")
    parser.add_argument("--database", default="buckwalter")
    options = parser.parse_args()
    listed = options.words.read_text("utf-8").split() if options.words else read_common_words()
    words = sorted(set(filter(can_analyse, map(fold, listed))))
    sample = random.Random(0).choices(words, k=_SAMPLE)
    tables = read_tables(options.database)
    content = build_index(tables, words)
    index, unlisted = Index(content, "index"), Index(build_index(tables, []), "tables")

    ways = {"CAMeL's analyser": with_camel(tables), "Index, listed word": index.analyse}
    rates = {
        name: rate(way, sample)
        for name, way in (ways | {"Index, other word": unlisted.analyse}).items()
    }
    print(f"{len(words):,} words. The whole index takes {len(content) / 1e6:.1f} MB.\n")
    print("| Analyses from | Words a second | Against CAMeL |\n| --- | --- | --- |")
    for name, found in rates.items():
        print(f"| {name} | {found:,.0f} | {found / next(iter(rates.values())):.1f} |")

    plain = Trie(words)
    paper = PaperKeys([take_apart(w, a) for w in words for a in index.analyse(w) or [None]])
    if not all(map(paper.find, sample)):
        raise AssertionError("the paper's keys lost a word")
    print(
        "\n| Keys | How many | Their size, MB | Words found a second |\n| --- | --- | --- | --- |"
    )
    for name, trie, find in (("Plain", plain, plain.get), ("The paper's", paper.trie, paper.find)):
        size = (len(trie.tobytes()) + _BYTES_A_KEY * len(trie)) / 1e6
        print(f"| {name} | {len(trie):,} | {size:.2f} | {rate(find, sample):,.0f} |")


if __name__ == "__main__":
    main()
