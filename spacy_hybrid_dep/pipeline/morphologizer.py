"""`camel_morphologizer`: UPOS, XPOS, features, lemma and the chosen analysis."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import torch
from spacy.language import Language
from spacy.morphology import Morphology
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.pipeline.morphologizer import morphologizer_score
from spacy.scorer import Scorer
from spacy.tokens import Doc, Token
from spacy.training import Example, validate_get_examples
from spacy.util import minibatch
from torch import Tensor, nn

from ..columns import TAGS, read_columns, write_columns
from ..extensions import ANALYSIS, READINGS, set_value
from ..morphology.analyser import get_analyser
from ..morphology.analysis import Analysis
from ..morphology.databases import DEFAULT_DATABASE
from ..morphology.features import describe_analyses
from ..morphology.lemmas import Lemmatiser, Reading, Tag, is_unanalysed
from ..morphology.lexicon import Entry
from ..neural.network import Network, predicting
from ..neural.tagger import Tagger
from ..words import DocSentence, find_sentences
from .base import GetExamples, NetworkPipe, Tok2Vec, align_to_reference
from .user_file import UserFile, read_lexicon

_UNKNOWN = -100
_UNLIKELY = -8.0
_DOUBT_OF_X = 4.0

Tagged = list[tuple[int, list[tuple[Tag, Reading, float]]]]
"""For each word of a Doc: its token's index, and its readings with scores, the best first."""


@Language.factory(
    "camel_morphologizer",
    assigns=["token.pos", "token.tag", "token.morph", "token.lemma", "token._.analysis"],
    default_config={
        "database": DEFAULT_DATABASE,
        "tok2vec": {"@architectures": "spacy_hybrid_dep.CamelBiLSTM.v1"},
        "lexicon": None,
        "encoding": None,
        "readings": 1,
        "scheme": "treebank",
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
    nlp: Language,
    name: str,
    database: str,
    tok2vec: Tok2Vec,
    lexicon: str | None,
    encoding: str | None,
    readings: int,
    scheme: str,
    width: int,
    overwrite: bool,
) -> "Morphologizer":
    """Tags and lemmatises words whose clitics have been split off.

    database: "buckwalter", the path of a CAMeL database, or a built-in one's name.
    tok2vec: any tok2vec architecture or listener.
    lexicon, encoding: a file of the user's own words, and its encoding if it is not Unicode.
    readings: above 1, up to this many of each word's go to `token._.readings`, for the chart.
    scheme: with "ud", a likely verb is tagged so, though PADT would leave it unanalysed.
    width: of the hidden layer.
    overwrite: whether to replace tags and lemmas that are already set.
    """
    return Morphologizer(
        nlp.vocab,
        name,
        database=database,
        tok2vec=tok2vec,
        lexicon=UserFile("lexicon", lexicon, encoding),
        readings=readings,
        scheme=scheme,
        width=width,
        overwrite=overwrite,
    )


class Morphologizer(NetworkPipe):
    kind = "morphologizer"

    def __init__(
        self,
        vocab: Any,
        name: str,
        *,
        database: str,
        tok2vec: Tok2Vec,
        lexicon: UserFile,
        readings: int,
        scheme: str,
        width: int,
        overwrite: bool,
    ) -> None:
        self._analyser = get_analyser(database)
        self._lemmatiser = Lemmatiser(self._analyser)
        self._network = Network(Tagger)
        self._tags: list[Tag] = []
        self._file, self._lexicon = lexicon, read_lexicon(lexicon)
        self._is_ud = scheme == "ud"
        self._readings, self._width, self._overwrite = readings, width, overwrite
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
        self._file.require()
        docs = list(docs)
        with predicting():
            vectors = self.encode(docs)
            return [list(self._tag(doc, rows)) for doc, rows in zip(docs, vectors, strict=True)]

    def _tag(
        self, doc: Doc, vectors: Tensor
    ) -> Iterator[tuple[int, list[tuple[Tag, Reading, float]]]]:
        for sentences in minibatch(find_sentences(doc), size=100):
            scores = iter(self._score_tags([sentences], [vectors]).numpy())
            for sentence in sentences:
                for i, word in zip(sentence.indices, sentence.words, strict=True):
                    yield i, self._read(word, next(scores), "" if self._overwrite else doc[i].pos_)

    def _read(
        self, word: str, scores: np.ndarray, given_pos: str
    ) -> list[tuple[Tag, Reading, float]]:
        if entries := self._lexicon.find(word):
            return [max((self._listed(e, scores) for e in entries), key=lambda found: found[2])]
        if given_pos:
            scores = self._restrict(scores, given_pos, "")
        elif self._is_ud and is_unanalysed(self._tags[scores.argmax()]):
            # The conversion can tell a noun from a name afterwards, but is poor at finding verbs.
            scores = scores + _DOUBT_OF_X * np.array([tag.upos == "VERB" for tag in self._tags])
        if self._readings == 1 or given_pos:
            tag = self._tags[scores.argmax()]
            return [(tag, self._lemmatiser.read(word, tag), 0.0)]
        scores = scores - scores.max()
        best = [n for n in np.argsort(-scores)[: self._readings] if scores[n] > _UNLIKELY]
        return [
            (self._tags[n], self._lemmatiser.read(word, self._tags[n]), float(scores[n]))
            for n in best
        ]

    def _listed(self, entry: Entry, scores: np.ndarray) -> tuple[Tag, Reading, float]:
        """The entry, with the features that it leaves open chosen in context."""
        scores = self._restrict(scores, entry.upos, entry.feats)
        tag = self._tags[scores.argmax()]
        if tag.upos != entry.upos:
            tag = Tag(entry.upos, "", "")
        feats = Morphology.feats_to_dict(tag.feats) | Morphology.feats_to_dict(entry.feats)
        analysis = Analysis(
            entry.word, entry.word, entry.lemma, entry.gloss, entry.root or None, ""
        )
        tag = tag._replace(feats=Morphology.dict_to_feats(feats))
        return tag, Reading(entry.lemma, analysis), float(scores.max())

    def _restrict(self, scores: np.ndarray, upos: str, feats: str) -> np.ndarray:
        """Put last the tags with another POS, and before them those with a clashing feature."""
        scores = scores - 1e4 * np.array([tag.upos != upos for tag in self._tags])
        for feature in filter(None, feats.split("|")):
            name = feature.partition("=")[0] + "="
            scores -= 1e2 * np.array(
                [name in t.feats and feature not in t.feats for t in self._tags]
            )
        return scores

    def set_annotations(self, docs: Iterable[Doc], predictions: Sequence[Tagged]) -> None:
        for doc, tagged in zip(docs, predictions, strict=True):
            if len(doc):
                self._annotate(doc, tagged)

    def _annotate(self, doc: Doc, tagged: Tagged) -> None:
        add = doc.vocab.strings.add
        values = np.zeros((len(doc), len(TAGS)), dtype=np.uint64)
        given = np.zeros_like(values) if self._overwrite else read_columns(doc, TAGS)
        offsets, is_given = doc.to_array("IDX").tolist(), np.count_nonzero(given, axis=1).tolist()
        for i, readings in tagged:
            tag, (lemma, analysis), _ = readings[0]
            values[i] = POS_IDS[tag.upos], add(tag.xpos), add(tag.feats or "_"), add(lemma)
            if analysis:
                set_value(doc, offsets[i], ANALYSIS, _show(analysis))
            if len(readings) > 1 and not is_given[i]:
                set_value(doc, offsets[i], READINGS, [_show_reading(*r) for r in readings])
        for i in np.flatnonzero(values[:, 0] == 0).tolist():
            blank = doc[i]
            values[i] = POS_IDS["SPACE" if blank.is_space else "X"], 0, add("_"), blank.orth
        write_columns(doc, TAGS, np.where(given != 0, given, values))

    def to_data(self) -> Any:
        lemmatiser, lexicon = self._lemmatiser.to_data(), self._file.to_data()
        return {"tags": self._tags, "lemmatiser": lemmatiser, "lexicon": lexicon}

    def from_data(self, data: Any) -> None:
        self._tags = [Tag(*tag) for tag in data["tags"]]
        self._lemmatiser.from_data(data["lemmatiser"])
        self._file.from_data(data["lexicon"])
        self._lexicon = read_lexicon(self._file)


def _show(analysis: Analysis) -> dict[str, str | None]:
    return {"vocalised": analysis.vocalised, "gloss": analysis.gloss, "root": analysis.root}


def _show_reading(tag: Tag, reading: Reading, score: float) -> dict[str, Any]:
    return {
        "pos": tag.upos,
        "tag": tag.xpos,
        "morph": tag.feats,
        "lemma": reading.lemma,
        "analysis": _show(reading.analysis) if reading.analysis else None,
        "score": score,
    }


def _tag_of(token: Token) -> Tag:
    return Tag(token.pos_, token.tag_, str(token.morph))


def _score(examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
    scores = morphologizer_score(examples, **settings)
    for attribute in ("tag", "lemma"):
        scores |= Scorer.score_token_attr(examples, attribute, **settings)
    return scores
