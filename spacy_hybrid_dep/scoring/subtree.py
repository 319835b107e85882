"""Subtree rules (Jaf and Ramsay 2015, section 8.2): has the daughter all its own daughters?"""

from .contexts import Contexts
from .counted import CountedConstraint

_RULE = "daughter.pos | daughter.daughters"
# Whether a subtree is finished depends most on the word that might join it next.
_CHAINS = (
    "daughter.pos | next.pos | daughter.daughters | next.lemma",
    "daughter.pos daughter.open | daughter.tag | next.pos | next.tag",
    "daughter.pos daughter.open | daughter.lemma | next.pos | next.lemma",
)
_FURTHER_CHAINS = (
    "daughter.pos | next.form | q2.pos | daughter.rightmost.pos | q3.pos",
    "daughter.pos | next.pos q2.pos | daughter.tag | q2.tag",
    "daughter.pos | daughter.leftmost.form | next.form | q2.pos",
    "daughter.pos | next.pos | q2.lemma",
    "daughter.pos | s0.pos | next.form | s0.lemma",
)


class Subtree(CountedConstraint):
    def make_contexts(self) -> Contexts:
        return Contexts(_RULE, _CHAINS)


class FittedSubtree(CountedConstraint):
    """Also looks past the next word, and at whether the top of the stack wants it more."""

    is_fitted_jointly = True

    def make_contexts(self) -> Contexts:
        return Contexts(_RULE, _CHAINS + _FURTHER_CHAINS)
