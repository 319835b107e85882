"""The chart parser, with the guarantee that hard constraints hold."""

from ..grammar.chart import JOIN_SCORE, parse_by_chart
from ..grammar.grammar import Grammar
from ..grammar.parse import Parse
from ..grammar.tree_reader import read_tree
from .obeying import make_obey
from .sentence import Sentence


def parse_with_chart(grammar: Grammar, sentence: Sentence) -> Parse:
    words = sentence.competing_readings()
    parse = parse_by_chart(grammar, words, sentence.hard)
    # The chart obeys the constraints, but the joining of its pieces may not.
    arcs = make_obey(sentence.hard, parse.arcs)
    if arcs == parse.arcs:
        return parse
    chosen = grammar.read_tagged(
        [word[n][0] for word, n in zip(words, parse.readings, strict=True)]
    )
    heads, labels = [arc.head for arc in arcs], [{arc.label: 0.0} for arc in arcs]
    return read_tree(grammar, chosen, heads, labels, 1.0)._replace(
        readings=parse.readings, pieces=parse.pieces, score=parse.score + JOIN_SCORE
    )
