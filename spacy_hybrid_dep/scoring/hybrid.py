"""The hybrid parser: an oracle and constraints steer the search, and a labeller follows."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..neural.network import Network, predicting
from ..storage import ModelError
from ..transition.moves import applicable
from ..transition.search import Query, ScoredMoves, search
from .parts import Constraint, Labeller, Oracle, Part, Training
from .schemes import Scheme
from .sentence import Sentence, Tree
from .weights import Decision, fit_weights

UNFITTED_WEIGHT = 0.3


class Hybrid:
    def __init__(
        self,
        *,
        oracle: Oracle,
        constraints: Mapping[str, Constraint],
        scoring: Scheme,
        labeller: Labeller,
        weights: Mapping[str, float],
        width: int,
    ) -> None:
        if width < 1:
            raise ValueError(f"the search width must be 1 or more, not {width}")
        if unknown := sorted(weights.keys() - constraints.keys()):
            raise ValueError(f"weights for {unknown}, but the constraints are {list(constraints)}")
        self.oracle, self.constraints, self.labeller = oracle, dict(constraints), labeller
        self.scoring, self.width = scoring, width
        self._chosen_weights = dict(weights)
        self._fitted_weights = dict.fromkeys(constraints, UNFITTED_WEIGHT)
        self._reach = 0

    @property
    def parts(self) -> list[Part]:
        return [self.oracle, self.labeller, *self.constraints.values()]

    @property
    def networks(self) -> list[Network]:
        return [part.network for part in self.parts if part.network is not None]

    @property
    def weights(self) -> dict[str, float]:
        defaults = {n: self.scoring.default_weight(w) for n, w in self._fitted_weights.items()}
        return defaults | self._chosen_weights

    @property
    def needs_tags(self) -> bool:
        in_use = [self.oracle, self.labeller, *(part for part, _ in self._weighted())]
        return any(part.needs_tags for part in in_use)

    def _weighted(self) -> list[tuple[Constraint, float]]:
        return [(self.constraints[name], weight) for name, weight in self.weights.items() if weight]

    def learn(self, trees: Sequence[Tree], vector_width: int) -> None:
        if not any(tree.whole_heads and any(tree.labelled_arcs()) for tree in trees):
            raise ValueError("the training data holds no whole, labelled tree of two words or more")
        self._reach = max(move.n for tree in trees for _, move in tree.path())
        for part in self.parts:
            part.learn(Training(trees, self._reach, vector_width))

    def fit_weights(self, trees: Sequence[Tree]) -> None:
        """Fit the constraints' weights. The trees must not be the training ones."""
        decisions: list[Decision] = []
        with predicting():
            ask_oracle = self._prepare_oracle([tree.sentence for tree in trees])
            for i, tree in enumerate(trees):
                path = list(tree.path())
                answers = ask_oracle([(i, state) for state, _ in path])
                for (state, gold), answer in zip(path, answers, strict=True):
                    moves, scores = zip(*self.scoring.recommend(answer), strict=True)
                    if len(moves) > 1 and gold in moves:
                        evidence = [
                            [c.log_odds(tree.sentence, state, m) if m.n else 0.0 for m in moves]
                            for c in self.constraints.values()
                        ]
                        decisions.append(Decision([scores, *evidence], moves.index(gold)))
        if decisions and self.constraints:
            self._fitted_weights = dict(zip(self.constraints, fit_weights(decisions), strict=True))

    def parse(self, sentences: Sequence[Sentence]) -> list[tuple[list[int], list[str]]]:
        """The heads and the labels of each sentence."""
        if not sentences:
            return []
        constraints = self._weighted()
        with predicting():
            ask_oracle = self._prepare_oracle(sentences)

            def score(queries: Sequence[Query]) -> list[ScoredMoves]:
                return [
                    self.scoring.score(sentences[i], state, answer, constraints)
                    for (i, state), answer in zip(queries, ask_oracle(queries), strict=True)
                ]

            trees = [best.heads() for best in search(list(map(len, sentences)), score, self.width)]
            return [(h, self.labeller.label(s, h)) for s, h in zip(sentences, trees, strict=True)]

    def _prepare_oracle(
        self, sentences: Sequence[Sentence]
    ) -> Callable[[Sequence[Query]], list[ScoredMoves]]:
        """The oracle's scores for the applicable moves. It is asked only if there is a choice."""
        if not self._reach:
            raise ModelError("this parser is not trained: train it with `spacy train`")
        score = self.oracle.prepare(sentences)

        def ask(queries: Sequence[Query]) -> list[ScoredMoves]:
            options = [applicable(state, self._reach) for _, state in queries]
            open_queries = [q for q, moves in zip(queries, options, strict=True) if len(moves) > 1]
            rows = iter(score(open_queries).tolist() if open_queries else ())
            answers: list[ScoredMoves] = []
            for moves in options:
                row = next(rows) if len(moves) > 1 else None
                answers.append([(move, row[move.column] if row else 0.0) for move in moves])
            return answers

        return ask

    def to_data(self) -> dict[str, Any]:
        return {
            "reach": self._reach,
            "weights": self._fitted_weights,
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
        self._fitted_weights = {name: data["weights"][name] for name in self.constraints}
        self._reach = data["reach"]


def _store(part: Part) -> dict[str, Any]:
    return {"kind": type(part).__name__, "data": part.to_data()}


def _restore(part: Part, stored: dict[str, Any]) -> None:
    if stored["kind"] != type(part).__name__:
        raise ModelError(
            f"the config asks for a {type(part).__name__}, "
            f"but the stored parser was trained with a {stored['kind']}"
        )
    part.from_data(stored["data"])
