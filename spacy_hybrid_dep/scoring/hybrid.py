"""The hybrid parser: oracle, constraints and grammar steer the search, and a labeller follows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..grammar.derivation import Arc, Parse
from ..grammar.grammar import Grammar, Phrase
from ..grammar.guide import Guide
from ..grammar.tree_reader import read_tree
from ..neural.network import Network, predicting
from ..storage import ModelError
from ..transition.gold import gold_path
from ..transition.hard import HardConstraints
from ..transition.moves import Move
from ..transition.repair import repair
from ..transition.search import search
from ..transition.state import State
from .move_scores import MoveScores, grammar_bonus
from .parts import Constraint, Labeller, Oracle, Part, Training
from .schemes import Scheme
from .sentence import Sentence, Tree

UNFITTED_WEIGHT = 0.2
UNFITTED_GRAMMAR_WEIGHT = 1.0
_UNSEEN_LABEL_SCORE = -25.0
_WORDS_AT_ONCE = 8000
_STEERED_WIDTH = 8


class Route(NamedTuple):
    """The moves that built a tree, and what scored them."""

    scores: MoveScores
    sentence: int
    """Its place in `scores`."""
    steps: Iterator[tuple[State, Move]]


class Trace(NamedTuple):
    parse: Parse
    route: Route
    label_scores: Sequence[Mapping[str, float]]


class Hybrid:
    def __init__(
        self,
        *,
        oracle: Oracle,
        constraints: Mapping[str, Constraint],
        scoring: Scheme,
        labeller: Labeller,
        weights: Mapping[str, float],
        grammar_weight: float | None,
        width: int,
    ) -> None:
        if width < 1:
            raise ValueError(f"the search width must be 1 or more, not {width}")
        if unknown := sorted(weights.keys() - constraints.keys()):
            raise ValueError(f"weights for {unknown}, but the constraints are {list(constraints)}")
        if grammar_weight is not None and not grammar_weight >= 0:
            raise ValueError(f"the grammar's weight must be 0 or more, not {grammar_weight}")
        self.oracle, self.constraints, self.labeller = oracle, dict(constraints), labeller
        self.scoring, self.width = scoring, width
        self.grammar: Grammar | None = None
        self.chosen_weights, self.chosen_grammar_weight = dict(weights), grammar_weight
        self._reach = 0
        self.forget_weights()

    def forget_weights(self) -> None:
        self.is_fitted = False
        self.fitted_weights = dict.fromkeys(self.constraints, UNFITTED_WEIGHT)
        self.fitted_grammar_weight = UNFITTED_GRAMMAR_WEIGHT

    @property
    def parts(self) -> list[Part]:
        return [self.oracle, self.labeller, *self.constraints.values()]

    @property
    def networks(self) -> list[Network]:
        return [part.network for part in self.parts if part.network is not None]

    @property
    def weights(self) -> dict[str, float]:
        defaults = {n: self.scoring.default_weight(w) for n, w in self.fitted_weights.items()}
        return defaults | self.chosen_weights

    @property
    def grammar_weight(self) -> float:
        chosen = self.chosen_grammar_weight
        return self.fitted_grammar_weight if chosen is None else chosen

    @property
    def needs_tags(self) -> bool:
        in_use = [self.oracle, self.labeller, *(part for part, _ in self._weighted().values())]
        return self.grammar is not None or any(part.needs_tags for part in in_use)

    def require_training(self) -> None:
        if not self._reach:
            raise ModelError("this parser is not trained: train it with `spacy train`")

    def _weighted(self) -> dict[str, tuple[Constraint, float]]:
        return {name: (self.constraints[name], w) for name, w in self.weights.items() if w}

    def learn(self, trees: Sequence[Tree], vector_width: int) -> None:
        if not any(tree.whole_heads and any(tree.labelled_arcs()) for tree in trees):
            raise ValueError("the training data holds no whole, labelled tree of two words or more")
        self._reach = max(move.n for tree in trees for _, move in tree.path())
        self.forget_weights()
        for part in self.parts:
            part.learn(Training(trees, self._reach, vector_width))

    def parse(self, sentences: Sequence[Sentence], weight: float | None = None) -> list[Parse]:
        """`weight` is W for this call alone."""
        return [t.parse for batch in _batches(sentences) for t in self.trace(batch, weight)]

    def trace(self, sentences: Sequence[Sentence], weight: float | None = None) -> list[Trace]:
        weight = self.grammar_weight if weight is None else weight
        grammar = self.grammar
        words = [grammar.read_tagged(s.readings()) for s in sentences] if grammar else []
        guides = [Guide(grammar, phrases) for phrases in words] if grammar else []
        traces = []
        with predicting():
            scores = self.prepare(sentences, guides, weight)
            for i, best in enumerate(search(list(map(len, sentences)), scores, self.width)):
                sentence = sentences[i]
                heads, route = best.heads(), Route(scores, i, best.steps())
                if sentence.hard and not sentence.hard.holds_in(heads):
                    heads, route = self._steer(sentence, sentence.hard, guides[i : i + 1], weight)
                labels = self._score_labels(sentence, heads)
                parse = self._label(heads, labels, words[i] if words else [], weight)
                traces.append(Trace(parse, route, labels))
        return traces

    def _steer(
        self, sentence: Sentence, hard: HardConstraints, guides: Sequence[Guide], weight: float
    ) -> tuple[list[int], Route]:
        """Search again with moves masked, and widely: what a demand calls for may start early."""
        scores = self.prepare([sentence], guides, weight, is_steered=True)
        [best] = search([len(sentence)], scores, max(self.width, _STEERED_WIDTH))
        heads = repair(hard, best.heads())
        return heads, Route(scores, 0, best.steps() if heads == best.heads() else gold_path(heads))

    def prepare(
        self,
        sentences: Sequence[Sentence],
        guides: Sequence[Guide] = (),
        weight: float = 0.0,
        *,
        is_steered: bool = False,
    ) -> MoveScores:
        return MoveScores(
            sentences,
            oracle=self.oracle,
            reach=self._reach,
            constraints=self._weighted(),
            scheme=self.scoring,
            guides=guides,
            grammar_weight=weight,
            is_steered=is_steered,
        )

    def _score_labels(self, sentence: Sentence, heads: Sequence[int]) -> list[Mapping[str, float]]:
        """For each word, the labels that it may have, best first."""
        scored = self.labeller.score(sentence, heads)
        known = {label.partition(":")[0] for label in scored[0]}
        offered = (
            [label for label in self.grammar.labels if label not in known] if self.grammar else []
        )
        extra = {label: _UNSEEN_LABEL_SCORE for label in offered if ":" not in label}
        if hard := sentence.hard:
            extra = {label: _UNSEEN_LABEL_SCORE for label in hard.labels if label not in scored[0]}
        allowed: list[Mapping[str, float]] = []
        for word, (head, scores) in enumerate(zip(heads, scored, strict=True), 1):
            scores = {**scores, **extra} if head else {"root": 0.0}
            if hard:
                scores = {label: s for label, s in scores.items() if hard.allows(head, word, label)}
            allowed.append(scores)
        return allowed

    def _label(
        self,
        heads: Sequence[int],
        scores: Sequence[Mapping[str, float]],
        words: Sequence[Phrase],
        weight: float,
    ) -> Parse:
        if self.grammar:
            return read_tree(self.grammar, words, heads, scores, grammar_bonus(weight, len(heads)))
        return Parse([Arc(head, next(iter(s))) for head, s in zip(heads, scores, strict=True)])

    def to_data(self) -> dict[str, Any]:
        return {
            "reach": self._reach,
            "weights": self.fitted_weights,
            "grammar_weight": self.fitted_grammar_weight,
            "oracle": _store(self.oracle),
            "labeller": _store(self.labeller),
            "constraints": {name: _store(part) for name, part in self.constraints.items()},
        }

    def from_data(self, data: dict[str, Any]) -> None:
        _restore(self.oracle, data["oracle"])
        _restore(self.labeller, data["labeller"])
        for name, constraint in self.constraints.items():
            if name not in data["constraints"]:
                raise ModelError(f"the stored parser was trained without the constraint '{name}'")
            _restore(constraint, data["constraints"][name])
        self.fitted_weights = {name: data["weights"][name] for name in self.constraints}
        self.fitted_grammar_weight = data["grammar_weight"]
        self._reach = data["reach"]


def _batches(sentences: Sequence[Sentence]) -> Iterator[Sequence[Sentence]]:
    """Keeps the search's memory flat however long a Doc is."""
    start = words = 0
    for end, sentence in enumerate(sentences, 1):
        words += len(sentence)
        if words >= _WORDS_AT_ONCE or end == len(sentences):
            yield sentences[start:end]
            start, words = end, 0


def _store(part: Part) -> dict[str, Any]:
    return {"kind": type(part).__name__, "data": part.to_data()}


def _restore(part: Part, stored: dict[str, Any]) -> None:
    if stored["kind"] != type(part).__name__:
        raise ModelError(
            f"the config asks for a {type(part).__name__}, "
            f"but the stored parser was trained with a {stored['kind']}"
        )
    part.from_data(stored["data"])
