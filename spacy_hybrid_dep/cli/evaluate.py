"""`hybrid-dep evaluate`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import srsly

from ..corpus import ud_scores
from ..corpus.conllu import format_conllu, read_conllu
from ..corpus.records import Record
from ..pipeline.stages import assigns
from .jobs import parse_records
from .options import add_pipeline_options, positive, read_pipeline

HELP = "print the official UD scores from raw text, from lines and from gold words"
EXAMPLES = """
hybrid-dep evaluate ar_padt-ud-test.conllu
hybrid-dep evaluate ar_padt-ud-test.conllu --input conllu --engine chart --max-words 15
"""
_INPUTS = ("text", "lines", "conllu")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("gold", metavar="GOLD.conllu")
    add("--input", choices=_INPUTS, help="score this input alone")
    add("--min-words", type=positive, default=1, metavar="N", help="leave out shorter units")
    add("--max-words", type=positive, default=sys.maxsize, metavar="N", help="and longer ones")
    add("-o", "--output", type=Path, metavar="FILE", help="also write the scores here, as JSON")
    add_pipeline_options(parser)


def run(options: Namespace) -> None:
    gold = list(read_conllu(options.gold, options.encoding))
    gold = [s for s in gold if options.min_words <= len(s.words) <= options.max_words]
    if not gold or any(word.head is None for sentence in gold for word in sentence.words):
        raise ValueError(f"{options.gold} must have sentences to score, and a head for every word")
    nlp = read_pipeline(options).load()
    has_tagger = assigns(nlp, "pos")
    runs = {
        "text": ("raw text", ud_scores.raw_paragraphs(gold)),
        "lines": ("sentences", (sentence.text for sentence in gold)),
        "conllu": (
            "gold words" if has_tagger else "gold tags",
            (format_conllu(s).strip() for s in gold),
        ),
    }
    inputs = [options.input] if options.input else _INPUTS if has_tagger else ["conllu"]
    print(f"{'Input':8}{'Given':12}" + "".join(f"{metric:>10}" for metric in ud_scores.METRICS))
    results = {}
    for name in inputs:
        given, texts = runs[name]
        parsed = parse_records(nlp, name, [Record(options.gold, 1, text) for text in texts])
        scores = ud_scores.score(
            gold, (sentence for item in parsed for sentence in item.sentences())
        )
        results[name] = {"given": given, **scores}
        print(f"{name:8}{given:12}" + "".join(f"{f1:10.2f}" for f1 in scores.values()), flush=True)
    if not options.input and not has_tagger:
        print("The pipeline has no tagger, so text and lines are not scored.")
    if options.output:
        options.output.parent.mkdir(parents=True, exist_ok=True)
        srsly.write_json(options.output, results)
