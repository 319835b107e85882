"""`camel_segmenter`: words, clitics and sentences."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.pipeline.senter import senter_score
from spacy.tokens import Doc, Token
from spacy.training import Example, validate_get_examples
from spacy.util import minibatch
from torch import Tensor

from ..extensions import continues_word
from ..morphology.analyser import get_analyser
from ..morphology.databases import DEFAULT_DATABASE
from ..morphology.normalise import clean, is_arabic, is_blank
from ..morphology.segmentation import Segmentation, Segments, WrittenWord
from ..morphology.sentences import find_sentence_starts
from ..morphology.tokens import find_tokens
from ..steering import read_wishes
from ..words import find_sentences
from .base import GetExamples, NetworkPipe
from .retokenize import Piece, find_stretches, rebuild
from .user_file import UserFile, read_lexicon


@Language.factory(
    "camel_segmenter",
    assigns=["token.norm", "token.is_sent_start", "doc.sents", "token._.continues_word"],
    retokenizes=True,
    default_config={
        "database": DEFAULT_DATABASE,
        "lexicon": None,
        "encoding": None,
        "width": 32,
        "rows": 40_000,
        "dropout": 0.3,
    },
    default_score_weights={"token_f": 1.0, "sents_f": 0.0},
)
def make_segmenter(
    nlp: Language,
    name: str,
    database: str,
    lexicon: str | None,
    encoding: str | None,
    width: int,
    rows: int,
    dropout: float,
) -> "Segmenter":
    """Cuts the text into sentences and words, and splits clitics off. Returns a new Doc.

    database: "buckwalter", the path of a CAMeL database, or a built-in one's name.
    lexicon, encoding: a file of the user's own words, and its encoding if it is not Unicode.
    width, rows, dropout: the size of the embeddings, their most features, and their dropout.
    """
    sizes = {"width": width, "rows": rows, "dropout": dropout}
    return Segmenter(
        nlp.vocab,
        name,
        database=database,
        lexicon=UserFile("lexicon", lexicon, encoding),
        sizes=sizes,
    )


class _Draft(NamedTuple):
    """A Doc's text in sentences of written words, with clitics not yet split."""

    text: str
    sentences: list[list[tuple[int, int]]]


class Segmenter(NetworkPipe):
    kind = "segmenter"

    def __init__(
        self, vocab: Any, name: str, *, database: str, lexicon: UserFile, sizes: dict[str, Any]
    ) -> None:
        self._segmentation = Segmentation(get_analyser(database))
        self._segmentation.lexicon = read_lexicon(lexicon)
        self._sizes, self._file = sizes, lexicon
        super().__init__(vocab, name, [self._segmentation.network])
        self.scorer = senter_score

    def __call__(self, doc: Doc) -> Doc:
        return self._segment([doc])[0]

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in minibatch(stream, size=batch_size):
            try:
                yield from self._segment(docs)
            except Exception as error:
                self.get_error_handler()(self.name, self, docs, error)

    def _segment(self, docs: Sequence[Doc]) -> list[Doc]:
        self._file.require()
        drafts = [_make_draft(doc) for doc in docs]
        written = [
            [word for start, end in sentence if not is_blank(word := text[start:end])]
            for text, sentences in drafts
            for sentence in sentences
        ]
        segments = iter(self._segmentation.segment(written))
        return [
            rebuild(doc, draft.text, list(_make_pieces(draft, segments))) if len(doc) else doc
            for doc, draft in zip(docs, drafts, strict=True)
        ]

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        validate_get_examples(get_examples, "Segmenter.initialize")
        sentences = (s for example in get_examples() for s in _written_words(example.reference))
        self._segmentation.learn_words(word for sentence in sentences for word in sentence)
        self._segmentation.network.build(**self._sizes)

    def loss(self, examples: Sequence[Example], vectors: Sequence[Tensor]) -> Tensor | None:
        sentences = [s for example in examples for s in _written_words(example.reference)]
        return self._segmentation.loss(sentences) if any(sentences) else None

    def to_data(self) -> Any:
        return self._segmentation.to_data() | {"lexicon": self._file.to_data()}

    def from_data(self, data: Any) -> None:
        self._segmentation.from_data(data)
        self._file.from_data(data["lexicon"])
        self._segmentation.lexicon = read_lexicon(self._file)


def _make_draft(doc: Doc) -> _Draft:
    text = doc.text
    spans: list[tuple[int, int]] = []
    for start, end, is_one_token in find_stretches(doc) if text.strip() else ():
        spans += [(start, end)] if is_one_token else find_tokens(text, start, end)
    starts = _settle_starts(doc, spans, find_sentence_starts(text, spans))
    edges = [i for i, is_start in enumerate(starts) if is_start or i == 0]
    return _Draft(text, [spans[a:b] for a, b in pairwise([*edges, len(spans)])])


def _settle_starts(doc: Doc, spans: Sequence[tuple[int, int]], found: list[bool]) -> list[bool]:
    """Boundaries set on the Doc overrule those found, and entities and constraints are not cut."""
    offsets = doc.to_array("IDX").tolist()
    held = {i for wish in read_wishes(doc, True) for i in range(wish.extent[0] + 1, wish.extent[1])}
    settled = []
    previous = -1
    for (start, _), is_start in zip(spans, found, strict=True):
        token = doc[bisect_right(offsets, start) - 1]
        if any(doc[i].is_sent_start for i in range(previous + 1, token.i + 1)):
            is_start = True
        elif token.is_sent_start is not None or start in held:
            is_start = False
        settled.append(is_start)
        previous = token.i
    return settled


def _make_pieces(draft: _Draft, segments: Iterator[Segments]) -> Iterator[Piece]:
    for sentence in draft.sentences:
        for position, (start, end) in enumerate(sentence):
            written = draft.text[start:end]
            slices, words = ([written], [written]) if is_blank(written) else next(segments)
            for i, (piece, word) in enumerate(zip(slices, words, strict=True)):
                norm = word if len(words) > 1 else clean(word) if is_arabic(clean(word)) else ""
                yield Piece(start, start + len(piece), norm, i > 0, position == 0 and i == 0)
                start += len(piece)


def _written_words(doc: Doc) -> Iterator[list[WrittenWord]]:
    for sentence in find_sentences(doc):
        written: list[WrittenWord] = []
        for i, word in zip(sentence.indices, sentence.words, strict=True):
            text, words = written.pop() if written and continues_word(doc[i]) else ("", ())
            is_open = not words and _hides_clitics(doc[i])
            written.append(WrittenWord(text + doc[i].text, () if is_open else (*words, word)))
        yield written


def _hides_clitics(token: Token) -> bool:
    """Does PADT leave this word whole for a reason that would teach the model wrongly?

    It never splits a word that its own lexicon lacked, which it tags as a bare X. And at the end
    of many headlines it repeats a whole written word for each of its parts.
    """
    doc, i = token.doc, token.i
    if i + 1 < len(doc) and continues_word(doc[i + 1]):
        return False
    is_repeated = [other.text for other in doc[max(i - 1, 0) : i + 2]].count(token.text) > 1
    looks_split = token.text.startswith(("و", "بال", "كال", "لل"))
    return is_repeated or (looks_split and token.pos_ == "X" and not str(token.morph))
