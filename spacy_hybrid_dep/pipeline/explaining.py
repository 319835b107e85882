"""`explain`: why a token has its arc. The parse is run again, so parsing itself pays nothing."""

from dataclasses import dataclass
from itertools import takewhile
from typing import Any, overload

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

from ..scoring.explanation import Option, Reason
from ..words import DocSentence
from .stages import find_parser, list_stages, run_stage


@dataclass(frozen=True)
class Alternative:
    """What came second: a move or, with the chart engine, another head."""

    move: str | None
    head: Token | None
    token: Token | None
    rule: str | None
    probability: float

    def __str__(self) -> str:
        arc = f"{self.token} under {self.head}" if self.token is not None else ""
        named = " ".join(filter(None, (self.move, arc, self.rule and f"by {self.rule}")))
        return f"{named}, probability {self.probability:.3f}"


@dataclass(frozen=True)
class Explanation:
    token: Token
    head: Token
    label: str
    move: str | None
    """None with the chart engine, as is `oracle`."""
    oracle: float | None
    """The oracle's log-probability of the move."""
    constraints: dict[str, float]
    """What each one added, weight included."""
    grammar: float
    """What the grammar added or, with the chart engine, the rule's strength."""
    move_rule: str | None
    """The rule that licensed the move, which was made before there was a label."""
    rule: str | None
    """The rule that licenses the finished arc with its label."""
    probability: float
    """Of this choice against the others at the time."""
    runner_up: Alternative | None
    confidence: float
    """From 0 to 1: how sure the parser is of the head and the label together."""
    converted_from: str | None
    """With scheme="ud", the arc that the parser made, if another. The rest explains that one."""

    def rows(self) -> list[tuple[str, str]]:
        rows = [("converted from", self.converted_from)] if self.converted_from else []
        rows += [("move", self.move)] if self.move else []
        rows += [("oracle", f"{self.oracle:+.3f}")] if self.oracle is not None else []
        rows += [(name, f"{score:+.3f}") for name, score in self.constraints.items()]
        return [
            *rows,
            ("grammar", f"{self.grammar:+.3f}" + f" by {self.move_rule}" * bool(self.move_rule)),
            ("rule", self.rule or "none licenses this arc with this label"),
            ("probability", f"{self.probability:.3f}"),
            ("runner-up", str(self.runner_up or "none: there was no other choice")),
            ("confidence", f"{self.confidence:.3f}"),
        ]

    @property
    def heading(self) -> str:
        return f"{self.token} is {self.label}" + f" of {self.head}" * (self.head != self.token)

    def __str__(self) -> str:
        return "\n".join([self.heading, *(f"  {name:17}{value}" for name, value in self.rows())])

    def to_dict(self) -> dict[str, Any]:
        """Plain data, with each token as its index in the Doc."""
        return _to_plain(self)


@overload
def explain(nlp: Language, what: Token) -> Explanation: ...
@overload
def explain(nlp: Language, what: Span | Doc) -> list[Explanation]: ...
def explain(nlp: Language, what: Token | Span | Doc) -> Explanation | list[Explanation]:
    """Explain the arc of a token, or of each word of a span or Doc, that `nlp` has parsed."""
    if isinstance(what, Token):
        for explanation in explain(nlp, what.doc[what.i : what.i + 1]):
            return explanation
        raise ValueError(f"{what.text!r} is no word, so the parser did not choose its arc")
    span = what[:]
    doc = span.doc
    if len(doc) and not doc.has_annotation("DEP"):
        raise ValueError("the Doc is not parsed: explain what `nlp` returned")
    parser, copy = find_parser(nlp), doc.copy()
    # Only the stages that give vectors run again: the Doc's own tags are the ones to explain by.
    for stage, assigned in takewhile(lambda pair: pair[0] is not parser, list_stages(nlp)):
        if not any(name.startswith(("token.", "doc.ents", "doc.spans")) for name in assigned):
            [copy] = run_stage(stage, [copy])
    found = parser.explain(copy, range(span.start, span.end))
    return [_describe(doc, sentence, reason) for sentence, reason in found]


def _describe(doc: Doc, sentence: DocSentence, reason: Reason) -> Explanation:
    def arc(option: Option) -> tuple[Token | None, Token | None]:
        if option.word is None:
            return None, None
        head = option.head or option.word  # In spaCy the root is its own head.
        return doc[sentence.indices[head - 1]], doc[sentence.indices[option.word - 1]]

    chosen, rival = reason.chosen, reason.runner_up
    token = doc[sentence.indices[(chosen.word or 0) - 1]]
    head, label = arc(chosen)[0], reason.arc.label if reason.arc.head else "ROOT"
    return Explanation(
        converted_from=None if (head, label) == (token.head, token.dep_) else f"{label} of {head}",
        token=token,
        head=token.head,
        label=token.dep_,
        move=chosen.move,
        oracle=chosen.oracle,
        constraints=chosen.constraints,
        grammar=chosen.grammar,
        move_rule=chosen.rule if chosen.move else None,
        rule=reason.arc.rule.name if reason.arc.rule else None,
        probability=chosen.probability,
        runner_up=Alternative(rival.move, *arc(rival), rival.rule, rival.probability)
        if rival
        else None,
        confidence=reason.confidence,
    )


def _to_plain(value: Any) -> Any:
    if isinstance(value, Explanation | Alternative):
        return {name: _to_plain(inner) for name, inner in vars(value).items()}
    return value.i if isinstance(value, Token) else value
