import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_hybrid_dep import (
    ConstraintError,
    clear_constraints,
    explain,
    forbid,
    keep_together,
    require,
)
from spacy_hybrid_dep.transition.gold import gold_path
from spacy_hybrid_dep.transition.hard import ArcDemand, HardConstraints, SpanDemand
from spacy_hybrid_dep.transition.repair import repair

from ..helpers import annotation, assert_one_tree_a_sentence, make_nlp, trees

TEXT = "وقال الوزير إن الحكومة ستبني مدارسها في القرى."
LENGTH = 12
LABELS = ["nsubj", "obj", "obl", "nmod", "punct"]


def outside_heads(span):
    return sum(token.head == token or token.head not in span for token in span)


def test_one_arc_is_steered_and_the_rest_stays(engine_nlp):
    doc = engine_nlp("رأى الرجل الولد في الحديقة.")
    before = annotation(doc)
    other = doc[2] if doc[4].head.i != 2 else doc[0]
    require(doc[4], head=other)
    steered = engine_nlp(doc)
    assert [t.head.i for t in steered] == [other.i if t.i == 4 else t.head.i for t in doc]
    assert explain(engine_nlp, steered[4]).head.i == other.i
    clear_constraints(steered)
    assert annotation(engine_nlp(steered)) == before


def test_constraints_set_before_clitics_are_split(nlp):
    doc = nlp.make_doc("وصل الوفد وبسيارته. هنا")
    require(doc[2], head=doc[4], label="dislocated")
    doc = nlp(doc)
    assert [(t.text, t.head.text) for t in doc if t.dep_ == "dislocated"] == [("سيارت", "هنا")]


def test_entities_stay_whole():
    nlp = make_nlp(keep_entities=True)
    ruler = nlp.add_pipe("entity_ruler", first=True)
    ruler.add_patterns([{"label": "ODD", "pattern": "الوزير الكتاب"}])
    [entity] = nlp("قرأ الوزير الكتاب الجديد.").ents
    assert outside_heads(entity) == 1


@pytest.mark.parametrize("kind", ["nlp", "chart_nlp", "ud_nlp"])
@settings(max_examples=60)
@given(data=st.data())
def test_constraints_that_some_tree_obeys_are_always_obeyed(request, kind, data):
    nlp = request.getfixturevalue(kind)
    doc = nlp(TEXT)
    assert len(doc) == LENGTH
    witness = [head - 1 if head else i for i, head in enumerate(data.draw(trees(LENGTH, LENGTH)))]
    words, checks = st.integers(0, LENGTH - 1), []
    for i in data.draw(st.lists(words, max_size=6, unique=True)):
        label = "ROOT" if witness[i] == i else data.draw(st.sampled_from(LABELS))
        other = data.draw(words.filter(lambda n, i=i: n != witness[i]))
        wish, settings, check = data.draw(
            st.sampled_from(
                [
                    (require, {"head": doc[witness[i]]}, lambda t, h=witness[i]: t.head.i == h),
                    (require, {"label": label}, lambda t, n=label: t.dep_.split(":")[0] == n),
                    (forbid, {"head": doc[other]}, lambda t, h=other: t.head.i != h),
                    (forbid, {"label": doc[i].dep_}, lambda t, n=doc[i].dep_: t.dep_ != n),
                ]
            )
        )
        if not (wish is forbid and settings.get("label") == label == "ROOT"):
            wish(doc[i], **settings)
            checks.append((i, check))
    whole = [
        (a, b)
        for a, b in itertools.combinations(range(LENGTH + 1), 2)
        if sum(witness[i] == i or not a <= witness[i] < b for i in range(a, b)) == 1 < b - a
    ]
    spans = data.draw(st.lists(st.sampled_from(whole), max_size=2))
    for start, end in spans:
        keep_together(doc[start:end])

    doc = nlp(doc)
    assert_one_tree_a_sentence(doc)
    assert all(check(doc[i]) for i, check in checks)
    assert all(outside_heads(doc[start:end]) == 1 for start, end in spans)


def is_tree(heads):
    try:
        return heads.count(0) == 1 and bool(list(gold_path(heads)))
    except ValueError:
        return False


ALL_TREES = [heads for heads in itertools.product(range(5), repeat=4) if is_tree(heads)]
WORDS = st.integers(1, 4)
DEMANDS = st.builds(ArcDemand, st.booleans(), WORDS, st.integers(0, 4), st.none(), st.just("arc"))
SPANS = st.sampled_from(
    [SpanDemand(a, b, "span") for a, b in itertools.combinations(range(1, 5), 2)]
)


@settings(max_examples=300)
@given(st.lists(DEMANDS | SPANS, max_size=7), st.sampled_from(ALL_TREES))
def test_only_what_no_tree_obeys_is_refused(demands, heads):
    hard = HardConstraints(demands, ["dep"])
    if obeying := [tree for tree in ALL_TREES if hard.holds_in(tree)]:
        assert tuple(repair(hard, heads)) in obeying
    else:
        with pytest.raises(ConstraintError):
            repair(hard, heads)


def test_a_contradiction_names_its_constraints_and_no_others(engine_nlp):
    doc = engine_nlp("زار الوزير مدينة كبيرة")
    require(doc[1], head=doc[2])
    forbid(doc[3], label="obj")
    require(doc[2], head=doc[1])
    with pytest.raises(ConstraintError) as error:
        engine_nlp(doc)
    assert str(error.value).endswith(
        "require 'الوزير' (character 4) under 'مدينة' (character 11); "
        "require 'مدينة' (character 11) under 'الوزير' (character 4)"
    )


def test_constraints_that_make_no_sense(nlp):
    doc = nlp("وصل الوفد. غادر الوزير.")
    require(doc[1], label="nsbj")
    with pytest.raises(ConstraintError, match="did you mean 'nsubj'"):
        nlp(doc)
    clear_constraints(doc)
    require(doc[1], head=doc[3])
    with pytest.raises(ConstraintError, match="different sentences"):
        nlp(doc)
