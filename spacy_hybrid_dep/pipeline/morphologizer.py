"""`camel_morphologizer`: UPOS, XPOS, features, lemma and the chosen analysis."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import torch
from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.pipeline.morphologizer import morphologizer_score
from spacy.scorer import Scorer
from spacy.tokens import Doc, Token
from spacy.training import Example, validate_get_examples
from torch import Tensor, nn

from ..columns import TAGS, read_columns, write_columns
from ..extensions import ANALYSIS, set_value
from ..morphology.analyser import get_analyser
from ..morphology.databases import DEFAULT_DATABASE
from ..morphology.features import describe_analyses
from ..morphology.lemmas import Lemmatiser, Tag
from ..neural.network import Network, predicting
from ..neural.tagger import Tagger
from ..words import DocSentence, find_sentences
from .base import GetExamples, NetworkPipe, Tok2Vec, align_to_reference

_UNKNOWN = -100

Tagged = list[tuple[int, str, Tag]]
"""For each word of a Doc: its token's index, its restored form and its tag."""


@Language.factory(
    "camel_morphologizer",
    assigns=["token.pos", "token.tag", "token.morph", "token.lemma", "token._.analysis"],
    default_config={
        "database": DEFAULT_DATABASE,
        "tok2vec": {"@architectures": "spacy_hybrid_dep.CamelBiLSTM.v1"},
        "width": 192,
        "overwrite": False,
    },
    default_score_weights={
        "pos_acc": 0.25,
        "tag_acc": 0.25,
        "morph_acc": 0.25,
        "lemma_acc": 0.25,
        "morph_per_feat": None,
    },
)
def make_morphologizer(
    nlp: Language, name: str, database: str, tok2vec: Tok2Vec, width: int, overwrite: bool
) -> "Morphologizer":
    """Tags and lemmatises words whose clitics have been split off.

    database: "buckwalter", the path of a CAMeL database, or a built-in one's name.
    tok2vec: any tok2vec architecture or listener.
    width: of the hidden layer.
    overwrite: whether to replace tags and lemmas that are already set.
    """
    return Morphologizer(
        nlp.vocab, name, database=database, tok2vec=tok2vec, width=width, overwrite=overwrite
    )


class Morphologizer(NetworkPipe):
    kind = "morphologizer"

    def __init__(
        self, vocab: Any, name: str, *, database: str, tok2vec: Tok2Vec, width: int, overwrite: bool
    ) -> None:
        self._analyser = get_analyser(database)
        self._lemmatiser = Lemmatiser(self._analyser)
        self._network = Network(Tagger)
        self._tags: list[Tag] = []
        self._width, self._overwrite = width, overwrite
        super().__init__(vocab, name, [self._network], tok2vec)
        self.scorer = _score

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(tag.xpos or tag.upos for tag in self._tags))

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        validate_get_examples(get_examples, "Morphologizer.initialize")
        treebank = [
            (word, _tag_of(doc[i]), doc[i].lemma_)
            for doc in (example.reference for example in get_examples())
            for sentence in find_sentences(doc)
            for i, word in zip(sentence.indices, sentence.words, strict=True)
            if doc[i].pos
        ]
        if not treebank:
            raise ValueError(f"the training data has no UPOS tags for '{self.name}' to learn")
        self._tags = sorted({tag for _, tag, _ in treebank})
        self._lemmatiser.learn(entry for entry in treebank if entry[2])
        input_width = self.initialize_tok2vec(get_examples)
        self._network.build(input_width=input_width, width=self._width, tags=len(self._tags))

    def loss(self, examples: Sequence[Example], vectors: Sequence[Tensor]) -> Tensor | None:
        number_of = {tag: number for number, tag in enumerate(self._tags)}
        sentences = [find_sentences(example.predicted) for example in examples]
        gold = []
        for example, in_doc in zip(examples, sentences, strict=True):
            aligned = align_to_reference(example)
            for i in (i for sentence in in_doc for i in sentence.indices):
                tag = _tag_of(example.reference[aligned[i]]) if i in aligned else None
                gold.append(_UNKNOWN if tag is None else number_of.get(tag, _UNKNOWN))
        if not gold:
            return None
        scores = self._score_tags(sentences, vectors)
        return nn.functional.cross_entropy(scores, torch.tensor(gold), reduction="sum") / len(gold)

    def _score_tags(
        self, sentences: Sequence[Sequence[DocSentence]], vectors: Sequence[Tensor]
    ) -> Tensor:
        rows = [
            in_doc[[i for sentence in doc_sentences for i in sentence.indices]]
            for doc_sentences, in_doc in zip(sentences, vectors, strict=True)
        ]
        analyses = [
            [describe_analyses(word, self._analyser) for word in sentence.words]
            for doc_sentences in sentences
            for sentence in doc_sentences
        ]
        return self._network.module(torch.cat(rows), analyses)

    def predict(self, docs: Iterable[Doc]) -> list[Tagged]:
        docs = list(docs)
        sentences = [find_sentences(doc) for doc in docs]
        with predicting():
            scores = iter(self._score_tags(sentences, self.encode(docs)).numpy())
        return [
            [
                (i, word, self._best_tag(next(scores), "" if self._overwrite else doc[i].pos_))
                for sentence in in_doc
                for i, word in zip(sentence.indices, sentence.words, strict=True)
            ]
            for doc, in_doc in zip(docs, sentences, strict=True)
        ]

    def _best_tag(self, scores: np.ndarray, given_pos: str) -> Tag:
        """Features must suit a POS that is already set, if the treebank has that POS at all."""
        if given_pos and any(suits := [tag.upos == given_pos for tag in self._tags]):
            scores = np.where(suits, scores, -np.inf)
        return self._tags[scores.argmax()]

    def set_annotations(self, docs: Iterable[Doc], predictions: Sequence[Tagged]) -> None:
        for doc, tagged in zip(docs, predictions, strict=True):
            if len(doc):
                self._annotate(doc, tagged)

    def _annotate(self, doc: Doc, tagged: Tagged) -> None:
        add = doc.vocab.strings.add
        values = np.zeros((len(doc), len(TAGS)), dtype=np.uint64)
        offsets = doc.to_array("IDX").tolist()
        for i, word, tag in tagged:
            lemma, analysis = self._lemmatiser.read(word, tag)
            values[i] = POS_IDS[tag.upos], add(tag.xpos), add(tag.feats or "_"), add(lemma)
            if analysis:
                shown = {key: getattr(analysis, key) for key in ("vocalised", "gloss", "root")}
                set_value(doc, offsets[i], ANALYSIS, shown)
        for i in np.flatnonzero(values[:, 0] == 0).tolist():
            blank = doc[i]
            values[i] = POS_IDS["SPACE" if blank.is_space else "X"], 0, add("_"), blank.orth
        if not self._overwrite:
            given = read_columns(doc, TAGS)
            values = np.where(given != 0, given, values)
        write_columns(doc, TAGS, values)

    def to_data(self) -> Any:
        return {"tags": self._tags, "lemmatiser": self._lemmatiser.to_data()}

    def from_data(self, data: Any) -> None:
        self._tags = [Tag(*tag) for tag in data["tags"]]
        self._lemmatiser.from_data(data["lemmatiser"])


def _tag_of(token: Token) -> Tag:
    return Tag(token.pos_, token.tag_, str(token.morph))


def _score(examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
    scores = morphologizer_score(examples, **settings)
    for attribute in ("tag", "lemma"):
        scores |= Scorer.score_token_attr(examples, attribute, **settings)
    return scores
