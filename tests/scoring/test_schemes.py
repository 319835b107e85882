import math

import numpy as np
import pytest
from scipy.sparse import csr_array
from sklearn.tree import DecisionTreeClassifier

from spacy_hybrid_dep.scoring.parent_daughter import FittedParentDaughter, ParentDaughter
from spacy_hybrid_dep.scoring.parts import Training
from spacy_hybrid_dep.scoring.schemes import CalibratedScoring, LiteralScoring
from spacy_hybrid_dep.scoring.subtree import FittedSubtree, Subtree
from spacy_hybrid_dep.scoring.tree_growing import LEAF, grow_tree
from spacy_hybrid_dep.scoring.weights import Decision, fit_weights
from spacy_hybrid_dep.transition.moves import SHIFT, left_arc, right_arc
from spacy_hybrid_dep.transition.search import Hypothesis, advance
from spacy_hybrid_dep.transition.state import Item, State

from ..helpers import make_tree
from ..transition.test_moves import state_of


def learned(constraint, trees):
    constraint.learn(Training(trees, reach=2, vector_width=0))
    return constraint


def score(scheme, constraint, sentence, state, oracle):
    def evidence(moves):
        return [scheme.evidence(constraint, sentence, state, m) if m.n else 0 for m in moves]

    return scheme.score(oracle, evidence, lambda moves: [0] * len(moves), 0)


def test_figure_5_scores():
    # A treebank in which a bare A is a quarter of all A, and a bare B half of all B.
    trees = [make_tree("A V", [2, 0]), make_tree("B V", [2, 0]), make_tree("X B V", [2, 3, 0])]
    subtree = learned(Subtree(), [*trees, *[make_tree("X A V", [2, 3, 0])] * 3])
    sentence, state = make_tree("B A V X", []).sentence, state_of([2, 1], [3, 4])
    unlikely, likely = math.log(0.02), math.log(0.47)
    oracle = [(move, unlikely) for move in (SHIFT, right_arc(1), right_arc(2))]
    oracle += [(left_arc(1), likely), (left_arc(2), likely)]

    scored = score(LiteralScoring(), subtree, sentence, state, oracle)
    agenda = advance([Hypothesis(state, score=1.0)], iter([scored]), width=5)
    assert [(str(h.move), h.score) for h in agenda] == [
        ("LEFT-ARC(2)", 2.5),
        ("LEFT-ARC(1)", 2.25),
        ("SHIFT", 1.0),
        ("RIGHT-ARC(1)", 1.0),
        ("RIGHT-ARC(2)", 1.0),
    ]


def test_subtree_probability_is_equation_2():
    one, two = make_tree("VERB NOUN", [0, 1]), make_tree("VERB NOUN NOUN", [0, 1, 1])
    subtree = learned(Subtree(), [one] * 5 + [two] * 10)
    for daughters, expected in (((2,), 5 / 15), ((2, 3), 10 / 15), ((), 0)):
        state = State((Item(0),), (Item(1, daughters, tuple(map(Item, daughters))),))
        assert subtree.probability(two.sentence, state, right_arc(1)) == pytest.approx(expected)


def test_parent_daughter_probability_is_equation_1():
    before_prep = make_tree("NOUN VERB PREP", [2, 0, 2])
    before_adv = make_tree("NOUN VERB ADV", [2, 0, 2])
    trees, state = [before_prep] * 3 + [before_adv], state_of([1, 0], [2, 3])
    for queue, expected in ((2, 3 / 4), (1, 1)):
        rules = learned(ParentDaughter(queue=queue, stack=2), trees)
        assert rules.probability(before_prep.sentence, state, left_arc(1)) == pytest.approx(
            expected
        )


@pytest.mark.parametrize("kind", [ParentDaughter, Subtree, FittedParentDaughter, FittedSubtree])
def test_calibrated_constraints_count_for_and_against(kind):
    tree = make_tree("VERB NOUN ADJ", [0, 1, 2])
    constraint = learned(kind(), [tree] * 30)
    too_early, ready = state_of([1, 0], [2, 3]), state_of([2, 1, 0], [3])
    assert constraint.log_odds(tree.sentence, too_early, right_arc(1)) < 0
    assert constraint.log_odds(tree.sentence, ready, right_arc(1)) > 0

    oracle = [(SHIFT, math.log(0.45)), (right_arc(1), math.log(0.55))]
    scores = dict(score(CalibratedScoring(), constraint, tree.sentence, too_early, oracle))
    assert scores[SHIFT] > scores[right_arc(1)]
    assert sum(map(math.exp, scores.values())) == pytest.approx(1)


def test_weights_go_to_the_constraint_that_helps():
    oracle, helpful, misleading = [0.0, 0.0], [1.0, 0.0], [0.0, 1.0]
    decisions = [Decision([oracle, helpful, misleading], gold=int(i % 5 == 0)) for i in range(500)]
    assert fit_weights(decisions) == [pytest.approx(math.log(4), abs=0.05), 0]


def test_contexts_that_format_1_wrote_out_are_found():
    sentence, state = make_tree("VERB ADP NOUN ADJ", []).sentence, state_of([1, 0], [3, 4])
    state = State(state.stack, (Item(3).adopt(Item(2)), Item(4)))
    rule, column = ["VERB NOUN", "NOUN ADJ - - VERB ROOT -"], str(right_arc(1).column)
    chains = {"0": ["VERB NOUN", "2", "ADJ", "ROOT", "-"], "3": ["VERB NOUN", "verb", "adp", "ADJ"]}
    contexts = [
        [n, column, *chain[:size]] for n, chain in chains.items() for size in range(len(chain) + 1)
    ]
    constraint = ParentDaughter()
    tables = {"probabilities": [rule], "effects": contexts}
    constraint.from_data(
        {
            name: {"keys": list(map("\t".join, keys)), "values": np.ones(len(keys))}
            for name, keys in tables.items()
        }
        | {"windows": [4, 3]}
    )
    assert constraint.probability(sentence, state, right_arc(1)) == 1
    assert constraint.log_odds(sentence, state, right_arc(1)) == len(contexts) / 4


def test_growing_by_stages_gives_the_tree_of_one_fit():
    random = np.random.default_rng(0)
    features = (random.random((20_000, 12)) < np.linspace(0.2, 0.5, 12)).astype("f4")
    classes = np.digitize(features @ random.random(12) + random.random(20_000), [2, 3])
    whole = DecisionTreeClassifier(criterion="entropy", min_samples_leaf=200).fit(features, classes)
    nodes, counts = grow_tree(csr_array(features), classes, 3, 200)
    found = []
    for row in features[:300]:
        node = 0
        while nodes[node][0] != LEAF:
            node = nodes[node][1 + int(row[nodes[node][0]])]
        found.append(counts[node] / counts[node].sum())
    assert np.allclose(found, whole.predict_proba(features[:300]))
