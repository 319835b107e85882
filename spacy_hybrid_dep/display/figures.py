"""`render`: parses as HTML, one figure a sentence."""

from collections.abc import Iterable, Iterator
from html import escape

from spacy.tokens import Doc, Span
from spacy.util import is_in_jupyter

from ..extensions import nest_phrases
from .arcs import SentenceRenderer

PAGE_START = """<!DOCTYPE html>
<html><head><meta charset="utf-8"><title>Dependency parses</title></head>
<body style="font-family: sans-serif; margin: 1.5rem">
"""
PAGE_END = "</body></html>\n"
_FIGURE = (
    '<figure dir="{}" style="margin: 0 0 2rem; color: #1a1a1a; background: #fff">'
    '<figcaption style="font-size: 20px">{}</figcaption>'
    '<div class="hybrid-dep-scroll" tabindex="0" style="overflow-x: auto">{}</div></figure>\n'
)
_PHRASE_START = (
    '<div class="hybrid-dep-phrase" style="margin: 0 3px; text-align: center">'
    '<div style="font: bold 12px sans-serif; color: #0b5cad; border-bottom: 1px solid; '
    'margin-bottom: 4px">{}</div><div style="display: flex; justify-content: center">'
)


def render(
    docs: Doc | Span | Iterable[Doc | Span],
    *,
    phrases: bool = False,
    page: bool = False,
    jupyter: bool | None = None,
) -> str | None:
    """Draw each sentence. As displaCy does, show it in a notebook, and otherwise return HTML.

    phrases: draw the phrase tree too.
    page: make a whole page, to save as a file.
    jupyter: show (True) or return (False), wherever this runs.
    """
    items = [docs] if isinstance(docs, Doc | Span) else docs
    html = "".join(figure for item in items for figure in render_figures(item, phrases=phrases))
    html = PAGE_START + html + PAGE_END if page else html
    if jupyter or (jupyter is None and not page and is_in_jupyter()):
        from IPython.display import HTML, display

        display(HTML(f'<div class="tex2jax_ignore">{html}</div>'))
        return None
    return html


def render_figures(item: Doc | Span, *, phrases: bool) -> Iterator[str]:
    span = item[:]
    doc = span.doc
    if not len(span):
        return
    if not doc.has_annotation("DEP"):
        raise ValueError("the Doc is not parsed: render what `nlp` returned")
    direction = escape(doc.vocab.writing_system["direction"])
    for whole in item.sents:  # type: ignore[union-attr]  # spaCy's stub for Span lacks it.
        sentence = doc[max(whole.start, span.start) : min(whole.end, span.end)]
        if sentence.text.strip():
            picture = SentenceRenderer(sentence).render_sentence()
            picture += _render_phrases(sentence) if phrases else ""
            yield _FIGURE.format(direction, escape(sentence.text.strip()), picture)


def _render_phrases(sentence: Span) -> str:
    parts = ['<div style="display: flex; width: max-content; font-size: 20px">']
    for labels, token, ends in nest_phrases(sentence):
        parts += (_PHRASE_START.format(escape(label)) for label in labels)
        parts += f'<span style="padding: 0 6px">{escape(token.text)}</span>', "</div></div>" * ends
    return "".join(parts) + "</div>"
