"""Finds the grammar's account of a finished tree: its labels, rules, phrases and marks."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from ..transition.state import ROOT
from ..universal import universal
from .derivation import Edge, Parse, keep_best, tidiness, unfold
from .grammar import Grammar, Phrase

_BEAM = 3
# With no weight, the grammar still chooses which of its rules accounts for an arc.
_LEAST_WEIGHT = 1e-5


def read_tree(
    grammar: Grammar,
    words: Sequence[Phrase],
    heads: Sequence[int],
    label_scores: Sequence[Mapping[str, float]],
    weight: float,
) -> Parse:
    """The derivation with the best sum of label scores, plus `weight` for each licensed arc.

    `label_scores` has the labels that each word may take, best first.
    """
    weight = max(weight, _LEAST_WEIGHT)
    options = [_best_by_kind(scores, weight) for scores in label_scores]
    daughters: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        daughters[head].append(word)
    top_down = [ROOT]
    for word in top_down:
        top_down += daughters[word]

    def attach(cores: list[Edge], daughter: int, rank: int) -> Iterator[Edge]:
        for core, part in product(cores, built[daughter]):
            head_is_left = core.head < daughter
            left, right = (core, part) if head_is_left else (part, core)
            base = core.score + part.score + tidiness(head_is_left, rank)
            distance = abs(core.head - daughter) if core.head else 1
            for link in grammar.links(left.phrase, right.phrase):
                step = link.step
                option = options[daughter - 1].get(universal(step.label))
                if option and step.head_is_left == head_is_left:
                    score = base + option[1] + weight * support(step.rule.strength(distance))
                    yield Edge(score, link.result, core.head, left, right, option[0], link)
            if not (core.phrase.partial or part.phrase.partial):
                label, score = next(iter(options[daughter - 1].values()))
                result = grammar.force(left.phrase, right.phrase, head_is_left, label)
                yield Edge(base + score, result, core.head, left, right, label)

    built: dict[int, list[Edge]] = {}
    for word in reversed(top_down):
        before = [d for d in reversed(daughters[word]) if d < word]
        after = [d for d in daughters[word] if d > word]
        # The nearest daughters come first, and the two sides may take turns in any way.
        lattice = {(0, 0): [Edge(0.0, words[word - 1] if word else grammar.root, word)]}
        for i, j in list(product(range(len(before) + 1), range(len(after) + 1)))[1:]:
            edges = list(attach(lattice[i - 1, j], before[i - 1], j)) if i else []
            edges += attach(lattice[i, j - 1], after[j - 1], 0) if j else []
            best = keep_best(edges, _BEAM)
            lattice[i, j] = [edge for edge in best if _is_in_reach(edge, best, weight)]
        built[word] = lattice[len(before), len(after)]
    top = next(edge for edge in built[ROOT] if not edge.phrase.partial)
    return unfold(top)._replace(readings=())


def support(strength: float) -> float:
    """The grammar's score for what a rule licenses: any rule counts, and a strong one more."""
    return 0.5 + 0.5 * strength


def _is_in_reach(edge: Edge, ranked: Sequence[Edge], weight: float) -> bool:
    """Could the edge still win, by letting one more arc be licensed?"""
    whole = next(other for other in ranked if not other.phrase.partial)
    return edge.score > whole.score - weight


def _best_by_kind(scores: Mapping[str, float], weight: float) -> dict[str, tuple[str, float]]:
    """By universal label, its best subtype: a rule for `obl` also licenses `obl:arg`."""
    lowest = max(scores.values()) - 2 * weight
    best: dict[str, tuple[str, float]] = {}
    for label, score in scores.items():
        if score < lowest:
            break
        best.setdefault(universal(label), (label, score))
    return best
