"""`hybrid_parser`: heads and labels, in any language."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import torch
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc, Token
from spacy.training import Example, validate_get_examples
from torch import Tensor

from ..columns import unsigned, write_columns
from ..morphology.normalise import fold
from ..scoring.hybrid import Hybrid
from ..scoring.parts import Constraint, Labeller, Oracle
from ..scoring.schemes import Scheme
from ..scoring.sentence import ROOT_LABEL, ROOT_WORD, Sentence, Tree, Word
from ..words import DocSentence, find_sentences
from .base import GetExamples, NetworkPipe, Tok2Vec, align_to_reference

_BLANK_LABEL = "dep"

Parse = tuple[DocSentence, list[int], list[str]]


@Language.factory(
    "hybrid_parser",
    assigns=["token.dep", "token.head", "token.is_sent_start", "doc.sents"],
    default_config={
        "oracle": {"@misc": "spacy_hybrid_dep.NeuralOracle.v1"},
        "constraints": {
            "parent_daughter": {"@misc": "spacy_hybrid_dep.ParentDaughter.v1"},
            "subtree": {"@misc": "spacy_hybrid_dep.Subtree.v1"},
        },
        "scoring": {"@misc": "spacy_hybrid_dep.CalibratedScoring.v1"},
        "labeller": {"@misc": "spacy_hybrid_dep.NeuralLabeller.v1"},
        "weights": {},
        "width": 1,
        "tok2vec": {
            "@architectures": "spacy.HashEmbedCNN.v2",
            "pretrained_vectors": None,
            "width": 96,
            "depth": 4,
            "embed_size": 2000,
            "window_size": 1,
            "maxout_pieces": 3,
            "subword_features": True,
        },
    },
    default_score_weights={"dep_uas": 0.5, "dep_las": 0.5, "dep_las_per_type": None},
)
def make_parser(
    nlp: Language,
    name: str,
    oracle: Oracle,
    constraints: dict[str, Any],
    scoring: Scheme,
    labeller: Labeller,
    weights: dict[str, float],
    width: int,
    tok2vec: Tok2Vec | None,
) -> "Parser":
    """Gives each sentence one tree. A Doc with no boundaries set is one sentence.

    oracle: scores the moves.
    constraints: by name. Set one to null to leave it out.
    scoring: how the constraints' scores join the oracle's.
    labeller: names the arcs once the tree is built.
    weights: by constraint, in place of the fitted ones. 0 turns one off.
    width: how many states the agenda keeps. 1 is greedy.
    tok2vec: any tok2vec architecture or listener. Only neural parts use it.
    """
    # Checked here, because spaCy checks a dict's values before it has built them.
    for key, part in constraints.items():
        if not isinstance(part, Constraint | None):
            raise ValueError(f"constraints.{key} must be a registered constraint, not {part!r}")
    hybrid = Hybrid(
        oracle=oracle,
        constraints={key: part for key, part in constraints.items() if part is not None},
        scoring=scoring,
        labeller=labeller,
        weights=weights,
        width=width,
    )
    if hybrid.networks and tok2vec is None:
        raise ValueError(f"'{name}' has a neural oracle or labeller, so it needs a tok2vec")
    return Parser(nlp.vocab, name, hybrid=hybrid, tok2vec=tok2vec if hybrid.networks else None)


class Parser(NetworkPipe):
    kind = "parser"

    def __init__(self, vocab: Any, name: str, *, hybrid: Hybrid, tok2vec: Tok2Vec | None) -> None:
        self.hybrid = hybrid
        self._labels: list[str] = []
        super().__init__(vocab, name, hybrid.networks, tok2vec)
        self.scorer = _score

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self._labels)

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        validate_get_examples(get_examples, "Parser.initialize")
        gold = (Example(example.reference, example.reference) for example in get_examples())
        trees = [tree for example in gold for tree in _read_trees(example, None)]
        self._labels = sorted({label for tree in trees for label in tree.labels if label})
        self.hybrid.learn(trees, self.initialize_tok2vec(get_examples))

    def loss(self, examples: Sequence[Example], vectors: Sequence[Tensor]) -> Tensor | None:
        trees = _read_all_trees(examples, vectors)
        if not trees:
            return None
        losses = [part.loss(trees) for part in self.hybrid.parts if part.network is not None]
        return torch.stack(losses).sum() / sum(len(tree.sentence) for tree in trees)

    def fit_weights(self, examples: Sequence[Example]) -> None:
        """Fit the constraints' weights on held-out examples that the earlier stages have run on."""
        vectors = self.encode([example.predicted for example in examples])
        self.hybrid.fit_weights(_read_all_trees(examples, vectors))

    def predict(self, docs: Iterable[Doc]) -> list[list[Parse]]:
        docs = list(docs)
        located = [find_sentences(doc) for doc in docs]
        sentences = [
            _read_sentence(doc, sentence, vectors)
            for doc, in_doc, vectors in zip(docs, located, self.encode(docs), strict=True)
            for sentence in in_doc
            if sentence.words
        ]
        if self.hybrid.needs_tags and not all(any(w.pos for w in s.words[1:]) for s in sentences):
            raise ValueError(
                f"'{self.name}' needs POS tags, and a sentence has none: put a tagger before it, "
                "or give it tagged words (hybrid-dep parse --input conllu)"
            )
        trees = iter(self.hybrid.parse(sentences))
        return [
            [(s, *(next(trees) if s.words else ([], []))) for s in in_doc] for in_doc in located
        ]

    def set_annotations(self, docs: Iterable[Doc], predictions: Sequence[list[Parse]]) -> None:
        for doc, parses in zip(docs, predictions, strict=True):
            arcs = [arc for parse in parses for arc in _token_arcs(*parse)]
            add = doc.vocab.strings.add
            rows = [(unsigned(head - i), add(label)) for i, (head, label) in enumerate(arcs)]
            write_columns(doc, ["HEAD", "DEP"], rows)

    def to_data(self) -> Any:
        return self.hybrid.to_data() | {"labels": self._labels}

    def from_data(self, data: Any) -> None:
        self.hybrid.from_data(data)
        self._labels = data["labels"]


def _token_arcs(
    sentence: DocSentence, heads: Sequence[int], labels: Sequence[str]
) -> Iterator[tuple[int, str]]:
    """The head and label of every token. White space hangs from the word before it."""
    arc_of = {
        i: (sentence.indices[head - 1] if head else i, label)
        for i, head, label in zip(sentence.indices, heads, labels, strict=True)
    } or {sentence.start: (sentence.start, ROOT_LABEL)}
    neighbour = next(iter(arc_of))
    for i in range(sentence.start, sentence.end):
        neighbour = i if i in arc_of else neighbour
        yield arc_of.get(i, (neighbour, _BLANK_LABEL))


def _read_word(token: Token, word: str) -> Word:
    case = str(token.morph).partition("Case=")[2].partition("|")[0]
    form = fold(word)
    return Word(form, token.lemma_ or form, token.pos_, token.tag_, case)


def _read_sentence(doc: Doc, sentence: DocSentence, vectors: Tensor | None) -> Sentence:
    pairs = zip(sentence.indices, sentence.words, strict=True)
    words = [ROOT_WORD, *(_read_word(doc[i], word) for i, word in pairs)]
    return Sentence(words, None if vectors is None else vectors[sentence.indices])


def _read_all_trees(examples: Sequence[Example], vectors: Sequence[Tensor]) -> list[Tree]:
    return [tree for pair in zip(examples, vectors, strict=True) for tree in _read_trees(*pair)]


def _read_trees(example: Example, vectors: Tensor | None) -> Iterator[Tree]:
    """The predicted tokens in the reference's sentences, with whatever arcs carry over."""
    reference, aligned = example.reference, align_to_reference(example)
    starts = [i in aligned and reference[aligned[i]].is_sent_start for i in range(len(example))]
    for sentence in find_sentences(example.predicted, starts):
        position = {aligned[i]: n for n, i in enumerate(sentence.indices, 1) if i in aligned}
        heads: list[int | None] = [None] * len(sentence.indices)
        labels = [""] * len(sentence.indices)
        for i, n in position.items():
            gold = reference[i]
            if gold.has_head():
                heads[n - 1] = 0 if gold.head.i == i else position.get(gold.head.i)
                labels[n - 1] = gold.dep_
        if sentence.words:
            yield Tree(_read_sentence(example.predicted, sentence, vectors), heads, labels)


def _score(examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
    """As the UD scorer has it: punctuation counts, and the subtypes of labels do not."""
    return Scorer.score_deps(examples, "dep", getter=_universal_label, **settings)


def _universal_label(token: Token, attribute: str) -> str:
    return token.dep_.partition(":")[0].lower()
