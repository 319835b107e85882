import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_hybrid_dep import GrammarError
from spacy_hybrid_dep.grammar.chart import parse_by_chart
from spacy_hybrid_dep.grammar.fitting import GoldTree, count_chances, rewrite
from spacy_hybrid_dep.grammar.tree_reader import read_tree

from .tagged import arcs, chart, grammar_of, reading

TOY = """
version 1
type NP, S
attribute inverted, embedded
class Thing = NOUN | PRON
word if Thing set type = NP

rule subject priority 90 decay 0.5
    match verb:VERB <> noun:Thing
    if noun.Case = Nom and not verb has nsubj and agree(verb, noun, Gender)
    main verb
    link verb -nsubj-> noun
    mark subject(verb, noun)
    set type = S
    set inverted when noun before verb

rule relative
    match noun:Thing comma:","? who:"who that" verb:VERB
    if not noun.embedded
    link noun -acl:relcl-> verb
    link verb -nsubj-> who
    link verb -punct-> comma
    mark action(noun, verb)
    set embedded, Number = verb.Number

rule aside
    match clause:S word:INTJ
    if word.isolated or clause.inverted
    link clause -discourse-> word

rule comma
    match clause:S sign:PUNCT
    link clause -punct-> sign
"""


@pytest.fixture(scope="module")
def toy():
    return grammar_of(TOY)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("ran/VERB he/PRON.Nom", "0:root 1:nsubj"),
        ("he/PRON.Nom ran/VERB", "2:nsubj 0:root"),
        ("man/NOUN who/X ran/VERB", "0:root 3:nsubj 1:acl:relcl"),
        ("man/NOUN ,/PUNCT that/X ran/VERB", "0:root 4:punct 4:nsubj 1:acl:relcl"),
        ("ran/VERB he/PRON.Nom ,/PUNCT oh/INTJ", "0:root 1:nsubj 1:punct 1:discourse"),
        ("he/PRON.Nom ran/VERB oh/INTJ", "2:nsubj 0:root 2:discourse"),
    ],
)
def test_what_the_rules_cover(toy, words, expected):
    parse = chart(toy, words)
    assert (arcs(parse), parse.pieces) == (expected, 1)


@pytest.mark.parametrize(
    "words",
    [
        "ran/VERB him/PRON.Acc",
        "ran/VERB.Masc she/PRON.Nom.Fem",
        "he/PRON.Nom ran/VERB he/PRON.Nom",
        "who/X ran/VERB",
        "man/NOUN who/X ran/VERB who/X ran/VERB",
        "ran/VERB he/PRON.Nom oh/INTJ",
    ],
    ids=["case", "agreement", "has", "half a template", "attribute", "isolation"],
)
def test_what_they_do_not_is_joined_and_said(toy, words):
    parse = chart(toy, words)
    assert parse.pieces > 1
    assert parse.heads.count(0) == 1


def test_both_engines_give_the_same_phrases_and_marks(toy):
    words = "man/NOUN.Nom who/X ran/VERB fell/VERB"
    parse = chart(toy, words)
    assert parse.phrases == [(1, 4, "S"), (1, 3, "NP")]
    assert parse.marks == [("action", 1, 3), ("subject", 4, 1)]
    labels = [{"dep": 0.0, arc.label: -0.1} for arc in parse.arcs]
    read = read_tree(
        toy, toy.read_tagged(list(map(reading, words.split()))), parse.heads, labels, 1
    )
    assert (read.arcs[:3], read.phrases, read.marks) == (parse.arcs[:3], parse.phrases, parse.marks)


def test_a_phrase_and_its_head_have_their_own_features():
    rules = TOY + 'rule test match a:NP b:"x" if {}.Number = Plur link a -case-> b'
    words = "man/NOUN.Sing who/X ran/VERB.Plur x/X"
    assert chart(grammar_of(rules.format("a")), words).pieces == 1
    assert chart(grammar_of(rules.format("a.head")), words).pieces == 2


@pytest.mark.parametrize(("left", "expected"), [(70, "0:root 1:nmod"), (30, "2:nmod 0:root")])
def test_the_higher_priority_wins(left, expected):
    rules = f"rule l priority {left} match a:X b:X link a -nmod-> b\n"
    rules += "rule r match a:X b:X link b -nmod-> a"
    assert arcs(chart(grammar_of(rules), "a/X b/X")) == expected


def test_the_chart_chooses_among_readings(toy):
    words = [
        [(reading("he/PRON.Nom"), 0.0)],
        [(reading("runs/NOUN"), 0.0), (reading("runs/VERB"), -2)],
    ]
    assert parse_by_chart(toy, words, None).readings == [0, 1]


def test_a_file_extends_ours():
    words = "كتب/VERB.Act الولد/NOUN.Nom.Def"
    changed = "extends arabic\nrule subject_after_verb match v:VERB n:NOUN link v -obj-> n"
    assert arcs(chart(grammar_of(changed), words)) == "0:root 1:obj"
    assert chart(grammar_of("extends arabic remove subject_after_verb"), words).pieces == 2

    words = "ذاك/INTJ الولد/NOUN.Def"
    assert chart(grammar_of("extends arabic"), words).pieces == 2
    added = grammar_of('extends arabic class Demonstrative += it.form in "ذاك"')
    assert arcs(chart(added, words)) == "2:det 0:root"


def test_fitting_rewrites_only_the_numbers():
    text = "# mine\nrule r priority 50 match a:NOUN b:ADJ link a -amod-> b  # why\n"
    words = [reading("a/NOUN"), reading("b/ADJ")]
    trees = [GoldTree(words, [0, 1], ["root", "amod"])] * 80
    trees += [GoldTree(words, [2, 0], ["nsubj", "root"])] * 20
    grammar = grammar_of(text)
    fitted = rewrite(grammar, count_chances(grammar, trees))
    assert fitted == text.replace("r priority 50", "r  priority 79.9  decay 1")


RULE = "rule r\n  match a:NOUN b:ADJ\n  {}\n  link a -amod-> b"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            RULE.format("if a.Gendr = Fem"),
            "line 3, column 8: unknown feature 'Gendr': did you mean 'Gender'",
        ),
        (
            RULE.format("if a.Case = Genitive"),
            "line 3, column 15: unknown value of Case 'Genitive'",
        ),
        (RULE.format("if c.Case = Gen"), "line 3, column 6: unknown phrase 'c'"),
        (RULE.format("if a has nsbj"), "line 3, column 12: unknown label 'nsbj'"),
        (RULE.format("if a.embedded"), "line 3, column 8: unknown attribute 'embedded'"),
        (RULE.format("if a is Thing"), "line 3, column 11: unknown class 'Thing'"),
        (RULE.format("if a.Case ="), "line 4, column 8: expected"),
        (RULE.format("if a.form = b"), "line 3, column 8: write form in"),
        (RULE.format("main b"), "line 3, column 8: the links make 'a' the main phrase"),
        (RULE.format("link b -amod-> a"), "line 4, column 18: the links go round in a circle"),
        (RULE.format('if a.form in "x'), "line 3, column 16: this quote is never closed"),
        (RULE.format("") + " mark owner(a, b)", "line 4, column 25: unknown role 'owner'"),
        ("rule r match a:X link a -dep-> a", "line 1, column 8: a template has from 2"),
        ("rule r match a:X b:X c:X link a -dep-> b", "line 1, column 26: no link joins 'c'"),
        ("rule r match a:X b:X c:X link b -dep-> a link a -dep-> c", "column 8: .* would cross"),
        ("rule r priority 200 match a:X b:X link a -dep-> b", "line 1, column 17: the priority"),
        ("class A = B\nclass B = A", "line 2, column 11: the class 'A' is defined by itself"),
        ("class A = " + "not " * 5000 + "X", "nested more than 40 deep"),
        ("version 2", "line 1, column 9: version 2 is newer"),
        ("extends hebrew", "line 1, column 9: unknown grammar"),
    ],
    ids=lambda value: value[-30:],
)
def test_mistakes_are_placed(text, message):
    with pytest.raises(GrammarError, match=rf"^test\.rules, .*{message}"):
        grammar_of(text)


def test_classes_cannot_blow_up():
    classes = [f"class C{n} = C{n + 1} or C{n + 1}" for n in range(15)]
    with pytest.raises(GrammarError, match="more than 5000 tests"):
        grammar_of("\n".join([*classes, "class C15 = X"]))


PIECES = TOY.split()
EDITS = st.tuples(
    st.integers(0, len(PIECES)), st.integers(0, 2), st.sampled_from(PIECES) | st.text(max_size=3)
)


@settings(max_examples=400)
@given(st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_grammar_is_refused_or_parses(edits):
    pieces = list(PIECES)
    for place, dropped, added in edits:
        pieces[place : place + dropped] = [added]
    with contextlib.suppress(GrammarError):
        parse = chart(grammar_of(" ".join(pieces)), "man/NOUN.Nom ,/PUNCT who/X ran/VERB fell/VERB")
        assert parse.heads.count(0) == 1
