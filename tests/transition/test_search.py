import random

from hypothesis import given
from hypothesis import strategies as st

from spacy_hybrid_dep.transition.gold import gold_path
from spacy_hybrid_dep.transition.moves import SHIFT, applicable, left_arc, right_arc
from spacy_hybrid_dep.transition.search import Hypothesis, advance, search

from .test_moves import state_of


def random_scorer(seed, reach):
    def score(queries):
        return [
            [(m, -random.Random(f"{seed}{state}{m}").random()) for m in applicable(state, reach)]
            for _, state in queries
        ]

    return score


@given(
    st.lists(st.integers(1, 12), max_size=4), st.integers(1, 4), st.integers(1, 4), st.integers()
)
def test_any_scores_give_one_tree_a_sentence(lengths, width, reach, seed):
    scorer = random_scorer(seed, reach)
    for length, best in zip(lengths, search(lengths, scorer, width), strict=True):
        heads = best.heads()
        assert len(heads) == length
        assert heads.count(0) == 1
        assert list(gold_path(heads))  # Raises on a cycle.
        assert search([length], scorer, width)[0].heads() == heads


def test_a_wider_agenda_escapes_a_garden_path():
    def score(queries):
        answers = []
        for _, state in queries:
            took_the_bait = any(item.word == 2 and 1 in item.daughters for item in state.queue)
            scores = {left_arc(1): -1.0, right_arc(1): -2.0, SHIFT: -3.0}
            answers.append([(m, scores[m] - 20 * took_the_bait) for m in applicable(state, 1)])
        return answers

    greedy, wide = (search([3], score, width)[0] for width in (1, 3))
    assert greedy.heads()[0] == 2
    assert wide.heads()[0] != 2
    assert wide.score > greedy.score


def test_equal_states_merge_into_the_better_one():
    start = state_of([2, 1, 0], [3, 4])
    # Word 3 adopts 1 and 2 in either order.
    near_first = Hypothesis(start).extend(left_arc(1), -1.0)
    far_first = Hypothesis(start).extend(left_arc(2), -2.0)
    answers = iter([[(left_arc(1), -1.0), (SHIFT, -9.0)], [(left_arc(1), -0.5)]])
    agenda = advance([near_first, far_first], answers, width=2)
    assert [(h.move, h.score) for h in agenda] == [(left_arc(1), -2.0), (SHIFT, -10.0)]
