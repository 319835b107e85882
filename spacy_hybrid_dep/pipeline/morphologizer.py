"""`camel_morphologizer`: UPOS, XPOS, features, lemma and the chosen analysis."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import torch
from spacy.language import Language
from spacy.morphology import Morphology
from spacy.parts_of_speech import NAMES as POS_NAMES
from spacy.pipeline.morphologizer import morphologizer_score
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example, validate_get_examples
from torch import Tensor, nn

from ..columns import TAGS, read_columns
from ..memo import Memo
from ..morphology.analyser import get_analyser
from ..morphology.analysis import Analysis
from ..morphology.databases import DEFAULT_DATABASE
from ..morphology.features import describe_analyses
from ..morphology.lemmas import Lemmatiser, Reading, Tag, is_unanalysed
from ..morphology.lexicon import Entry
from ..neural.batching import batch_by_size
from ..neural.network import Network, predicting
from ..neural.tagger import Tagger
from ..words import DocSentence, find_sentences
from .base import GetExamples, NetworkPipe, Tok2Vec, align_to_reference
from .tag_writing import Readings, Tagged, write_tags
from .user_file import UserFile, read_lexicon

_UNKNOWN = -100
_UNLIKELY = -8.0
_DOUBT_OF_X = 4.0
# PADT leaves a word unanalysed if its own lexicon lacked it, which is no reason for us to.
_DOUBT_OF_X_IF_KNOWN = 2.0
_WORDS_AT_ONCE = 2500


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
        analyser = get_analyser(database)
        self._lemmatiser = Lemmatiser(analyser)
        self._network = Network(partial(Tagger, partial(describe_analyses, analyser)))
        self._sole_readings = Memo(self._read_as)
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
        treebank = []
        for doc in (example.reference for example in get_examples()):
            tags = _read_tags(doc)
            for sentence in find_sentences(doc):
                pairs = zip(sentence.indices, sentence.words, strict=True)
                treebank += [(word, tags[i], doc[i].lemma_) for i, word in pairs if tags[i].upos]
        if not treebank:
            raise ValueError(f"the training data has no UPOS tags for '{self.name}' to learn")
        self._tags = sorted({tag for _, tag, _ in treebank})
        self._lemmatiser.learn(entry for entry in treebank if entry[2])
        self._sole_readings.clear()
        input_width = self.initialize_tok2vec(get_examples)
        self._network.build(input_width=input_width, width=self._width, tags=len(self._tags))

    def loss(self, examples: Sequence[Example], vectors: Sequence[Tensor]) -> Tensor | None:
        number_of = {tag: number for number, tag in enumerate(self._tags)}
        sentences, gold = [], []
        for example, rows in zip(examples, vectors, strict=True):
            aligned, tags = align_to_reference(example), _read_tags(example.reference)
            for sentence in find_sentences(example.predicted):
                sentences.append((sentence, rows))
                known = (tags[aligned[i]] if i in aligned else None for i in sentence.indices)
                gold += [number_of.get(tag, _UNKNOWN) if tag else _UNKNOWN for tag in known]
        if not gold:
            return None
        scores, target = self._score_tags(sentences), torch.from_numpy(np.array(gold))
        return nn.functional.cross_entropy(scores, target, reduction="sum") / len(gold)

    def _score_tags(self, sentences: Sequence[tuple[DocSentence, Tensor]]) -> Tensor:
        """Each sentence comes with the vectors of its Doc."""
        rows = torch.cat([vectors[sentence.rows] for sentence, vectors in sentences])
        return self._network.module(rows, [sentence.words for sentence, _ in sentences])

    def predict(self, docs: Iterable[Doc]) -> list[Tagged]:
        self._file.require()
        docs = list(docs)
        located = [find_sentences(doc) for doc in docs]
        with predicting():
            pairs = zip(located, self.encode(docs), strict=True)
            scores = self._score_words([(s, rows) for in_doc, rows in pairs for s in in_doc])
            return [
                self._tag(doc, in_doc, scores) for doc, in_doc in zip(docs, located, strict=True)
            ]

    def _score_words(
        self, sentences: Sequence[tuple[DocSentence, Tensor]]
    ) -> Iterator[tuple[int, np.ndarray]]:
        """Each word's best tag, and the scores of all."""
        is_x = np.array([is_unanalysed(tag) for tag in self._tags])
        for batch in batch_by_size(sentences, lambda pair: len(pair[0].words), _WORDS_AT_ONCE):
            scores = self._score_tags(batch).numpy()
            words = [word for sentence, _ in batch for word in sentence.words]
            for row in np.flatnonzero(is_x[scores.argmax(axis=1)]).tolist():
                if self._lemmatiser.is_ordinary(words[row]):
                    scores[row, is_x] -= _DOUBT_OF_X_IF_KNOWN
            yield from zip(scores.argmax(axis=1).tolist(), scores, strict=True)

    def _tag(
        self, doc: Doc, sentences: Sequence[DocSentence], scores: Iterator[tuple[int, np.ndarray]]
    ) -> Tagged:
        given = [0] * len(doc) if self._overwrite else doc.to_array("POS").tolist()
        has_options = self._lexicon or self._is_ud or self._readings > 1
        return [
            (
                i,
                self._read(word, row, POS_NAMES[given[i]])
                if has_options or given[i]
                else self._sole_readings[word, best],
            )
            for _, _, indices, words in sentences
            for i, word, (best, row) in zip(indices, words, islice(scores, len(words)), strict=True)
        ]

    def _read_as(self, tagged: tuple[str, int]) -> Readings:
        tag = self._tags[tagged[1]]
        return [(tag, self._lemmatiser.read(tagged[0], tag), 0.0)]

    def _read(self, word: str, scores: np.ndarray, given_pos: str) -> Readings:
        if entries := self._lexicon.find(word):
            return [max((self._listed(e, scores) for e in entries), key=lambda found: found[2])]
        if given_pos:
            scores = self._restrict(scores, given_pos, "")
        elif self._is_ud and is_unanalysed(self._tags[scores.argmax()]):
            # The conversion can tell a noun from a name afterwards, but is poor at finding verbs.
            scores = scores + _DOUBT_OF_X * np.array([tag.upos == "VERB" for tag in self._tags])
        if self._readings == 1 or given_pos:
            return self._sole_readings[word, int(scores.argmax())]
        scores = scores - scores.max()
        best = [n for n in np.argsort(-scores)[: self._readings].tolist() if scores[n] > _UNLIKELY]
        return [(*self._sole_readings[word, n][0][:2], float(scores[n])) for n in best]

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
        write_tags(self.vocab, docs, predictions, self._overwrite)

    def to_data(self) -> Any:
        lemmatiser, lexicon = self._lemmatiser.to_data(), self._file.to_data()
        return {"tags": self._tags, "lemmatiser": lemmatiser, "lexicon": lexicon}

    def from_data(self, data: Any) -> None:
        self._tags = [Tag(*tag) for tag in data["tags"]]
        self._lemmatiser.from_data(data["lemmatiser"])
        self._sole_readings.clear()
        self._file.from_data(data["lexicon"])
        self._lexicon = read_lexicon(self._file)


def _read_tags(doc: Doc) -> list[Tag]:
    strings = doc.vocab.strings
    return [
        Tag(POS_NAMES[pos], strings[xpos], strings[feats].removeprefix("_"))
        for pos, xpos, feats in read_columns(doc, TAGS[:3]).tolist()
    ]


def _score(examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
    scores = morphologizer_score(examples, **settings)
    for attribute in ("tag", "lemma"):
        scores |= Scorer.score_token_attr(examples, attribute, **settings)
    return scores
