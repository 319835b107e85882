"""Why a parse has each of its arcs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..grammar.grammar import Grammar
from ..grammar.parse import Arc, Parse
from ..neural.network import predicting
from ..transition.hard import ArcDemand, HardConstraints
from ..transition.moves import Move
from ..transition.repair import ConstraintError
from ..transition.state import State
from .chart_engine import parse_with_chart
from .hybrid import Route, Trace
from .schemes import normalise
from .sentence import Sentence

_UNSCORED = -30.0


class Option(NamedTuple):
    """A move or, for the chart parser, an arc. Words count from 1."""

    move: str | None
    head: int | None
    word: int | None
    oracle: float | None
    constraints: dict[str, float]
    grammar: float
    rule: str | None
    probability: float


class Reason(NamedTuple):
    arc: Arc
    chosen: Option
    runner_up: Option | None
    confidence: float


def explain_trace(trace: Trace) -> list[Reason]:
    """A reason for each word."""
    route, steps = trace.route, list(trace.route.steps)
    with predicting():
        answers = route.scores.ask_oracle([(route.sentence, state) for state, _ in steps])
    arcs = trace.parse.arcs
    support = [1.0] * (len(arcs) + 1)
    decided: dict[int, tuple[Option, Option | None]] = {}
    first_of = _first_words(trace.parse)
    for (state, move), answer in zip(steps, answers, strict=True):
        options = _options(route, state, move, dict(answer))
        chosen = options.pop(move)
        # An arc is only as sure as all the choices that could have given its word another head.
        concerned = {state.queue[0].word, *([chosen.word] if chosen.word else [])}
        concerned.update(item.word for item in state.stack[:1])
        if len(state.queue) > 1:
            concerned.update(first_of[state.queue[1].word])
        for word in concerned:
            support[word] = min(support[word], chosen.probability)
        if chosen.word:
            rival = max(options.values(), key=lambda option: option.probability, default=None)
            decided[chosen.word] = chosen, rival
    reasons = []
    for word, (arc, labels) in enumerate(zip(arcs, trace.label_scores, strict=True), 1):
        chosen, rival = decided[word]
        reasons.append(Reason(arc, chosen, rival, support[word] * math.exp(labels[arc.label])))
    return reasons


def _first_words(parse: Parse) -> list[list[int]]:
    """For each word, those words whose phrases begin with it."""
    heads = (0, *parse.heads)
    first = list(range(len(heads)))
    for word in range(1, len(heads)):
        ancestor = heads[word]
        while ancestor and first[ancestor] > word:
            first[ancestor], ancestor = word, heads[ancestor]
    begun: list[list[int]] = [[] for _ in heads]
    for word, start in enumerate(first):
        begun[start].append(word)
    return begun


def _options(
    route: Route, state: State, taken: Move, oracle: dict[Move, float]
) -> dict[Move, Option]:
    scores, i = route.scores, route.sentence
    oracle = dict(zip(oracle, normalise(list(oracle.values())), strict=True))
    allowed = [move for move, _ in scores.permitted(i, state, list(oracle.items()))]
    # A tree that was repaired to obey hard constraints may take a move that the search would not.
    moves = allowed if taken in allowed else [taken]
    licences, grammar = scores.licences(i, state, moves), scores.grammar_parts(i, state, moves)
    parts = [scores.constraint_parts(i, state, move) for move in moves]
    totals = [
        oracle.get(move, _UNSCORED) + sum(part.values()) + bonus
        for move, part, bonus in zip(moves, parts, grammar, strict=True)
    ]
    options = {}
    for move, part, bonus, total in zip(moves, parts, grammar, normalise(totals), strict=True):
        head, word = (item.word for item in move.arc(state)) if move.n else (None, None)
        rule = licences[move][0].name if move in licences else None
        options[move] = Option(
            str(move), head, word, oracle.get(move), part, bonus, rule, math.exp(total)
        )
    return options


def explain_chart(
    grammar: Grammar, sentence: Sentence, parse: Parse, words: Sequence[int]
) -> Iterator[Reason]:
    """The runner-up is the word's arc in the best parse that gives it another head."""
    hard = sentence.hard or HardConstraints([], grammar.labels)
    for word in words:
        arc = parse.arcs[word - 1]
        ban = ArcDemand(False, word, arc.head, None, "another head")
        banned = HardConstraints([*hard.demands, ban], hard.labels)
        try:
            other = parse_with_chart(grammar, replace(sentence, hard=banned))
        except ConstraintError:
            yield Reason(arc, _arc_option(parse, word, 1.0), None, 1.0)
            continue
        own, rival = map(math.exp, normalise([parse.score, other.score]))
        yield Reason(arc, _arc_option(parse, word, own), _arc_option(other, word, rival), own)


def _arc_option(parse: Parse, word: int, probability: float) -> Option:
    head, _, rule = parse.arcs[word - 1]
    strength = rule.strength(abs(head - word) if head else 1) if rule else 0.0
    return Option(None, head, word, None, {}, strength, rule.name if rule else None, probability)
