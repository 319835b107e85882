"""The Arabic grammar. The sentences are model-written, and their tags and trees model-labelled."""

import pytest

import spacy_hybrid_dep
from spacy_hybrid_dep.cli.grammar import check_examples
from spacy_hybrid_dep.grammar.grammar import get_grammar
from spacy_hybrid_dep.grammar.source import built_in_source

from .tagged import arcs, chart

ARABIC = get_grammar(built_in_source("arabic"))
WROTE, BOY, LESSON = (
    "كتب/VERB.Perf.Act.Masc.3",
    "الولد/NOUN.Nom.Def.Sing",
    "الدرس/NOUN.Acc.Def.Sing",
)
WEATHER = "الجو/NOUN.Nom.Def.Sing"
CONSTRUCTIONS = {
    "VSO": (f"{WROTE} {BOY} {LESSON}", "0:root 1:nsubj 1:obj"),
    "SVO": (f"{BOY} {WROTE} {LESSON}", "2:nsubj 0:root 2:obj"),
    "VOS": (f"{WROTE} {LESSON} {BOY}", "0:root 1:obj 1:nsubj"),
    "OVS": (f"{LESSON} {WROTE} {BOY}", "2:obj 0:root 2:nsubj"),
    "dropped subject": (f"{WROTE} {LESSON}", "0:root 1:obj"),
    "passive": ("كتب/VERB.Pass الدرس/NOUN.Nom.Def", "0:root 1:nsubj:pass"),
    "nominal sentence": (f"{WEATHER} بارد/ADJ.Nom.Ind.Masc.Sing", "2:nsubj 0:root"),
    "kana": (f"كان/VERB {WEATHER} باردا/ADJ.Acc.Ind.Masc.Sing", "0:root 1:nsubj 1:xcomp"),
    "sister of kana": (f"صار/VERB {BOY} يكتب/VERB.Imp", "0:root 1:nsubj 1:xcomp"),
    "inna": (
        "قال/VERB إن/SCONJ الجو/NOUN.Acc.Def بارد/ADJ.Nom.Ind",
        "0:root 4:mark 4:nsubj 1:ccomp",
    ),
    "sister of inna": ("لعل/PART الجو/NOUN.Acc.Def بارد/ADJ.Nom.Ind", "3:mark 3:nsubj 0:root"),
    "idafa": ("باب/NOUN.Nom.Cons بيت/NOUN.Gen.Cons الولد/NOUN.Gen.Def", "0:root 1:nmod 2:nmod"),
    "agreement in gender": (
        "سيارة/NOUN.Gen.Cons.Sing الولد/NOUN.Gen.Def.Sing الجديدة/ADJ.Gen.Def.Fem.Sing",
        "0:root 1:nmod 1:amod",
    ),
    "plural of things": (
        "الكتب=كتاب/NOUN.Nom.Def.Plur الجديدة/ADJ.Nom.Def.Fem.Sing",
        "0:root 1:amod",
    ),
    "plural of people": (
        "كتب=كتاب/NOUN.Gen.Cons.Plur الرجال=رجل/NOUN.Gen.Def.Plur الجديدة/ADJ.Gen.Def.Fem.Sing",
        "0:root 1:nmod 1:amod",
    ),
    "broken plural": (
        "كتب=كتاب/NOUN.Gen.Cons.Plur الرجال=رجل/NOUN.Gen.Def.Plur الكبار/ADJ.Gen.Def.Masc.Plur",
        "0:root 1:nmod 2:amod",
    ),
    "demonstrative": (f"هذا/DET.Dem {BOY}", "2:det 0:root"),
    "number": ("ثلاثة/NUM.Nom.Cons كتب/NOUN.Gen.Ind.Plur", "0:root 1:nmod"),
    "preposition": (f"{WROTE} في/ADP البيت/NOUN.Gen.Def", "0:root 3:case 1:obl"),
    "compound preposition": (
        "تأخر/VERB ب/ADP سبب/NOUN.Gen.Cons المطر/NOUN.Gen.Def",
        "0:root 4:case 2:fixed 1:obl",
    ),
    "pronoun clitics": (
        f"{WROTE} ه/PRON.Acc أخو/NOUN.Nom.Cons ك/PRON.Gen",
        "0:root 1:obj 1:nsubj 3:nmod",
    ),
    "verbal noun": (
        f"سافر/VERB {BOY} الصغير/ADJ.Nom.Def.Masc.Sing من/ADP أجل/NOUN.Gen.Cons "
        "الحصول/NOUN.Gen.Def.Sing على/ADP عمل/NOUN.Gen.Ind",
        "0:root 1:nsubj 2:amod 6:case 4:fixed 1:obl 8:case 6:obl:arg",
    ),
    "accusative adverb": (f"{WROTE} {LESSON} سريعا/ADJ.Acc.Ind", "0:root 1:obj 1:obl"),
    "relative clause": (
        f"جاء/VERB {BOY} الذي/DET.Masc {WROTE}",
        "0:root 1:nsubj 4:nsubj 2:acl:relcl",
    ),
    "subordinate clause": ("يريد/VERB أن/SCONJ يكتب/VERB", "0:root 3:mark 1:ccomp"),
    "conditional": (
        "إذا/CCONJ درست/VERB ف/CCONJ س/AUX تنجح/VERB",
        "2:mark 5:advcl 5:cc 5:aux 0:root",
    ),
    "coordination": (f"{WROTE} {BOY} و/CCONJ البنت/NOUN.Nom.Def", "0:root 1:nsubj 4:cc 2:conj"),
    "opening conjunction": (f"و/CCONJ {WROTE} {BOY} ./PUNCT", "0:root 1:parataxis 2:nsubj 1:punct"),
    "negation": (f"لم/PART يكتب/VERB {BOY}", "2:advmod 0:root 2:nsubj"),
    "question": (f"هل/AUX {WROTE} {BOY} ؟/PUNCT", "2:aux 0:root 2:nsubj 2:punct"),
    "vocative": (
        "يا/PART ولد/NOUN.Nom ،/PUNCT اكتب/VERB.2",
        "2:discourse 4:vocative 2:punct 0:root",
    ),
    "wonder": ("ما/DET أجمل/ADJ السماء/NOUN.Acc.Def !/PUNCT", "2:nsubj 0:root 2:obj 2:punct"),
    "parenthetical": (
        f"{WROTE} {BOY} (/PUNCT زيد/X )/PUNCT {LESSON}",
        "0:root 1:nsubj 4:punct 2:appos 4:punct 1:obj",
    ),
}


@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_construction(name):
    words, expected = CONSTRUCTIONS[name]
    parse = chart(ARABIC, words)
    assert (arcs(parse), parse.pieces) == (expected, 1)


def test_every_rule_applies_to_its_examples():
    assert all(rule.heading.examples for rule in ARABIC.rules)
    assert list(check_examples(ARABIC, spacy_hybrid_dep.load(engine="chart"))) == []


def test_pruning_bounds_the_work_on_a_long_unit(monkeypatch):
    clause = f"و/CCONJ {WROTE} {BOY} {LESSON} في/ADP بيت/NOUN.Gen.Cons ه/PRON.Gen ،/PUNCT"

    def work(repeats):
        calls, links = [], type(ARABIC).links
        monkeypatch.setattr(ARABIC, "links", lambda *pair: calls.append(1) or links(ARABIC, *pair))
        assert len(chart(ARABIC, " ".join([clause] * repeats)).arcs) == 8 * repeats
        return len(calls)

    assert work(50) < 2.5 * work(25)  # Plain CYK would take eight times as many steps.
