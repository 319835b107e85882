"""What spaCy's users expect of any component."""

import pickle
import shutil
from importlib import metadata

import numpy as np
import pytest
import spacy
import srsly
from spacy.tokens import Doc, DocBin, Span, Token

import spacy_hybrid_dep
from spacy_hybrid_dep import ModelError
from spacy_hybrid_dep.pipeline.loading import BUNDLED_MODEL

from ..helpers import annotation, run_python

TEXT = "زار الرئيس القاهرة وبيروت. وعاد لبلاده أمس."


def test_every_entry_point_resolves():
    entry_points = metadata.distribution("spacy-hybrid-dep").entry_points
    registered = [point for point in entry_points if point.group.startswith("spacy_")]
    assert len(registered) > 10
    for point in registered:
        registry = getattr(spacy.registry, point.group.removeprefix("spacy_"))
        assert callable(registry.get(point.name))


def test_disk_bytes_and_pickle(nlp, stages, tmp_path):
    for original in (nlp, stages):
        original.to_disk(tmp_path)
        rebuilt = spacy.util.load_model_from_config(original.config)
        copies = [
            spacy.load(tmp_path),
            rebuilt.from_bytes(original.to_bytes()),
            pickle.loads(pickle.dumps(original)),
        ]
        for copy in copies:
            assert annotation(copy(TEXT)) == annotation(original(TEXT))


def test_a_saved_pipeline_outlives_the_model_it_named(nlp, tmp_path):
    shutil.copytree(BUNDLED_MODEL, tmp_path / "model")
    own = spacy.blank("ar")
    own.add_pipe("hybrid_dep", config={"model": str(tmp_path / "model"), "width": 2})
    own.to_disk(tmp_path / "saved")
    shutil.rmtree(tmp_path / "model")
    assert annotation(spacy.load(tmp_path / "saved")(TEXT)) == annotation(own(TEXT))


def test_doc_bin_keeps_the_extensions(nlp):
    doc = nlp(TEXT)
    data = DocBin(store_user_data=True, docs=[doc]).to_bytes()
    [copy] = DocBin().from_bytes(data).get_docs(spacy.blank("ar").vocab)
    assert annotation(copy) == annotation(doc)
    assert [t.text for t in copy if t._.continues_word] == ["بيروت", "عاد", "بلاد", "ه"]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_several_processes_with_tuples(tmp_path, method):
    script = f"""
import multiprocessing, spacy, torch
from spacy_hybrid_dep import explain

def explain_first_word(nlp, text):
    explain(nlp, nlp(text)[0])

def describe(pairs):
    return [([(t.text, t.head.i, t.dep_, t._.analysis) for t in doc], n) for doc, n in pairs]

if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    torch.set_num_threads(2)
    torch.ones(2000, 2000).exp()  # Threads that ran before a fork are what can hang the child.
    nlp = spacy.blank("ar")
    nlp.add_pipe("hybrid_dep")
    pairs = [({TEXT!r} * (n % 3), n) for n in range(9)]
    # A long sentence with white space in it has rows to gather, which torch does in threads.
    pairs.append(("  ".join(["كتب الولد درسه في البيت"] * 20), 9))
    one = describe(nlp.pipe(pairs, as_tuples=True))
    assert [n for _, n in one] == list(range(10))
    assert describe(nlp.pipe(pairs, as_tuples=True, n_process=2, batch_size=2)) == one
    worker = multiprocessing.Process(target=explain_first_word, args=(nlp, pairs[-1][0]))
    worker.start()
    worker.join(120)
    worker.kill()
    assert worker.exitcode == 0
"""
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    run_python(tmp_path / "script.py")


def test_earlier_annotation_survives(nlp):
    Token.set_extension("note", default=None, force=True)
    doc = nlp.make_doc(TEXT)
    doc.ents = [Span(doc, 2, 4, "GPE", kb_id="Q1", span_id="both")]
    doc.spans["parts"] = [Span(doc, 5, 7, "RETURN")]
    doc.spans["parts"].attrs["by"] = "test"
    doc.cats, doc.user_data["source"] = {"news": 1.0}, "wire"
    doc[2]._.note, doc[6].lemma_, doc[7].pos_ = "city", "وطن", "ADV"
    doc.tensor = np.arange(len(doc), dtype="f")[:, None]

    doc = nlp(doc)
    assert [(e.text, len(e), e.label_, e.kb_id_, e.id_) for e in doc.ents] == [
        ("القاهرة وبيروت", 3, "GPE", "Q1", "both")
    ]
    assert [(s.text, s.label_) for s in doc.spans["parts"]] == [("وعاد لبلاده", "RETURN")]
    assert doc.spans["parts"].attrs == {"by": "test"}
    assert (doc.cats, doc.user_data["source"]) == ({"news": 1.0}, "wire")
    assert doc[2]._.note == "city"
    assert [t.text for t in doc if t.lemma_ == "وطن"] == ["بلاد"]
    assert doc[-2].pos_ == "ADV"
    assert doc.tensor[:, 0].tolist() == [0, 1, 2, 3, 3, 4, 5, 5, 6, 6, 6, 7, 8]


def test_a_merged_token_stays_whole(nlp):
    doc = Doc(nlp.vocab, words=["زرت", "أبو ظبي", "ودبي"])
    assert [token.text for token in nlp(doc)] == ["زرت", "أبو ظبي", "و", "دبي"]


def test_boundaries_that_are_set_are_kept(nlp):
    doc = nlp.make_doc(TEXT)
    doc[3].is_sent_start, doc[5].is_sent_start = True, False
    assert [s.text for s in nlp(doc).sents] == ["زار الرئيس القاهرة", "وبيروت. وعاد لبلاده أمس."]


def test_after_a_sentencizer_that_starts_sentences_on_white_space(nlp):
    sentencizer = spacy.blank("ar").add_pipe("sentencizer")
    doc = sentencizer(nlp.make_doc("جاء زيد.\nذهب عمرو\nوعاد."))
    expected = [sentence.text for sentence in doc.sents]
    assert [sentence.text for sentence in nlp(doc).sents] == expected


def test_the_hosts_vocab_is_not_reset():
    host = spacy.blank("ar")
    host.vocab["زيد"].is_stop = True
    host.vocab.set_vector("زيد", np.ones(3, dtype="f"))
    host.vocab.vectors.name = "mine"
    host.add_pipe("hybrid_dep")
    assert host.vocab.vectors.name == "mine"
    [token] = host("زيد")
    assert token.is_stop
    assert token.vector.tolist() == [1, 1, 1]


def test_a_stage_without_its_tok2vec_refuses(stages):
    with pytest.raises(ValueError, match="its tok2vec must run before it"):
        stages(TEXT, disable=["tok2vec"])


def truncate(data):
    return data[: len(data) // 2]


def flip_a_byte(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


def from_the_future(data):
    return srsly.msgpack_dumps(srsly.msgpack_loads(data) | {"version": 99})


@pytest.mark.parametrize(
    ("file", "damage", "message"),
    [
        ("hybrid_parser/model", truncate, "damaged"),
        ("camel_segmenter/model", flip_a_byte, "damaged"),
        ("camel_morphologizer/model", from_the_future, "version 99.*upgrade spacy-hybrid-dep"),
        ("tok2vec/model", truncate, "damaged"),
        ("tok2vec/model", flip_a_byte, "damaged"),
        ("config.cfg", lambda data: b"[nlp", "damaged"),
    ],
)
def test_a_damaged_or_newer_model_says_so(tmp_path, file, damage, message):
    model = shutil.copytree(BUNDLED_MODEL, tmp_path / "model")
    (model / file).write_bytes(damage((model / file).read_bytes()))
    with pytest.raises(ModelError, match=message):
        spacy.blank("ar").add_pipe("hybrid_dep", config={"model": str(model)})


def test_bad_settings_are_named():
    with pytest.raises(FileNotFoundError, match="no trained pipeline at 'nowhere'"):
        spacy_hybrid_dep.load("nowhere")
    with pytest.raises(ValueError, match="width must be 1 or more"):
        spacy_hybrid_dep.load(width=0)
    with pytest.raises(ValueError, match="subtrees"):
        spacy_hybrid_dep.load(weights={"subtrees": 1.0})


@pytest.mark.parametrize("factory", ["camel_segmenter", "camel_morphologizer", "hybrid_parser"])
def test_an_untrained_stage_says_so(factory):
    nlp = spacy.blank("ar")
    nlp.add_pipe(factory)
    with pytest.raises(ModelError, match="not trained"):
        nlp(TEXT)


def test_the_bundled_model_is_small_and_marked():
    assert sum(file.stat().st_size for file in BUNDLED_MODEL.rglob("*")) <= 30_000_000
    assert srsly.read_json(BUNDLED_MODEL / "meta.json")["license"] == "CC BY-NC-SA 3.0"
