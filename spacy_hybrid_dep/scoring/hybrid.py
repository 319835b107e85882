"""The hybrid parser: oracle, constraints and grammar steer the search, and a labeller follows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..grammar.grammar import Grammar
from ..grammar.guide import Guide
from ..grammar.matching import Phrase
from ..grammar.parse import Arc, Parse
from ..grammar.tree_reader import label_margin, read_tree
from ..neural.batching import batch_by_size
from ..neural.network import Network, predicting
from ..storage import ModelError
from ..transition.gold import find_reach, gold_path
from ..transition.hard import HardConstraints
from ..transition.moves import Move
from ..transition.repair import repair
from ..transition.search import search
from ..transition.state import State
from .label_choices import choose_labels
from .move_scores import MoveScores, grammar_bonus
from .parts import Constraint, Labeller, Oracle, Part, Training
from .schemes import Scheme
from .sentence import Sentence, Tree

UNFITTED_WEIGHT = 0.2
UNFITTED_GRAMMAR_WEIGHT = 1.0
_WORDS_AT_ONCE = 1500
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
    label_scores: Sequence[dict[str, float]]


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
        most_reach: int | None = None,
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
        self.reach, self.most_reach = 0, most_reach
        self.forget_weights()

    def forget_weights(self) -> None:
        self.is_fitted = False
        self.fitted_weights = dict.fromkeys(self.constraints, UNFITTED_WEIGHT)
        self.weights_alone = dict(self.fitted_weights)
        """What each constraint would weigh without the others."""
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
        if not self.reach:
            raise ModelError("this parser is not trained: train it with `spacy train`")

    def _weighted(self) -> dict[str, tuple[Constraint, float]]:
        return {name: (self.constraints[name], w) for name, w in self.weights.items() if w}

    def learn(self, trees: Sequence[Tree], vector_width: int) -> None:
        if not any(tree.whole_heads and any(tree.labelled_arcs()) for tree in trees):
            raise ValueError("the training data holds no whole, labelled tree of two words or more")
        self.reach = find_reach(tree.whole_heads for tree in trees if tree.whole_heads)
        self.reach = min(self.reach, self.most_reach or self.reach)
        self.forget_weights()
        training = Training(trees, self.reach, vector_width)
        for part in self.parts:
            part.learn(training)

    def parse(self, sentences: Sequence[Sentence], weight: float | None = None) -> list[Parse]:
        """`weight` is W for this call alone."""
        # Sentences of like length finish together. Batches keep memory flat however long a Doc is.
        order = sorted(range(len(sentences)), key=lambda i: len(sentences[i]))
        parses = {
            i: trace.parse
            for batch in batch_by_size(order, lambda i: len(sentences[i]), _WORDS_AT_ONCE)
            for i, trace in zip(
                batch, self.trace([sentences[i] for i in batch], weight), strict=True
            )
        }
        return [parses[i] for i in range(len(sentences))]

    def trace(self, sentences: Sequence[Sentence], weight: float | None = None) -> list[Trace]:
        weight = self.grammar_weight if weight is None else weight
        grammar = self.grammar
        words = [grammar.read_tagged(s.readings()) for s in sentences] if grammar else []
        guides = [Guide(grammar, phrases) for phrases in words] if grammar else []
        trees, routes = [], []
        with predicting():
            scores = self.prepare(sentences, guides, weight)
            for i, best in enumerate(search(list(map(len, sentences)), scores, self.width)):
                sentence = sentences[i]
                heads, route = best.heads(), Route(scores, i, best.steps())
                if sentence.hard and not sentence.hard.holds_in(heads):
                    heads, route = self._steer(sentence, sentence.hard, guides[i : i + 1], weight)
                trees.append(heads)
                routes.append(route)
            bonuses = [grammar_bonus(weight if grammar else 0, len(s)) for s in sentences]
            margins, offered = list(map(label_margin, bonuses)), grammar.labels if grammar else ()
            choices = choose_labels(self.labeller, sentences, trees, margins, offered)
        return [
            Trace(
                self._label(trees[i], labels, words[i] if words else [], bonuses[i]),
                routes[i],
                labels,
            )
            for i, labels in enumerate(choices)
        ]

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
            reach=min(self.reach, self.most_reach or self.reach),
            constraints=self._weighted(),
            scheme=self.scoring,
            guides=guides,
            grammar_weight=weight,
            is_steered=is_steered,
        )

    def _label(
        self,
        heads: Sequence[int],
        scores: Sequence[dict[str, float]],
        words: Sequence[Phrase],
        bonus: float,
    ) -> Parse:
        if self.grammar:
            return read_tree(self.grammar, words, heads, scores, bonus)
        return Parse([Arc(head, next(iter(s))) for head, s in zip(heads, scores, strict=True)])

    def to_data(self) -> dict[str, Any]:
        return {
            "reach": self.reach,
            "weights": self.fitted_weights,
            "weights_alone": self.weights_alone,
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
        alone = data.get("weights_alone", data["weights"])  # Format 1 has none.
        weights = alone if len(self.constraints) == 1 else data["weights"]
        self.fitted_weights = {name: weights[name] for name in self.constraints}
        self.weights_alone = {name: alone[name] for name in self.constraints}
        self.fitted_grammar_weight = data["grammar_weight"]
        self.reach = data["reach"]


def _store(part: Part) -> dict[str, Any]:
    return {"kind": type(part).__name__, "data": part.to_data()}


def _restore(part: Part, stored: dict[str, Any]) -> None:
    if stored["kind"] != type(part).__name__:
        raise ModelError(
            f"the config asks for a {type(part).__name__}, "
            f"but the stored parser was trained with a {stored['kind']}"
        )
    part.from_data(stored["data"])
