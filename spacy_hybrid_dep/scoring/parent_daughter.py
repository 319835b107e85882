"""Parent-daughter rules with local context (Jaf and Ramsay 2015, section 8.1)."""

from collections.abc import Sequence
from typing import Any

from ..transition.moves import Move
from ..transition.state import State
from .counted import Chain, CountedConstraint
from .sentence import NOTHING, Sentence, distance_class


class ParentDaughter(CountedConstraint):
    """queue, stack: how many items of each make the context. The defaults are the paper's best."""

    def __init__(self, *, queue: int = 4, stack: int = 3) -> None:
        if min(queue, stack) < 1:
            raise ValueError(f"the windows must be 1 or more, not queue={queue}, stack={stack}")
        super().__init__()
        self.queue, self.stack = queue, stack

    def rule(self, sentence: Sentence, state: State, move: Move) -> tuple[str, str]:
        parent, daughter = (sentence.words[item.word] for item in move.arc(state))
        queue = sentence.pos_window(state.queue, self.queue)
        stack = sentence.pos_window(state.stack, self.stack)
        return f"{parent.pos} {daughter.pos}", " ".join(queue + stack)

    def chains(self, sentence: Sentence, state: State, move: Move) -> Sequence[Chain]:
        above, below = move.arc(state)
        parent, daughter = sentence.words[above.word], sentence.words[below.word]
        pair = f"{parent.pos} {daughter.pos}"
        queue = sentence.pos_window(state.queue, self.queue)[1:]
        stack = sentence.pos_window(state.stack, self.stack)[1:]
        nearest_first = [*queue[:1], *stack[:1], *queue[1:], *stack[1:]]
        distance = str(distance_class(abs(above.word - below.word)))
        marker = sentence.words[below.daughters[0]].form if below.daughters else NOTHING
        return (
            (pair, distance, *nearest_first),
            (pair, f"{parent.case} {daughter.case}", daughter.tag, parent.tag, *queue[:1]),
            (pair, daughter.lemma, *queue[:1], parent.lemma),
            (pair, parent.lemma, marker, *queue[:1]),
        )

    def to_data(self) -> dict[str, Any]:
        return super().to_data() | {"windows": [self.queue, self.stack]}

    def from_data(self, data: dict[str, Any]) -> None:
        super().from_data(data)
        self.queue, self.stack = data["windows"]
