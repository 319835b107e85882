"""The output formats. A worker renders each Doc, and one writer puts the results in order."""

import json
import unicodedata
from collections.abc import Iterator
from typing import Any, BinaryIO, ClassVar, NamedTuple

from spacy.tokens import Doc, DocBin, Span

from ..corpus.conllu import ConlluSentence, format_conllu, with_required_comments
from ..corpus.docs import annotate_sentence, doc_to_sentences
from ..corpus.records import PARSE_FIELD, Record
from ..display.figures import PAGE_END, PAGE_START, render_figures
from ..extensions import ANALYSIS, RULE, continues_word, get_phrases, get_relations, get_value


class Parsed(NamedTuple):
    doc: Doc
    record: Record
    given: ConlluSentence | None = None
    """The sentence that the Doc was made from, if the input was CoNLL-U."""

    def sentences(self) -> Iterator[ConlluSentence]:
        if self.given:
            return iter([annotate_sentence(self.given, self.doc)])
        return doc_to_sentences(self.doc)


class Format:
    suffix: ClassVar[str]

    def __init__(self, output: BinaryIO, name: str = "") -> None:
        """`name` makes the IDs in this output differ from those in another."""
        self._output, self._name = output, name

    @staticmethod
    def render(parsed: Parsed, phrases: bool) -> Any:
        raise NotImplementedError

    def write(self, rendered: Any) -> None:
        self._output.write(rendered.encode("utf-8"))

    def close(self) -> None:
        pass


class Conllu(Format):
    suffix = ".conllu"
    _count = 0

    @staticmethod
    def render(parsed: Parsed, phrases: bool) -> list[ConlluSentence]:
        sentences = list(parsed.sentences())
        if phrases:
            spans = (span for span in parsed.doc.sents if span.text.strip())
            for sentence, span in zip(sentences, spans, strict=True):
                sentence.comments.append(f"# phrases = {' '.join(span._.brackets.split())}")
        if sentences and parsed.record.fields:
            fields = {k: v for k, v in parsed.record.fields.items() if v != parsed.record.text}
            sentences[0].comments[:0] = "# newdoc", f"# fields = {_on_one_line(fields)}"
        return sentences

    def write(self, rendered: list[ConlluSentence]) -> None:
        for sentence in rendered:
            self._count += 1
            text = format_conllu(with_required_comments(sentence, f"{self._name}{self._count}"))
            super().write(unicodedata.normalize("NFC", text))  # The format requires it.


class JsonLines(Format):
    suffix = ".jsonl"

    @staticmethod
    def render(parsed: Parsed, phrases: bool) -> str:
        fields = parsed.record.fields or {"text": parsed.doc.text}
        if PARSE_FIELD in fields:
            raise ValueError(f"the field '{PARSE_FIELD}' would be overwritten: rename it")
        sentences = [_describe(span) for span in parsed.doc.sents if span.text.strip()]
        return _on_one_line({**fields, PARSE_FIELD: {"version": 1, "sentences": sentences}}) + "\n"


def _describe(sentence: Span) -> dict[str, Any]:
    words = [
        {
            "id": token.i,
            "text": token.text,
            "norm": token.norm_,
            "start": token.idx,
            "end": token.idx + len(token),
            "continues_word": continues_word(token),
            "lemma": token.lemma_,
            "pos": token.pos_,
            "tag": token.tag_,
            "morph": token.morph.to_dict(),
            "head": token.head.i,
            "dep": token.dep_,
            "rule": get_value(token, RULE),
            "analysis": get_value(token, ANALYSIS),
        }
        for token in sentence
        if not token.is_space
    ]
    return {
        "words": words,
        "phrases": [[p.label_, p.start, p.end] for p in get_phrases(sentence)],
        "relations": [
            [role, source.i, target.i] for role, source, target in get_relations(sentence)
        ],
        "pieces": sentence._.pieces,
    }


def _on_one_line(value: Any) -> str:
    # JSON allows these raw, but many readers of lines would break at them.
    breaks = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}
    return json.dumps(value, ensure_ascii=False).translate(breaks)


class SpacyDocs(Format):
    """A DocBin is one compressed block, so this format alone is held in memory until the end."""

    suffix = ".spacy"

    def __init__(self, output: BinaryIO, name: str = "") -> None:
        super().__init__(output, name)
        self._docs = DocBin(store_user_data=True)

    @staticmethod
    def render(parsed: Parsed, phrases: bool) -> DocBin:
        if parsed.record.fields:
            parsed.doc.user_data["fields"] = parsed.record.fields
        return DocBin(store_user_data=True, docs=[parsed.doc])

    def write(self, rendered: DocBin) -> None:
        self._docs.merge(rendered)

    def close(self) -> None:
        self._output.write(self._docs.to_bytes())


class Html(Format):
    suffix = ".html"

    def __init__(self, output: BinaryIO, name: str = "") -> None:
        super().__init__(output, name)
        self.write(PAGE_START)

    @staticmethod
    def render(parsed: Parsed, phrases: bool) -> str:
        return "".join(render_figures(parsed.doc, phrases=phrases))

    def close(self) -> None:
        self.write(PAGE_END)


class Table(Format):
    suffix = ".txt"

    @staticmethod
    def render(parsed: Parsed, phrases: bool) -> str:
        spans = (span for span in parsed.doc.sents if span.text.strip())
        return "".join(_tabulate(span, phrases) for span in spans)


def _tabulate(sentence: Span, phrases: bool) -> str:
    """The Arabic comes last in each row, where no terminal's reordering can break the columns."""
    tokens = [token for token in sentence if not token.is_space]
    number_of = {token.i: str(number) for number, token in enumerate(tokens, 1)}
    rows = [("#", "POS", "Head", "Label", "Gloss", "Word")]
    for token in tokens:
        head = "0" if token.head == token else number_of.get(token.head.i, "0")
        gloss = (get_value(token, ANALYSIS) or {}).get("gloss", "")[:24]
        word = "+" * continues_word(token) + token.text
        rows.append((number_of[token.i], token.pos_, head, token.dep_, gloss, word))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [" ".join(sentence.text.split())]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines += [sentence._.brackets] * phrases
    if sentence._.pieces > 1:
        lines.append(f"No phrase covers the sentence: {sentence._.pieces} pieces were joined.")
    return "".join(for_terminal(line) + "\n" for line in lines) + "\n"


def for_terminal(text: str) -> str:
    """Control characters in the user's text must not steer the terminal."""
    return "".join("\ufffd" if unicodedata.category(c) == "Cc" and c != "\n" else c for c in text)


FORMATS: dict[str, type[Format]] = {
    "conllu": Conllu,
    "jsonl": JsonLines,
    "spacy": SpacyDocs,
    "html": Html,
    "table": Table,
}
