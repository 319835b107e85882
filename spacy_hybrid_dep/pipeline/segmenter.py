"""`camel_segmenter`: words, clitics and sentences."""

from collections.abc import Iterator, Sequence
from typing import Any

from spacy.language import Language
from spacy.pipeline.senter import senter_score
from spacy.tokens import Doc
from spacy.training import Example, validate_get_examples
from torch import Tensor

from ..extensions import CONTINUES_WORD, get_values
from ..morphology.analyser import get_analyser
from ..morphology.databases import DEFAULT_DATABASE
from ..morphology.segmentation import Segmentation, WrittenWord
from ..words import find_sentences
from .base import GetExamples, NetworkPipe
from .drafts import make_draft, make_pieces
from .retokenize import rebuild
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

    def annotate(self, docs: list[Doc]) -> list[Doc]:
        self._file.require()
        drafts = [make_draft(doc) for doc in docs]
        written = [sentence for draft in drafts for sentence in draft.sentences]
        segments = iter(self._segmentation.segment(written))
        return [
            rebuild(doc, draft.text, make_pieces(draft, segments), draft.is_plain)
            if len(doc)
            else doc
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


def _written_words(doc: Doc) -> Iterator[list[WrittenWord]]:
    texts, continues = [token.text for token in doc], get_values(doc, CONTINUES_WORD)
    for sentence in find_sentences(doc):
        written: list[WrittenWord] = []
        for i, word in zip(sentence.indices, sentence.words, strict=True):
            text, words = written.pop() if written and continues[i] else ("", ())
            is_last = i + 1 == len(texts) or not continues[i + 1]
            is_open = not words and is_last and _hides_clitics(doc, texts, i)
            written.append(WrittenWord(text + texts[i], () if is_open else (*words, word)))
        yield written


def _hides_clitics(doc: Doc, texts: list[str], i: int) -> bool:
    """Does PADT leave this word whole for a reason that would teach the model wrongly?

    It never splits a word that its own lexicon lacked, which it tags as a bare X. And at the end
    of many headlines it repeats a whole written word for each of its parts.
    """
    is_repeated = texts[max(i - 1, 0) : i + 2].count(texts[i]) > 1
    looks_split = texts[i].startswith(("و", "بال", "كال", "لل"))
    return is_repeated or (looks_split and doc[i].pos_ == "X" and not str(doc[i].morph))
