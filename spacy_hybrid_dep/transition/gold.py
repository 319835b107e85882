"""The moves that build a given tree."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from .moves import SHIFT, Move, left_arc, right_arc
from .state import ROOT, State


def gold_path(heads: Sequence[int]) -> Iterator[tuple[State, Move]]:
    """Yield each state on the way to the tree, with the move to take from it.

    `heads[i]` is the parent of word i + 1. The move is the arc with the smallest N whose daughter
    has all its own daughters, or else SHIFT. That reaches any tree: a word gains daughters only
    at the head of the queue, from where it can reach the whole stack, so no arc that is ready
    is ever left between two stacked words.
    """
    parent_of = (-1, *heads)
    daughter_count = Counter(heads)

    def choose(state: State) -> Move:
        front = state.queue[0]
        front_is_complete = len(front.daughters) == daughter_count[front.word]
        for n, item in enumerate(state.stack, 1):
            is_complete = len(item.daughters) == daughter_count[item.word]
            if is_complete and parent_of[item.word] == front.word:
                return left_arc(n)
            if front_is_complete and parent_of[front.word] == item.word:
                return right_arc(n)
        if len(state.queue) == 1 and front.word != ROOT:
            raise ValueError(f"the heads {list(heads)} do not form a tree")
        return SHIFT

    state = State.initial(len(heads))
    while not state.is_final:
        move = choose(state)
        yield state, move
        state = move.perform(state)


def find_reach(trees: Iterable[Sequence[int]]) -> int:
    """The largest N that they need."""
    return max(move.n for heads in trees for _, move in gold_path(heads))


def within_reach(heads: Sequence[int], reach: int) -> list[int]:
    """The tree, with its shortest crossing arcs lifted until no move needs an N above `reach`."""
    heads = list(heads)
    while find_reach([heads]) > reach:
        word = min(find_non_projective(heads), key=lambda word: abs(heads[word - 1] - word))
        heads[word - 1] = heads[heads[word - 1] - 1]
    return heads


def find_non_projective(heads: Sequence[int]) -> list[int]:
    """The words whose arcs pass over a word that is not under their parent."""
    under: list[set[int]] = [set() for _ in range(len(heads) + 1)]
    for word, ancestor in enumerate(heads, 1):
        while ancestor:
            under[ancestor].add(word)
            ancestor = heads[ancestor - 1]
    return [
        word
        for word, head in enumerate(heads, 1)
        if head and not under[head].issuperset(range(min(word, head) + 1, max(word, head)))
    ]
