from itertools import islice

import pytest
import spacy
from spacy.tokens import DocBin
from spacy.training import Example
from thinc.api import Adam, fix_random_seed

import spacy_hybrid_dep
from spacy_hybrid_dep import ModelError
from spacy_hybrid_dep.corpus.reader import create_mixed_reader, create_treebank_reader

from ..helpers import TINY, annotation, assert_one_tree_a_sentence, shared, train


def part(name, **settings):
    return {"@misc": f"spacy_hybrid_dep.{name}.v1", **settings}


def fit(nlp, examples, steps):
    fix_random_seed(0)
    nlp.initialize(lambda: examples)
    optimizer = Adam(0.005)
    for _ in range(steps):
        nlp.update(examples, sgd=optimizer)


@pytest.mark.parametrize("oracle", [part("NeuralOracle"), part("TreeOracle", min_leaf=1)], ids=str)
@pytest.mark.parametrize(
    "others",
    [
        {"labeller": part("NeuralLabeller"), "scoring": part("CalibratedScoring"), "width": 3},
        {"labeller": part("PatternLabeller"), "scoring": part("LiteralScoring")},
        {"labeller": part("PatternLabeller"), "constraints": {"subtree": None}},
    ],
    ids=["calibrated", "literal", "one constraint"],
)
def test_every_kind_of_parser_overfits_and_round_trips(tmp_path, oracle, others):
    nlp = spacy.blank("xx")
    if "min_leaf" in oracle:
        oracle = oracle | {"smoothing": 0.1}
    nlp.add_pipe("hybrid_parser", config={"oracle": oracle, **others})
    examples = list(create_treebank_reader(TINY, "tags")(nlp))
    fit(nlp, examples, steps=40)
    scores = nlp.evaluate(examples)
    assert scores["dep_uas"] == 1  # One of the trees is not projective.
    assert scores["dep_las"] > 0.95

    nlp.to_disk(tmp_path)
    rebuilt = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    for copy in (spacy.load(tmp_path), rebuilt):
        for example in examples:
            expected = annotation(nlp(example.predicted.copy()))
            assert annotation(copy(example.predicted.to_bytes())) == expected


SMALL = {"components.tok2vec.model.width": 64, "components.tok2vec.model.rows": 2000}


@pytest.mark.parametrize(
    "encoder",
    [
        SMALL,
        {
            "components.tok2vec.model": {
                "@architectures": "spacy.HashEmbedCNN.v2",
                "pretrained_vectors": None,
                "width": 64,
                "depth": 2,
                "embed_size": 500,
                "window_size": 1,
                "maxout_pieces": 2,
                "subword_features": True,
            }
        },
    ],
    ids=["ours", "another tok2vec"],
)
def test_the_default_config_learns_every_stage(tmp_path, encoder):
    overrides = {
        "training.max_steps": 150,
        "training.optimizer.learn_rate.warmup_steps": 5,
        "training.optimizer.learn_rate.initial_rate": 0.01,
        "components.camel_segmenter.rows": 2000,
    }
    model = train("default", TINY, tmp_path, overrides | encoder)
    nlp = spacy.blank("ar")
    nlp.add_pipe("hybrid_dep", config={"model": str(model)})
    scores = nlp.evaluate(create_treebank_reader(TINY, "text")(nlp))
    for name in ("token_f", "sents_f", "tag_acc", "lemma_acc", "dep_las"):
        assert scores[name] > 0.95, name


def test_partial_and_misaligned_annotation_is_masked():
    nlp = spacy.blank("ar")
    nlp.add_pipe("camel_morphologizer")
    nlp.add_pipe("hybrid_parser")
    examples = list(create_treebank_reader(TINY, "text")(nlp))  # With clitics left on.
    examples.append(Example.from_dict(nlp.make_doc("جاء زيد"), {"heads": [0, None]}))
    examples.append(Example.from_dict(nlp.make_doc(""), {}))
    fit(nlp, examples, steps=40)
    assert [(t.pos_, t.dep_) for t in nlp("كتب الولد الدرس.")[:2]] == [
        ("VERB", "ROOT"),
        ("NOUN", "nsubj"),
    ]


def test_the_tree_config_suits_another_language(tmp_path):
    latin = shared("data/other/Latin-Perseus/la_perseus-ud-train.conllu")
    overrides = {"nlp.lang": "la", "corpora.train.limit": 200, "corpora.dev.limit": 200}
    nlp = spacy.load(train("tree", latin, tmp_path, overrides))
    examples = list(create_treebank_reader(latin, "tags", limit=50)(nlp))
    assert nlp.evaluate(examples)["dep_uas"] > 0.5
    for example in examples:
        assert_one_tree_a_sentence(nlp(example.predicted))


def test_a_parser_of_tags_refuses_untagged_words(tree_model):
    with pytest.raises(ValueError, match="needs POS tags"):
        spacy.load(tree_model)("كتب الولد")


def test_a_part_cannot_be_swapped_without_training(tree_model):
    with pytest.raises(ModelError, match="was trained with a FittedParentDaughter"):
        swap = {"components.hybrid_parser.constraints.parent_daughter": part("Subtree")}
        spacy.load(tree_model, config=swap)


@pytest.mark.parametrize(
    ("variant", "constraints"),
    [
        ("arc-standard", []),
        ("DDParser", []),
        ("CDDParser", ["parent_daughter"]),
        ("SDDParser", ["subtree"]),
        ("S-CD-DDParser", ["parent_daughter", "subtree"]),
    ],
)
def test_the_papers_parsers_by_name(tree_model, variant, constraints):
    nlp = spacy_hybrid_dep.load(tree_model, variant=variant)
    docs = [nlp(example.predicted) for example in create_treebank_reader(TINY, "tags")(nlp)]
    reasons = [reason for doc in docs for reason in spacy_hybrid_dep.explain(nlp, doc)]
    assert all(list(reason.constraints) == constraints for reason in reasons)
    assert all(reason.move.endswith("(1)") for reason in reasons) == (variant == "arc-standard")


def test_a_variant_that_cannot_be():
    with pytest.raises(ValueError, match="choose from arc-standard"):
        spacy.blank("xx").add_pipe("hybrid_parser", config={"variant": "MaltParser"})
    config = {"variant": "SDDParser", "constraints": {"subtree": None}}
    with pytest.raises(ValueError, match="needs the constraint 'subtree'"):
        spacy.blank("xx").add_pipe("hybrid_parser", config=config)


def test_self_training_reads_the_parsed_text_once_and_the_treebank_for_ever(tmp_path):
    nlp, parsed = spacy.blank("ar"), tmp_path / "parsed.spacy"
    DocBin(docs=[nlp("نص آخر")] * 70).to_disk(parsed)
    stream = create_mixed_reader(TINY, parsed, share=0.5)(nlp)
    is_parsed = [example.reference.text == "نص آخر" for example in islice(stream, 300)]
    assert 20 < sum(is_parsed[:39]) < 30  # As many words as the treebank's ten sentences have.
    assert (sum(is_parsed), any(is_parsed[100:])) == (70, False)
