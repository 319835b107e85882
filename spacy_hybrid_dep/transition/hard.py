"""Hard constraints: what a sentence's tree must and must not have."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .moves import Move
from .state import ROOT, State


class ArcDemand(NamedTuple):
    """A head or a label that is None stands for any."""

    is_required: bool
    word: int
    head: int | None
    label: str | None
    description: str

    def accepts(self, head: int, label: str) -> bool:
        # A plain label covers its subtypes: obl covers obl:arg.
        has_label = self.label is None or self.label in (label, label.partition(":")[0])
        return (self.head in (None, head) and has_label) == self.is_required


class SpanDemand(NamedTuple):
    """Exactly one of the words from `first` to `last` has its head outside them."""

    first: int
    last: int
    description: str

    def __contains__(self, word: object) -> bool:
        return word in range(self.first, self.last + 1)


Demand = ArcDemand | SpanDemand


class HardConstraints:
    def __init__(self, demands: Sequence[Demand], labels: Collection[str]) -> None:
        """`labels` are those that an arc between two words may have."""
        self.demands, self.labels = demands, labels
        self.spans = [demand for demand in demands if isinstance(demand, SpanDemand)]
        self.by_word: defaultdict[int, list[ArcDemand]] = defaultdict(list)
        for demand in demands:
            if isinstance(demand, ArcDemand):
                self.by_word[demand.word].append(demand)
        self.required_heads = {
            demand.word: demand.head
            for demand in demands
            if isinstance(demand, ArcDemand) and demand.is_required and demand.head is not None
        }

    def allows(self, head: int, word: int, label: str | None = None) -> bool:
        """With no label: is there any with which the arc is allowed?"""
        demands = self.by_word.get(word, ())
        labels = ["root"] if head == ROOT else [label] if label else self.labels
        return any(all(demand.accepts(head, name) for demand in demands) for name in labels)

    def holds_in(self, heads: Sequence[int]) -> bool:
        return all(self.allows(head, word) for word, head in enumerate(heads, 1)) and all(
            sum(heads[word - 1] not in span for word in range(span.first, span.last + 1)) == 1
            for span in self.spans
        )

    def cuts_a_span(self, first: int, last: int) -> bool:
        """Do these words take in part of a span and also something outside it?"""
        return any(
            first < span.first <= last < span.last or span.first < first <= span.last < last
            for span in self.spans
        )

    def permits(self, state: State, move: Move) -> bool:
        """False where the move plainly breaks a demand. It may still lead to a dead end."""
        front = state.queue[0].word
        if not move.n:
            # Once shifted, the word may never get back to a daughter that is waiting for it.
            return not any(
                self.required_heads.get(item.word) == front and not self._awaits(state, item.word)
                for item in state.stack
            )
        parent, daughter = (item.word for item in move.arc(state))
        if not self.allows(parent, daughter) or self._awaits(state, daughter):
            return False
        # The one word whose head is outside a span is the last of the span to go.
        return not any(
            item.word != daughter and item.word in span
            for span in self.spans
            if daughter in span and parent not in span
            for item in state.stack + state.queue
        )

    def _awaits(self, state: State, word: int) -> bool:
        return any(self.required_heads.get(i.word) == word for i in state.stack + state.queue)
