"""`hybrid-dep grammar`: tools for those who write rules."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from spacy.language import Language

from ..corpus.conllu import read_conllu
from ..corpus.docs import make_one_sentence
from ..grammar.chart import parse_by_chart
from ..grammar.fitting import GoldTree, count_chances, rewrite
from ..grammar.grammar import Grammar, Reading, get_grammar
from ..grammar.parse import Arc
from ..grammar.source import BUILT_IN, Source, built_in_source
from ..pipeline.loading import load
from ..pipeline.reading import add_rivals, read_sentences
from ..textfiles import read_text
from ..words import find_sentences
from .options import add_encoding_option

HELP = "print a grammar, check it against its examples, or fit its priorities"
EXAMPLES = """
hybrid-dep grammar show arabic > mine.rules
hybrid-dep grammar check mine.rules
hybrid-dep grammar fit mine.rules --treebank train.conllu > fitted.rules
"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("action", choices=("show", "check", "fit"))
    parser.add_argument(
        "grammar", nargs="?", default="arabic", metavar="FILE", help="default: ours"
    )
    parser.add_argument("--treebank", type=Path, metavar="TRAIN.conllu", help="for fit")
    parser.add_argument("--model", metavar="PATH", help="the pipeline that tags the examples")
    parser.add_argument("--lexicon", metavar="FILE", help="your own words, for the examples")
    add_encoding_option(parser)


def run(options: Namespace) -> None:
    name, encoding = options.grammar, options.encoding
    source = built_in_source(name) if name in BUILT_IN else Source(name, read_text(name, encoding))
    grammar = get_grammar(source)
    if options.action == "show":
        sys.stdout.write(source.text)
    elif options.action == "fit":
        if not options.treebank:
            raise ValueError("fit needs --treebank")
        trees = _read_trees(options.treebank, encoding)
        sys.stdout.write(rewrite(grammar, count_chances(grammar, trees)))
    else:
        settings = {"grammar": name, "lexicon": options.lexicon, "encoding": encoding}
        failures = list(check_examples(grammar, load(options.model, engine="chart", **settings)))
        for failure in failures:
            print(failure)
        if failures:
            raise ValueError(f"{len(failures)} examples fail")
        print(f"{len(grammar.rules)} rules. Each one in {source.name} applies to its examples.")


def check_examples(grammar: Grammar, nlp: Language) -> Iterator[str]:
    """A message for each example in the grammar's own file that its rule has no part in.

    The rule is favoured, since it is its conditions that are on trial and not its priority.
    """
    for rule in grammar.rules:
        for example in rule.heading.examples if rule.heading.file == grammar.source.name else ():
            doc = nlp(make_one_sentence(nlp.make_doc(example)))
            arcs: list[Arc] = []
            for located in (located for located in find_sentences(doc) if located.words):
                [sentence] = read_sentences(doc, [located], None)
                add_rivals(sentence, doc, located)
                arcs += parse_by_chart(grammar, sentence.competing_readings(), None, rule).arcs
            if rule not in [arc.rule for arc in arcs]:
                used = ", ".join(f"{token} {token.pos_} {token._.rule or '-'}" for token in doc)
                _, file, line, column, *_ = rule.heading
                place = f"{file}, line {line}, column {column}"
                yield f"{place}: {rule.name} does not apply to its example: {used}"


def _read_trees(path: Path, encoding: str | None) -> Iterator[GoldTree]:
    for words in (sentence.words for sentence in read_conllu(path, encoding)):
        heads = [word.head for word in words if word.head is not None]
        if len(heads) == len(words):
            readings = [Reading(word.form, word.lemma, word.upos, word.feats) for word in words]
            yield GoldTree(readings, heads, [word.deprel for word in words])
