"""`hybrid_parser`: heads and labels, in any language."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import torch
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc, Token
from spacy.training import Example, validate_get_examples
from torch import Tensor

from ..grammar.grammar import Grammar, get_grammar
from ..grammar.parse import Parse
from ..grammar.source import BUILT_IN, Source, built_in_source
from ..neural.network import predicting
from ..scoring.chart_engine import parse_with_chart
from ..scoring.explanation import Reason, explain_chart, explain_trace
from ..scoring.hybrid import Hybrid
from ..scoring.parts import Constraint, Labeller, Oracle
from ..scoring.schemes import Scheme
from ..scoring.sentence import ROOT_LABEL, Sentence, Tree
from ..scoring.variants import select_variant
from ..steering import read_wishes
from ..ud_scheme import NEW_LABELS
from ..universal import universal
from ..words import DocSentence, find_sentences
from .base import GetExamples, NetworkPipe, Tok2Vec
from .batches import collector_paused
from .converting import convert_to_ud
from .demands import find_constraints
from .noun_chunks import find_noun_chunks
from .reading import add_rivals, read_sentences, read_trees
from .user_file import UserFile
from .writing import write_parses, write_readings

ENGINES = ("transition", "chart")
SCHEMES = ("treebank", "ud")
LONGEST_SENTENCE = 2000
"""In words. The segmenter cuts run-on sentences well below this, where it is free to."""

Parsed = list[tuple[DocSentence, Sentence, Parse]]


@Language.factory(
    "hybrid_parser",
    assigns=["token.dep", "token.head", "token.is_sent_start", "doc.sents"],
    default_config={
        "oracle": {"@misc": "spacy_hybrid_dep.NeuralOracle.v1"},
        "constraints": {
            "parent_daughter": {"@misc": "spacy_hybrid_dep.ParentDaughter.v1"},
            "subtree": {"@misc": "spacy_hybrid_dep.Subtree.v1"},
        },
        "scoring": {"@misc": "spacy_hybrid_dep.CalibratedScoring.v1"},
        "labeller": {"@misc": "spacy_hybrid_dep.NeuralLabeller.v1"},
        "weights": {},
        "width": 1,
        "grammar": None,
        "grammar_weight": None,
        "engine": "transition",
        "scheme": "treebank",
        "keep_entities": False,
        "encoding": None,
        "variant": None,
        "tok2vec": {
            "@architectures": "spacy.HashEmbedCNN.v2",
            "pretrained_vectors": None,
            "width": 96,
            "depth": 4,
            "embed_size": 2000,
            "window_size": 1,
            "maxout_pieces": 3,
            "subword_features": True,
        },
    },
    default_score_weights={"dep_uas": 0.5, "dep_las": 0.5, "dep_las_per_type": None},
)
def make_parser(
    nlp: Language,
    name: str,
    oracle: Oracle,
    constraints: dict[str, Any],
    scoring: Scheme,
    labeller: Labeller,
    weights: dict[str, float],
    width: int,
    grammar: str | None,
    grammar_weight: float | None,
    engine: str,
    scheme: str,
    keep_entities: bool,
    encoding: str | None,
    variant: str | None,
    tok2vec: Tok2Vec | None,
) -> "Parser":
    """Gives each sentence one tree. A Doc with no boundaries set is one sentence.

    oracle: scores the moves.
    constraints: by name. Set one to null to leave it out.
    scoring: how the constraints' scores join the oracle's.
    labeller: names the arcs once the tree is built.
    weights: by constraint, in place of the fitted ones. 0 turns one off.
    width: how many states the agenda keeps. 1 is greedy.
    grammar: "arabic", the path of a grammar file, or null for none.
    grammar_weight: W, in place of the fitted one. 0 is purely data-driven.
    engine: "transition", or "chart" for the parser that goes by the grammar alone.
    scheme: "treebank", or "ud" to turn PADT's trees and tags into standard UD.
    keep_entities: whether each entity in `doc.ents` must be one subtree.
    encoding: of the grammar file, if it is not Unicode.
    variant: one of the 2015 paper's parsers. It leaves out the constraints that it does not have.
    tok2vec: any tok2vec architecture or listener. Only neural parts use it.
    """
    # Checked here, because spaCy checks a dict's values before it has built them.
    for key, part in constraints.items():
        if not isinstance(part, Constraint | None):
            raise ValueError(f"constraints.{key} must be a registered constraint, not {part!r}")
    given = {key: part for key, part in constraints.items() if part is not None}
    chosen, most_reach = select_variant(variant, given)
    hybrid = Hybrid(
        oracle=oracle,
        constraints=chosen,
        most_reach=most_reach,
        scoring=scoring,
        labeller=labeller,
        weights=weights,
        grammar_weight=grammar_weight,
        width=width,
    )
    if hybrid.networks and tok2vec is None:
        raise ValueError(f"'{name}' has a neural oracle or labeller, so it needs a tok2vec")
    for setting, value, choices in (("engine", engine, ENGINES), ("scheme", scheme, SCHEMES)):
        if value not in choices:
            raise ValueError(f"there is no {setting} '{value}': choose from {', '.join(choices)}")
    if nlp.vocab.get_noun_chunks is None:
        nlp.vocab.get_noun_chunks = find_noun_chunks  # type: ignore[assignment]  # A wrong stub.
    if grammar is None and (engine == "chart" or grammar_weight):
        raise ValueError('the chart engine and grammar_weight need a grammar, such as "arabic"')
    return Parser(
        nlp.vocab,
        name,
        hybrid=hybrid,
        tok2vec=tok2vec if hybrid.networks else None,
        grammar=grammar,
        encoding=encoding,
        engine=engine,
        scheme=scheme,
        keep_entities=keep_entities,
    )


class Parser(NetworkPipe):
    kind = "parser"

    def __init__(
        self,
        vocab: Any,
        name: str,
        *,
        hybrid: Hybrid,
        tok2vec: Tok2Vec | None,
        grammar: str | None,
        encoding: str | None,
        engine: str,
        scheme: str,
        keep_entities: bool,
    ) -> None:
        self.hybrid, self._engine, self._keep_entities = hybrid, engine, keep_entities
        self._is_ud = scheme == "ud"
        self._labels: list[str] = []
        self._updates = 0
        self._file = UserFile("grammar", None if grammar in BUILT_IN else grammar, encoding)
        if grammar in BUILT_IN:
            hybrid.grammar = get_grammar(built_in_source(grammar))
        self._compile_file()
        super().__init__(vocab, name, hybrid.networks, tok2vec)
        self.scorer = _score

    def _compile_file(self) -> None:
        if self._file.path is not None and self._file.text is not None:
            self.hybrid.grammar = get_grammar(Source(self._file.path, self._file.text))

    @property
    def labels(self) -> tuple[str, ...]:
        offered = self.hybrid.grammar.labels if self.hybrid.grammar else ()
        return tuple(sorted({*self._labels, *offered, *(NEW_LABELS if self._is_ud else ())}))

    @property
    def _chart_grammar(self) -> Grammar | None:
        return self.hybrid.grammar if self._engine == "chart" else None

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        validate_get_examples(get_examples, "Parser.initialize")
        self._file.require()
        gold = (Example(example.reference, example.reference) for example in get_examples())
        trees = [tree for example in gold for tree in read_trees(example, None)]
        self._labels = sorted({label for tree in trees for label in tree.labels if label})
        with collector_paused():
            self.hybrid.learn(trees, self.initialize_tok2vec(get_examples))

    def loss(self, examples: Sequence[Example], vectors: Sequence[Tensor]) -> Tensor | None:
        trees = _read_all_trees(examples, vectors)
        if not trees:
            return None
        self.hybrid.forget_weights()  # They were fitted to the network as it was.
        self._updates += 1
        losses = [part.loss(trees) for part in self.hybrid.parts if part.network is not None]
        return torch.stack(losses).sum() / sum(len(tree.sentence) for tree in trees)

    def read_trees(self, examples: Sequence[Example]) -> list[Tree]:
        """As this parser sees them, once the earlier stages have run."""
        return _read_all_trees(examples, self.encode([example.predicted for example in examples]))

    @property
    def needs_fitting(self) -> bool:
        """spaCy saves after the first step, when a fit would be slow and mean nothing."""
        return not self.hybrid.is_fitted and self._updates != 1

    def predict(self, docs: Iterable[Doc]) -> list[Parsed]:
        read = self._read(list(docs))
        sentences = [sentence for in_doc in read for _, sentence in in_doc if len(sentence)]
        if grammar := self._chart_grammar:
            parses = iter([parse_with_chart(grammar, sentence) for sentence in sentences])
        else:
            parses = iter(self.hybrid.parse(sentences))
        return [
            [(at, s, next(parses) if len(s) else Parse([])) for at, s in in_doc] for in_doc in read
        ]

    def set_annotations(self, docs: Iterable[Doc], predictions: Sequence[Parsed]) -> None:
        for doc, parses in zip(docs, predictions, strict=True):
            finished = [(parsed[0], self._finish(doc, *parsed)) for parsed in parses]
            write_parses(doc, finished, has_grammar=self.hybrid.grammar is not None)

    def _finish(self, doc: Doc, located: DocSentence, sentence: Sentence, parse: Parse) -> Parse:
        write_readings(doc, located, sentence, parse)
        return convert_to_ud(doc, located, sentence, parse) if self._is_ud else parse

    def explain(self, doc: Doc, tokens: range) -> Iterator[tuple[DocSentence, Reason]]:
        """Parse again the sentences of these tokens, and give the reason for each one's arc."""
        for located, sentence in self._read([doc])[0]:
            words = [word for word, i in enumerate(located.indices, 1) if i in tokens]
            if not words:
                continue
            if grammar := self._chart_grammar:
                parse = parse_with_chart(grammar, sentence)
                reasons = explain_chart(grammar, sentence, parse, words)
            else:
                [trace] = self.hybrid.trace([sentence])
                parse, every_reason = trace.parse, explain_trace(trace)
                reasons = (every_reason[word - 1] for word in words)
            _check_same_tree(doc, located, self._finish(doc, located, sentence, parse))
            yield from ((located, reason) for reason in reasons)

    def _read(self, docs: Sequence[Doc]) -> list[list[tuple[DocSentence, Sentence]]]:
        self._file.require()
        if not self._chart_grammar:
            self.hybrid.require_training()
        with predicting():  # Even taking a sentence's rows of a tensor can start threads.
            vectors = [None] * len(docs) if self._chart_grammar else self.encode(docs)
            return [list(self._read_doc(*pair)) for pair in zip(docs, vectors, strict=True)]

    def _read_doc(self, doc: Doc, vectors: Tensor | None) -> Iterator[tuple[DocSentence, Sentence]]:
        sentences = find_sentences(doc)
        hard = {}
        if wishes := list(read_wishes(doc, self._keep_entities)):
            labels = [label for label in self.labels if label != ROOT_LABEL]
            hard = find_constraints(doc, sentences, wishes, labels)
        read = zip(sentences, read_sentences(doc, sentences, vectors), strict=True)
        for number, (located, sentence) in enumerate(read):
            if len(located.words) > LONGEST_SENTENCE:
                raise ValueError(
                    f"a sentence has {len(located.words):,} words, and the limit is "
                    f"{LONGEST_SENTENCE:,}: set more boundaries, or leave them to the segmenter"
                )
            is_untagged = located.words and not any(word.pos for word in sentence.words[1:])
            if is_untagged and self.hybrid.needs_tags:
                raise ValueError(
                    f"'{self.name}' needs POS tags, and a sentence has none: put a tagger before "
                    "it, or give it tagged words (hybrid-dep parse --input conllu)"
                )
            sentence.hard = hard.get(number)
            if self._chart_grammar:
                add_rivals(sentence, doc, located)
            yield located, sentence

    def to_data(self) -> Any:
        return self.hybrid.to_data() | {"labels": self._labels, "grammar": self._file.to_data()}

    def from_data(self, data: Any) -> None:
        self.hybrid.from_data(data)
        self._labels = data["labels"]
        self._file.from_data(data["grammar"])
        self._compile_file()


def _read_all_trees(examples: Sequence[Example], vectors: Sequence[Tensor]) -> list[Tree]:
    return [tree for pair in zip(examples, vectors, strict=True) for tree in read_trees(*pair)]


def _check_same_tree(doc: Doc, sentence: DocSentence, parse: Parse) -> None:
    for i, (head, label, _) in zip(sentence.indices, parse.arcs, strict=True):
        expected = (sentence.indices[head - 1], label) if head else (i, ROOT_LABEL)
        if (doc[i].head.i, doc[i].dep_) != expected:
            raise ValueError(
                f"this pipeline would not give '{doc[i]}' the arc that it has: the Doc was edited "
                "or constrained since it was parsed, or parsed with other settings"
            )


def _score(examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
    """As the UD scorer has it: punctuation counts, and the subtypes of labels do not."""
    return Scorer.score_deps(examples, "dep", getter=_universal_label, **settings)


def _universal_label(token: Token, attribute: str) -> str:
    return universal(token.dep_)
