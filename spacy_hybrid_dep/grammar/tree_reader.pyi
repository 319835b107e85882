from collections.abc import Sequence

from .matching import Matcher, Phrase
from .parse import Parse

def read_tree(
    grammar: Matcher,
    words: Sequence[Phrase],
    heads: Sequence[int],
    label_scores: Sequence[dict[str, float]],
    weight: float,
) -> Parse:
    """The derivation with the best sum of label scores, plus `weight` for each licensed arc.

    `label_scores` has the labels that each word may take, best first.
    """

def label_margin(weight: float) -> float:
    """A label that is further than this behind the best one is not tried."""
