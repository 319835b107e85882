"""Subtree rules (Jaf and Ramsay 2015, section 8.2): has the daughter all its own daughters?"""

from collections.abc import Sequence

from ..transition.moves import Move
from ..transition.state import Item, State
from .counted import Chain, CountedConstraint
from .sentence import ROOT_WORD, Sentence


class Subtree(CountedConstraint):
    def rule(self, sentence: Sentence, state: State, move: Move) -> tuple[str, str]:
        _, item = move.arc(state)
        return sentence.words[item.word].pos, _daughter_tags(sentence, item)

    def chains(self, sentence: Sentence, state: State, move: Move) -> Sequence[Chain]:
        _, item = move.arc(state)
        word = sentence.words[item.word]
        # Whether a subtree is finished depends most on the word that might join it next.
        following = sentence.words[state.queue[1].word] if len(state.queue) > 1 else ROOT_WORD
        daughters = _daughter_tags(sentence, item)
        is_open = str(not item.daughters or item.daughters[-1] < item.word)
        return (
            (word.pos, following.pos, daughters, following.lemma),
            (f"{word.pos} {is_open}", word.tag, following.pos, following.tag),
            (f"{word.pos} {is_open}", word.lemma, following.pos, following.lemma),
        )


def _daughter_tags(sentence: Sentence, item: Item) -> str:
    return " ".join([sentence.words[daughter].pos for daughter in item.daughters])
