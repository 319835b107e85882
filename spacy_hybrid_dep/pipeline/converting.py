"""Puts a parse, and the Doc's tags, into standard UD."""

from spacy.morphology import Morphology
from spacy.tokens import Doc, MorphAnalysis

from ..extensions import ANALYSIS, TREEBANK_TAGS, get_value, set_value
from ..grammar.parse import Arc, Parse
from ..morphology.normalise import fold
from ..scoring.obeying import make_obey
from ..scoring.sentence import Sentence
from ..ud_scheme import Node, convert
from ..words import DocSentence


def convert_to_ud(doc: Doc, located: DocSentence, sentence: Sentence, parse: Parse) -> Parse:
    """Changes the tokens' tags, and notes the treebank's, which a later parse must start from."""
    nodes = []
    for word, (i, arc) in enumerate(zip(located.indices, parse.arcs, strict=True), 1):
        rivals = sentence.rivals.get(word)
        form, lemma, pos, feats = (
            rivals[parse.readings[word - 1]][0] if rivals else sentence.reading(word)
        )
        gloss = (get_value(doc[i], ANALYSIS) or {}).get("gloss", "")
        nodes.append(Node(form, fold(lemma), pos, Morphology.feats_to_dict(feats), gloss, *arc[:2]))
    before = [(node.pos, Morphology.dict_to_feats(node.feats)) for node in nodes]
    convert(nodes)
    for i, node, tags in zip(located.indices, nodes, before, strict=True):
        token, feats = doc[i], Morphology.dict_to_feats(node.feats)
        if (node.pos, feats) != tags:
            token.pos_ = node.pos
            token.morph = MorphAnalysis(doc.vocab, node.feats)
            set_value(doc, token.idx, TREEBANK_TAGS, [*tags, node.pos])
    arcs = [
        Arc(node.head, node.label, arc.rule) for node, arc in zip(nodes, parse.arcs, strict=True)
    ]
    return parse._replace(arcs=make_obey(sentence.hard, arcs))
