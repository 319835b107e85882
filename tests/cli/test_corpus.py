import json
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

from spacy_hybrid_dep.cli.jobs import Job, Pipeline
from spacy_hybrid_dep.corpus.records import Record

SHARDS = ["--shard-size", "400"]
COMMAND = [sys.executable, "-m", "spacy_hybrid_dep", "corpus"]


@pytest.fixture
def source(tmp_path):
    for name in ("a.txt", "deep/b.txt"):
        path = tmp_path / "in" / name
        path.parent.mkdir(parents=True)
        lines = [
            f"وصل {n} وزيرا إلى المدينة الكبيرة، وقابلوا سكانها في الصباح." for n in range(250)
        ]
        path.write_text("\n".join(lines), encoding="utf-8")
    return tmp_path / "in"


def shards(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.conllu")}


@contextmanager
def running(*command):
    with subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_a_killed_run_resumes_with_no_loss_or_repeat(run, source, tmp_path):
    run("corpus", source, tmp_path / "whole", *SHARDS)
    whole, target = shards(tmp_path / "whole"), tmp_path / "out"
    assert b"".join(whole.values()).count(b"# sent_id") == 500
    with running(*COMMAND, source, target, *SHARDS, "--jobs", 2):
        wait_until(lambda: any(target.glob("*.conllu")))
    done = {path: path.stat().st_mtime_ns for path in target.rglob("*.conllu")}
    assert 0 < len(done) < len(whole)

    run("corpus", source, target, *SHARDS)
    assert shards(target) == whole
    assert {path: path.stat().st_mtime_ns for path in done} == done
    assert not list(target.rglob("*draft"))


def test_failures_are_listed_and_the_rest_goes_on(run, tmp_path):
    source, target = tmp_path / "in", tmp_path / "out"
    source.mkdir()
    lines = [
        '{"text": "وصل."}',
        "{oops",
        json.dumps({"text": "a" * 1_000_001}),
        '{"text": "غادر."}',
    ]
    (source / "a.jsonl").write_text("\n".join(lines), encoding="utf-8")
    (source / "b.bin").write_bytes(bytes(range(256)))
    for _ in range(2):
        run("corpus", source, target, "--input", "jsonl")
        failed = list(map(json.loads, (target / "failed.jsonl").read_text("utf-8").splitlines()))
        assert [(failure["file"][-5:], failure["line"]) for failure in failed] == [
            ("jsonl", 2),
            ("jsonl", 3),
            ("b.bin", 1),
        ]
        assert "the limit is 1,000,000" in failed[1]["error"]
        assert b"".join(shards(target).values()).count(b"# sent_id") == 2


def test_a_run_resumes_only_on_the_same_input_and_settings(run, tmp_path):
    (tmp_path / "a.txt").write_text("وصل.", encoding="utf-8")
    run("corpus", tmp_path, tmp_path / "out")
    with pytest.raises(SystemExit, match=r"other settings \(scheme\)"):
        run("corpus", tmp_path, tmp_path / "out", "--scheme", "ud")
    (tmp_path / "a.txt").write_text("غادر.", encoding="utf-8")
    with pytest.raises(SystemExit, match=r"a\.txt has changed"):
        run("corpus", tmp_path, tmp_path / "out")


def test_the_vocab_does_not_grow_with_the_corpus():
    job = Job(Pipeline(None, ()), "text", "conllu")
    sizes = set()
    for batch in range(3):
        results = job.run([Record("text", 1, f"وصل الوفد {batch}{n}00.") for n in range(50)])
        assert not any(result.failed for result in results)
        sizes.add(len(job.pipeline.load().vocab.strings))
    assert max(sizes) - min(sizes) < 20


def test_dask_with_a_worker_killed_gives_what_one_process_does(run, source, tmp_path):
    distributed = pytest.importorskip("distributed")
    run("corpus", source, tmp_path / "whole", *SHARDS)
    target, contact = tmp_path / "out", tmp_path / "scheduler.json"
    dask = sys.executable, "-m", "dask"
    on_loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    with ExitStack() as stack:
        stack.enter_context(
            running(*dask, "scheduler", *on_loopback, "--port", 0, "--scheduler-file", contact)
        )
        wait_until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        worker = *dask, "worker", address, *on_loopback, "--no-nanny", "--nthreads", 1
        doomed, _ = (stack.enter_context(running(*worker)) for _ in range(2))
        client = stack.enter_context(distributed.Client(address))
        client.wait_for_workers(2, timeout=100)

        job = stack.enter_context(
            running(*COMMAND, source, target, *SHARDS, "--scheduler", address)
        )
        wait_until(lambda: len(list(target.glob("*.conllu"))) > 5)
        doomed.kill()
        assert len(shards(target)) < len(shards(tmp_path / "whole"))
        assert job.wait(timeout=200) == 0

        def count_loads():
            from spacy_hybrid_dep.cli.jobs import _load_once

            return _load_once.cache_info().misses

        assert list(client.run(count_loads).values()) == [1]
    assert shards(target) == shards(tmp_path / "whole")
