import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_hybrid_dep.transition.gold import (
    find_non_projective,
    find_reach,
    gold_path,
    within_reach,
)
from spacy_hybrid_dep.transition.moves import SHIFT, applicable, left_arc, right_arc
from spacy_hybrid_dep.transition.search import Hypothesis
from spacy_hybrid_dep.transition.state import Item, State

from ..helpers import trees

# Jaf and Ramsay (2015), Figure 3: each move, and the queue and the stack after it.
FIGURE_3_HEADS = [5, 1, 0, 5, 3, 3, 6, 0]
FIGURE_3 = [
    ("SHIFT", [1, 2, 3, 4, 5, 6, 7, 8], [0]),
    ("SHIFT", [2, 3, 4, 5, 6, 7, 8], [1, 0]),
    ("RIGHT-ARC(1)", [1, 3, 4, 5, 6, 7, 8], [0]),
    ("SHIFT", [3, 4, 5, 6, 7, 8], [1, 0]),
    ("SHIFT", [4, 5, 6, 7, 8], [3, 1, 0]),
    ("SHIFT", [5, 6, 7, 8], [4, 3, 1, 0]),
    ("LEFT-ARC(1)", [5, 6, 7, 8], [3, 1, 0]),
    ("LEFT-ARC(2)", [5, 6, 7, 8], [3, 0]),
    ("RIGHT-ARC(1)", [3, 6, 7, 8], [0]),
    ("SHIFT", [6, 7, 8], [3, 0]),
    ("SHIFT", [7, 8], [6, 3, 0]),
    ("RIGHT-ARC(1)", [6, 8], [3, 0]),
    ("RIGHT-ARC(1)", [3, 8], [0]),
    ("RIGHT-ARC(1)", [0, 8], []),
    ("SHIFT", [8], [0]),
    ("RIGHT-ARC(1)", [0], []),
    ("SHIFT", [], [0]),
]


def words(items):
    return [item.word for item in items]


def state_of(stack, queue):
    return State(tuple(map(Item, stack)), tuple(map(Item, queue)))


def test_figure_3_move_by_move():
    steps = [(move, move.perform(state)) for state, move in gold_path(FIGURE_3_HEADS)]
    assert [(str(move), words(s.queue), words(s.stack)) for move, s in steps] == FIGURE_3


def test_right_arc_rolls_the_stack_back():
    after = right_arc(2).perform(state_of([2, 1], [3, 4]))
    assert after == State((), (Item(1).adopt(Item(3)), Item(2), Item(4)))


@given(trees())
def test_gold_moves_rebuild_any_tree(heads):
    hypothesis = Hypothesis(State.initial(len(heads)))
    for state, move in gold_path(heads):
        assert move in applicable(state, reach=len(heads))
        hypothesis = hypothesis.extend(move, 0.0)
    assert hypothesis.state.is_final
    assert hypothesis.heads() == heads


def test_a_cycle_has_no_gold_moves():
    with pytest.raises(ValueError, match="do not form a tree"):
        list(gold_path([2, 1, 0]))


def test_applicable_moves_spare_root_and_respect_the_reach():
    assert applicable(state_of([0], [1, 2]), 3) == (SHIFT,)
    assert applicable(state_of([0], [1]), 3) == (right_arc(1),)
    assert applicable(state_of([2, 1, 0], [3]), 1) == (left_arc(1), right_arc(1))


def test_columns_number_the_moves_in_order():
    moves = applicable(state_of([2, 1, 0], [3, 4]), 5)
    assert [move.column for move in moves] == [0, 1, 2, 3, 4]


@given(trees())
def test_only_crossing_arcs_need_a_longer_reach(heads):
    assert (find_reach([heads]) > 1) == bool(find_non_projective(heads))


@given(trees(), st.integers(1, 3))
def test_lifting_brings_any_tree_within_reach(heads, reach):
    lifted = within_reach(heads, reach)
    assert find_reach([lifted]) <= reach
    assert (lifted == heads) == (find_reach([heads]) <= reach)
