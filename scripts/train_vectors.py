"""Trains word and subword vectors on what `split_text.py` wrote.

python scripts/train_vectors.py WORDS.txt VECTORS

Half of a vector is fastText's. The other half is from counts of the word's neighbours by position,
which say more of its syntax.
"""

import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from gensim.models import FastText
from scipy import sparse
from sklearn.decomposition import PCA
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import Ridge
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from spacy_hybrid_dep.neural.word_vectors import name_subwords, name_word, write_vectors

HALF_WIDTH = 56
WHOLE_WORDS, SUBWORDS = 45_000, 20_000
_FEWEST_OCCURRENCES = 4
_NEIGHBOURS = 8000
_WEIGHT_BY_OFFSET = {-2: 0.7, -1: 1.0, 1: 1.0, 2: 0.7}
_END = "</s>"


def train_fasttext(path: Path, words: Sequence[str]) -> np.ndarray:
    model = FastText(
        corpus_file=str(path),
        vector_size=96,
        sg=1,
        window=2,
        min_count=3,
        max_n=5,
        bucket=400_000,
        sample=1e-4,
        alpha=0.05,
        workers=1,  # More would make it differ from run to run.
        seed=0,
    )
    return model.wv[words]


def count_neighbours(tokens: Sequence[str], words: Sequence[str]) -> np.ndarray:
    number_of = {word: number for number, word in enumerate(words)}
    text = np.array([number_of.get(token, len(words)) for token in tokens], dtype=np.int32)
    blocks = []
    for offset, weight in _WEIGHT_BY_OFFSET.items():
        neighbours = np.minimum(np.roll(text, -offset), _NEIGHBOURS)
        counts = sparse.csr_array((np.ones(len(text), "f4"), (text, neighbours))).sqrt()
        by_word, by_neighbour = (counts.sum(axis=1) + 3) ** -0.5, (counts.sum(axis=0) + 5) ** -0.5
        blocks.append(weight * counts * by_word[:, None] * by_neighbour)
    vectors, strengths, _ = randomized_svd(
        sparse.hstack(blocks).tocsr(), 96, n_iter=4, random_state=0
    )
    return (vectors * strengths**0.5)[: len(words)]


def fit_subwords(words: Sequence[str], vectors: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Vectors whose sums come closest to those of the words that they spell."""
    counter = CountVectorizer(analyzer=name_subwords, max_features=SUBWORDS, dtype=np.float32)
    fitted = Ridge(alpha=5, fit_intercept=False, tol=1e-3).fit(
        counter.fit_transform(words), vectors
    )
    return counter.get_feature_names_out().tolist(), fitted.coef_.T


def train_vectors(source: Path, target: Path) -> None:
    tokens = source.read_text(encoding="utf-8").replace("\n", f" {_END} ").split()
    words = [word for word, count in Counter(tokens).most_common() if count >= _FEWEST_OCCURRENCES]
    if len(words) < 100:
        sys.exit(f"{source} has only {len(words)} words that recur: vectors need far more text")
    halves = count_neighbours(tokens, words), train_fasttext(source, words)
    narrow = PCA(HALF_WIDTH, random_state=0).fit_transform
    vectors = np.hstack([normalize(narrow(normalize(half))) for half in halves])
    # The commonest words are least like the rare ones that subwords stand in for.
    common = len(words) // 50
    subwords, parts = fit_subwords(words[common:], vectors[common:])
    names = [*map(name_word, words[:WHOLE_WORDS]), *subwords]
    write_vectors(target, names, np.vstack((vectors[:WHOLE_WORDS], parts)))


if __name__ == "__main__":
    train_vectors(Path(sys.argv[1]), Path(sys.argv[2]))
