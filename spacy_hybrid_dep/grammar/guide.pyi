from collections.abc import Sequence

from ..transition.moves import Move
from ..transition.state import State
from .matching import Matcher, Phrase, Rule

class Guide:
    """For one sentence.

    A rule licenses an arc move if it joins the two phrases. It licenses SHIFT if it joins the
    head of the queue to what comes next, for then there is a reason to wait.
    """

    def __init__(self, grammar: Matcher, words: Sequence[Phrase]) -> None: ...
    def licences(self, state: State, moves: Sequence[Move]) -> dict[Move, tuple[Rule, float]]:
        """For each licensed move, its best rule, and a score above 0 and at most 1."""
