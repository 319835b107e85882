"""`hybrid-dep explain`."""

import json
from argparse import ArgumentParser, Namespace

from ..morphology.normalise import fold
from ..pipeline.explaining import explain
from ..textfiles import STANDARD_INPUT, read_lines
from .formats import for_terminal
from .options import add_pipeline_options, read_pipeline

HELP = "say why each word got its head and label"
EXAMPLES = """
hybrid-dep explain "كتب الطالب الدرس."
hybrid-dep explain "كتب الطالب الدرس." --word 2 --engine chart
"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("text", nargs="*", metavar="TEXT", help="standard input if there is none")
    parser.add_argument("--word", help="only this word: its form, or its number in the sentence")
    parser.add_argument("--json", action="store_true", help="print one JSON object an arc")
    add_pipeline_options(parser)


def run(options: Namespace) -> None:
    nlp = read_pipeline(options).load()
    texts = (
        [" ".join(options.text)] if options.text else read_lines(STANDARD_INPUT, options.encoding)
    )
    is_found = not options.word
    for sentence in (sentence for text in texts for sentence in nlp(text).sents):
        if options.word:
            words = enumerate((token for token in sentence if not token.is_space), 1)
            wanted = [
                t for n, t in words if fold(options.word) in (str(n), fold(t.norm_), fold(t.text))
            ]
            explanations = [explain(nlp, token) for token in wanted]
        else:
            explanations = explain(nlp, sentence)
        if explanations and not options.json:
            print(for_terminal(f"# {sentence._.brackets}\n"))
            if sentence._.pieces > 1:
                print(f"# No phrase covers the sentence: {sentence._.pieces} pieces were joined.\n")
        for explanation in explanations:
            is_found = True
            plain = {"text": explanation.token.text, **explanation.to_dict()}
            print(
                json.dumps(plain, ensure_ascii=False)
                if options.json
                else for_terminal(f"{explanation}\n")
            )
    if not is_found:
        raise ValueError(f"no sentence has a word '{options.word}'")
