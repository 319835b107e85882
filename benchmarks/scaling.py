"""Time and memory against the size of the input, each size in a new process (Linux).

python benchmarks/scaling.py doc TEXT.txt [--engine chart]    one Doc, up to spaCy's max_length
python benchmarks/scaling.py corpus TEXT.txt [--jobs 2] [--udpipe MODEL]    `hybrid-dep corpus`

--udpipe times UDPipe 1 as a peer, in one process. It needs the `ufal.udpipe` package.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path


def _megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def measure_doc(text: str, engine: str | None) -> str:
    import spacy

    nlp = spacy.blank("ar")
    nlp.add_pipe("hybrid_dep", config={"engine": engine})
    nlp("وصل الوفد.")
    Path("/proc/self/clear_refs").write_text("5")  # Forget the peak that loading made.
    before, start = _megabytes("VmRSS"), time.process_time()
    doc = nlp(text)
    seconds, grown = time.process_time() - start, _megabytes("VmHWM") - before
    assert doc.text == text
    return f"| {len(text):,} | {len(doc):,} | {seconds:.1f} | {grown:.0f} |"


def run_docs(text: str, options: Namespace) -> None:
    print("| Characters | Tokens | Seconds | Peak MB above the loaded pipeline |")
    print("| --- | --- | --- | --- |")
    for size in options.sizes or (100_000, 1_000_000):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(measure_doc, (text[:size], options.engine)), flush=True)


def measure_udpipe(text: str, path: str) -> float:
    """Written words a second, from raw text to a full parse."""
    from ufal.udpipe import Model, Pipeline

    if (model := Model.load(path)) is None:
        sys.exit(f"{path} is not a UDPipe model")
    pipeline = Pipeline(model, "tokenize", Pipeline.DEFAULT, Pipeline.DEFAULT, "conllu")
    start = time.monotonic()
    pipeline.process(text)
    return len(text.split()) / (time.monotonic() - start)


def run_corpus(text: str, options: Namespace) -> None:
    peer = measure_udpipe(text[:150_000], options.udpipe) if options.udpipe else None
    titles = ["Written words", "Seconds", "Words a second", "Peak MB of a process", "Failures"]
    titles += ["Speed of a process against UDPipe 1"] * bool(peer)
    print(f"| {' | '.join(titles)} |\n{'| --- ' * len(titles)}|")
    for size in options.sizes or (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as scratch:
            source, target, words = Path(scratch, "in"), Path(scratch, "out"), 0
            source.mkdir()
            with (source / "text.txt").open("w", encoding="utf-8") as file:
                for line in text.split("\n"):
                    if words < size:
                        words += len(line.split())
                        print(line, file=file)
            command = [sys.executable, "-m", "spacy_hybrid_dep", "corpus", str(source), str(target)]
            start = time.monotonic()
            process = subprocess.Popen([*command, "--jobs", str(options.jobs)])
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.monotonic() - start
            if status:
                sys.exit("the command failed")
            failed = len((target / "failed.jsonl").read_bytes().splitlines())
            cells = words, seconds, words / seconds, usage.ru_maxrss / 1024, failed
            ratio = [f"{words / seconds / options.jobs / peer:.2f} |"] if peer else []
            print("|", *(f"{cell:,.0f} |" for cell in cells), *ratio, flush=True)


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("doc", "corpus"))
    parser.add_argument("text", type=Path)
    parser.add_argument(
        "--sizes", nargs="+", type=int, help="characters of a Doc; words of a corpus"
    )
    parser.add_argument("--udpipe")
    parser.add_argument("--engine")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    with options.text.open(encoding="utf-8") as file:
        (run_docs if options.what == "doc" else run_corpus)(file.read(20_000_000), options)
