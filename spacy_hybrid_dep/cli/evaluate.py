"""`hybrid-dep evaluate`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import srsly

from ..corpus import ud_scores
from ..corpus.conllu import read_conllu
from ..pipeline.stages import assigns
from .annotate import parse_lines, parse_text, parse_words
from .options import add_pipeline_options, load_pipeline

HELP = "print the official UD scores from raw text, from lines and from gold words"
_INPUTS = ("text", "lines", "conllu")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("gold", metavar="GOLD.conllu")
    parser.add_argument("--input", choices=_INPUTS, help="score this input alone")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="also write JSON here")
    add_pipeline_options(parser)


def run(options: Namespace) -> None:
    gold = list(read_conllu(options.gold))
    if not gold or any(word.head is None for sentence in gold for word in sentence.words):
        raise ValueError(f"{options.gold} must have sentences, and a head for every word")
    nlp = load_pipeline(options)
    has_tagger = assigns(nlp, "pos")
    runs = {
        "text": ("raw text", parse_text(nlp, ud_scores.raw_paragraphs(gold))),
        "lines": ("sentences", parse_lines(nlp, (sentence.text for sentence in gold))),
        "conllu": ("gold words" if has_tagger else "gold tags", parse_words(nlp, gold)),
    }
    inputs = [options.input] if options.input else _INPUTS if has_tagger else ["conllu"]
    print(f"{'Input':8}{'Given':12}" + "".join(f"{metric:>10}" for metric in ud_scores.METRICS))
    results = {}
    for name in inputs:
        given, parsed = runs[name]
        scores = ud_scores.score(gold, parsed)
        results[name] = {"given": given, **scores}
        print(f"{name:8}{given:12}" + "".join(f"{f1:10.2f}" for f1 in scores.values()), flush=True)
    if not options.input and not has_tagger:
        print("The pipeline has no tagger, so text and lines are not scored.")
    if options.output:
        options.output.parent.mkdir(parents=True, exist_ok=True)
        srsly.write_json(options.output, results)
