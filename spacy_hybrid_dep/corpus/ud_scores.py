"""The official UD scores, from `udtools`."""

import io
from collections.abc import Iterable, Iterator

from .conllu import ConlluSentence, format_conllu

METRICS = ("Sentences", "Words", "UPOS", "XPOS", "UFeats", "Lemmas", "UAS", "LAS")
_LONGEST_PARAGRAPH = 100_000


def score(gold: Iterable[ConlluSentence], system: Iterable[ConlluSentence]) -> dict[str, float]:
    """F1, in percent."""
    from udtools import udeval  # GPL code, which no other command should load.

    try:
        gold_file, system_file = (
            udeval.load_conllu(io.StringIO("".join(map(format_conllu, sentences))), name, {})
            for name, sentences in (("gold", gold), ("system", system))
        )
        scores = udeval.evaluate(gold_file, system_file)
    except udeval.UDError as error:
        raise ValueError(f"the UD scorer refused: {error}") from error
    return {metric: round(100 * scores[metric].f1, 2) for metric in METRICS}


def raw_paragraphs(gold: Iterable[ConlluSentence]) -> Iterator[str]:
    """The text with no sentence boundaries, but for those that `# newpar` and `# newdoc` mark."""
    paragraph = ""
    for sentence in gold:
        is_new = any(line.startswith(("# newpar", "# newdoc")) for line in sentence.comments)
        if paragraph and (is_new or len(paragraph) > _LONGEST_PARAGRAPH):
            yield paragraph.rstrip()
            paragraph = ""
        paragraph += sentence.text + " "
    if paragraph:
        yield paragraph.rstrip()
