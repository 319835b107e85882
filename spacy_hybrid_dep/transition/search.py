"""The agenda search over scored states."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, Optional

from .moves import Move
from .state import State

ScoredMoves = Sequence[tuple[Move, float]]
Query = tuple[int, State]
"""A sentence's place in the batch, and a state of that sentence."""
MoveScorer = Callable[[Sequence[Query]], Sequence[ScoredMoves]]
"""Gives, for each state, at least one applicable move with its score."""


class Hypothesis(NamedTuple):
    """A state, its total score, and the way to it."""

    state: State
    score: float = 0.0
    previous: Optional["Hypothesis"] = None
    move: Move | None = None

    def extend(self, move: Move, score: float) -> "Hypothesis":
        return Hypothesis(move.perform(self.state), self.score + score, self, move)

    def steps(self) -> Iterator[tuple[State, Move]]:
        """Each state on the way here, with the move taken from it."""
        backwards = []
        step = self
        while step.previous is not None and step.move is not None:
            backwards.append((step.previous.state, step.move))
            step = step.previous
        yield from reversed(backwards)

    def heads(self) -> list[int]:
        """The parent of each word, once the state is final."""
        arcs = (move.arc(state) for state, move in self.steps() if move.n)
        parent_of = {daughter.word: parent.word for parent, daughter in arcs}
        return [parent_of[word] for word in range(1, len(parent_of) + 1)]


def search(lengths: Sequence[int], scorer: MoveScorer, width: int) -> list[Hypothesis]:
    """Find the best parse of each sentence, keeping `width` states on its agenda.

    All states on an agenda advance together, so that their scores are sums of equally many
    moves; and so do all agendas, so that the scorer sees large batches.
    """
    agendas = [[Hypothesis(State.initial(length))] for length in lengths]
    unfinished = list(range(len(agendas)))
    while unfinished:
        queries = [(i, h.state) for i in unfinished for h in agendas[i] if not h.state.is_final]
        answers = iter(scorer(queries))
        for i in unfinished:
            agendas[i] = advance(agendas[i], answers, width)
        unfinished = [i for i in unfinished if not agendas[i][0].state.is_final]
    return [agenda[0] for agenda in agendas]


def advance(
    agenda: Iterable[Hypothesis], answers: Iterator[ScoredMoves], width: int
) -> list[Hypothesis]:
    """The next agenda, best first. Takes one answer for each state that is not final."""
    options: list[tuple[Hypothesis, Move | None, float]] = []
    for hypothesis in agenda:
        if hypothesis.state.is_final:
            options.append((hypothesis, None, 0.0))
        else:
            options.extend((hypothesis, move, score) for move, score in next(answers))
    options.sort(key=lambda option: -(option[0].score + option[2]))
    kept: list[Hypothesis] = []
    for hypothesis, move, score in options:
        successor = hypothesis if move is None else hypothesis.extend(move, score)
        # Equal states merge: the first way to one is the best.
        if all(successor.state != other.state for other in kept):
            kept.append(successor)
            if len(kept) == width:
                break
    return kept
