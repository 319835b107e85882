"""displaCy's dependency picture, mended for right-to-left text."""

import hashlib
from html import escape
from itertools import groupby

from spacy.displacy.render import DependencyRenderer
from spacy.tokens import Span, Token

from ..extensions import ANALYSIS, continues_word, get_value, get_written_word
from ..morphology.normalise import clean, is_arabic

_JOINER = "\u200d"
_OPTIONS = {"compact": True, "distance": 116, "arrow_spacing": 8, "word_spacing": 30}
_OPTIONS_OF_LOOK = {
    "color": "#1a1a1a",
    "font": "'Noto Naskh Arabic', 'Segoe UI', Arial, sans-serif",
}
_LEVEL_HEIGHT = 26
_LONGEST_SHOWN = 16


class SentenceRenderer(DependencyRenderer):
    def __init__(self, sentence: Span) -> None:
        super().__init__(_OPTIONS | _OPTIONS_OF_LOOK)
        vocab = sentence.doc.vocab
        self.direction, self.lang = vocab.writing_system["direction"], escape(vocab.lang)
        self._tokens = [token for token in sentence if not token.is_space]
        self._daughters: list[Token] = []

    def render_sentence(self) -> str:
        place = {token.i: i for i, token in enumerate(self._tokens)}
        self._daughters = [t for t in self._tokens if t.head != t and t.head.i in place]
        arcs = [
            {
                "start": min(place[token.i], place[token.head.i]),
                "end": max(place[token.i], place[token.head.i]),
                "label": escape(token.dep_),
                "dir": "left" if token.i < token.head.i else "right",
            }
            for token in self._daughters
        ]
        words = [{"text": _show_slice(token), "tag": escape(token.pos_)} for token in self._tokens]
        # From the content, so that the same parse always gives the same file.
        name = hashlib.sha256(repr((words, arcs)).encode()).hexdigest()[:12]
        svg = self.render_svg(name, words, arcs)
        # displaCy leaves room above the arcs for levels much taller than ours.
        top = self.offset_y - _LEVEL_HEIGHT * self.highest_level - 8
        height = self.offset_y + 110 - top
        size = f'height="{height}" viewBox="0 {top} {self.width} {height}"'
        svg = svg.replace(f'height="{self.height}"', size, 1).replace(
            f" height: {self.height}px;", "", 1
        )
        return svg.replace("</svg>", self._render_written_words() + "</svg>").strip()

    def render_word(self, text: str, tag: str, lemma: str | None, i: int) -> str:
        token = self._tokens[i]
        word = super().render_word(text, f"{tag} · root" if token.head == token else tag, None, i)
        word = word.replace('class="displacy-word"', 'class="displacy-word" font-size="20"')
        word = word.replace('dy="2em"', 'dy="22" font-size="11" opacity="0.7"')
        return f'<g data-token="{token.i}"><title>{escape(describe(token))}</title>{word}</g>'

    def render_arrow(self, label: str, start: int, end: int, direction: str, i: int) -> str:
        arrow = super().render_arrow(label, start, end, direction, i)
        arrow = arrow.replace('side="right"', 'side="left"')
        arrow = arrow.replace(
            "font-size: 0.8em; letter-spacing: 1px", "font-size: 12px; direction: ltr"
        )
        return f'<g data-token="{self._daughters[i].i}" class="hybrid-dep-arc">{arrow}</g>'

    def get_arc(self, x_start: int, y: int, y_curve: int, x_end: int) -> str:
        """Always from left to right: on a path drawn the other way, text hangs upside down."""
        level = min(round((y - y_curve) / (self.distance / 6)), self.highest_level)
        left, right = sorted((x_start, x_end))
        return super().get_arc(left, y, y - _LEVEL_HEIGHT * level, right)

    def _render_written_words(self) -> str:
        """Under the parts of a written word, a bracket and the word as it was written."""
        marks = []
        y = self.offset_y + self.word_spacing + 34
        places = range(len(self._tokens))
        for _, run in groupby(places, key=lambda i: get_written_word(self._tokens[i]).start):
            first, *others = run
            if others:
                xs = [self.offset_x + i * self.distance for i in (first, others[-1])]
                left, right = sorted(self.width - x if self.direction == "rtl" else x for x in xs)
                written = escape(get_written_word(self._tokens[first]).text)
                marks.append(
                    f'<g class="hybrid-dep-written" color="#0b5cad"><path fill="none" '
                    f'stroke="currentColor" d="M{left - 30},{y} v6 H{right + 30} v-6"/>'
                    f'<text x="{(left + right) / 2}" y="{y + 28}" text-anchor="middle" '
                    f'font-size="18" fill="currentColor">{written}</text></g>'
                )
        return "".join(marks)


def describe(token: Token) -> str:
    analysis = get_value(token, ANALYSIS) or {}
    rows = {"word": token.text, "lemma": token.lemma_, "features": str(token.morph), **analysis}
    return "\n".join(f"{name}: {value}" for name, value in rows.items() if value)


def _show_slice(token: Token) -> str:
    """With joiners, so that its letters keep the shapes that they have inside the word."""
    text = (
        token.text
        if len(clean(token.text)) <= _LONGEST_SHOWN
        else token.text[:_LONGEST_SHOWN] + "…"
    )
    doc, i = token.doc, token.i
    if i and continues_word(token) and _joins_onward(doc[i - 1]):
        text = _JOINER + text
    if i + 1 < len(doc) and continues_word(doc[i + 1]) and _joins_onward(token):
        text += _JOINER
    return text


def _joins_onward(token: Token) -> bool:
    letters = clean(token.text)
    return is_arabic(letters) and letters[-1] not in "اأإآدذرزوؤءة"
