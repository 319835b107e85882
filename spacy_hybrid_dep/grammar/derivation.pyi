from .matching import Link, Phrase
from .parse import Parse

class Edge:
    """A word, or two edges joined by one arc. Words count from 1, and ROOT is 0."""

    score: float
    phrase: Phrase
    head: int
    def __init__(
        self,
        score: float,
        phrase: Phrase,
        head: int,
        left: Edge | None = None,
        right: Edge | None = None,
        label: str = "",
        link: Link | None = None,
        reading: int = 0,
    ) -> None:
        """`link` is None if no rule licenses the arc. `reading` is which of a word's."""

def unfold(top: Edge) -> Parse:
    """Read a parse off the edge that joins ROOT to the sentence."""

def keep_best(edges: list[Edge], count: int) -> list[Edge]:
    """The best few, of which no two look the same to a rule.

    Unfinished templates are counted apart: they may come to nothing, and so crowd nothing out.
    """

def tidiness(head_is_left: bool, rank: int) -> float:
    """Breaks ties so that a head takes what follows it first: (في (بيت الولد))."""
