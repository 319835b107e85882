"""Accuracy, speed, start-up and memory beside UDPipe 1 and spaCy's own parser (Linux).

python benchmarks/peers.py TEST.conllu TEXT.txt[.xz] --udpipe MODEL --spacy MODEL [-o FOLDER]

Speed is measured on the end of the text, which the bundled model has not learned from. Each
figure comes from a new process, so every cache is cold. Needs the `benchmarks` extra.
"""

import json
import multiprocessing
import statistics
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from systems import HybridDep, Spacy, System, UDPipe

MakeSystem = Callable[[], System]
Figures = dict[str, dict[str, Any]]
_PEER = "UDPipe 1"
_FIRST_TEXT = "زار الوفد قرية كفرشوبا، وقدم تقريره للوزير."
_METRICS = ("Words", "UPOS", "UFeats", "Lemmas", "UAS", "LAS")


def megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def time_run(make: MakeSystem, given: Sequence[Any], processes: int) -> dict[str, float]:
    multiprocessing.set_start_method("fork", force=True)  # Linux's own, for `n_process`.
    system = make()
    before, start = megabytes("VmRSS"), time.perf_counter()
    system.load()
    system.parse_text([_FIRST_TEXT])
    loaded, processor = time.perf_counter(), time.process_time()
    (system.parse_text if isinstance(given[0], str) else system.parse_words)(given, processes)
    return {
        "start-up": loaded - start,
        "seconds": time.perf_counter() - loaded,
        "processor": time.process_time() - processor,
        "memory": megabytes("VmHWM") - before,
    }


def score(make: MakeSystem, test: Path) -> dict[str, dict[str, float]]:
    from spacy_hybrid_dep.corpus import ud_scores
    from spacy_hybrid_dep.corpus.conllu import WrittenToken, parse_conllu, read_conllu

    system, gold = make(), list(read_conllu(test))
    system.load()
    scores = {}
    if system.reads_text:
        parsed = system.to_conllu(list(ud_scores.raw_paragraphs(gold)))
        scores["text"] = ud_scores.score(gold, parse_conllu(parsed.splitlines(), "output"))
    parsed = system.to_conllu([[word.form for word in sentence.words] for sentence in gold])
    for sentence in gold:
        sentence.tokens = [WrittenToken(word.form, [word]) for word in sentence.words]
    return scores | {"words": ud_scores.score(gold, parse_conllu(parsed.splitlines(), "output"))}


def read_end(path: Path, size: int) -> list[str]:
    """The last paragraphs, of about this many written words."""
    from smart_open import open as open_compressed

    with open_compressed(path, encoding="utf-8") as file:
        paragraphs = [line.strip() for line in file if line.strip()]
    start = len(paragraphs)
    while size > 0 and start:
        start -= 1
        size -= len(paragraphs[start].split())
    return paragraphs[start:]


def split_words(paragraphs: Sequence[str]) -> list[list[str]]:
    """The same words for every parser to start from."""
    import spacy_hybrid_dep
    from spacy_hybrid_dep.words import find_sentences

    nlp = spacy_hybrid_dep.load()
    nlp.select_pipes(enable="camel_segmenter")
    return [s.words for doc in nlp.pipe(paragraphs) for s in find_sentences(doc) if s.words]


def measure(systems: dict[str, MakeSystem], options: Namespace) -> Figures:
    paragraphs = read_end(options.text, options.words)
    sentences = in_new_process(split_words, paragraphs)
    inputs = {"text": paragraphs, "words": sentences}
    figures: Figures = {
        name: in_new_process(score, make, options.test) for name, make in systems.items()
    }
    runs: dict[tuple[str, str], list[dict[str, float]]] = {}
    # In turns, so that a busy spell of the machine falls on all alike.
    for _ in range(options.repeats):
        for kind, given in inputs.items():
            for name in (name for name in systems if kind in figures[name]):
                run = in_new_process(time_run, systems[name], given, 1)
                if kind == "text" or "text" not in figures[name]:
                    run["two cores"] = (
                        run["seconds"]
                        / in_new_process(time_run, systems[name], given, 2)["seconds"]
                    )
                runs.setdefault((name, kind), []).append(run)
    words = sum(map(len, sentences))
    for (name, kind), found in runs.items():
        middle = {key: statistics.median(run[key] for run in found) for key in found[0]}
        figures[name][kind] |= middle | {"speed": words / middle["processor"]}
    return figures


def make_table(figures: Figures) -> str:
    titles = ["Given", "Parser", *_METRICS, "Words a second", f"Against {_PEER}"]
    titles += ["Two cores against one", "Start-up, s", "Peak MB"]
    rows = [titles, ["---"] * len(titles)]
    for kind, given in (("text", "Raw text"), ("words", "Gold words")):
        for name, row in ((name, own[kind]) for name, own in figures.items() if kind in own):
            ratio = row["speed"] / figures[_PEER][kind]["speed"]
            cells = [f"{row[metric]:.2f}" if row[metric] else "" for metric in _METRICS]
            cells += [f"{row['speed']:,.0f}", f"{ratio:.1f}"]
            cells += [f"{row['two cores']:.2f}" if "two cores" in row else ""]
            rows.append([given, name, *cells, f"{row['start-up']:.2f}", f"{row['memory']:.0f}"])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def plot(figures: Figures, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.2), layout="constrained")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, (kind, title) in zip(
        panels, (("text", "From raw text"), ("words", "From gold words")), strict=True
    ):
        for number, (name, own) in enumerate(figures.items()):
            if kind in own:
                point = own[kind]["speed"] / figures[_PEER][kind]["speed"], own[kind]["LAS"]
                axes.plot(*point, "o", color=f"C{number}")
                axes.annotate(
                    name,
                    point,
                    xytext=(0, 6 if number != 1 else -13),
                    textcoords="offset points",
                    ha="center",
                )
        axes.set(title=title, xlabel=f"Speed on one core, against {_PEER}", ylabel="LAS")
        axes.margins(0.2)
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("test", type=Path)
    add("text", type=Path)
    add("--udpipe", required=True)
    add("--spacy", required=True)
    add("--model", help="in place of the bundled one")
    add("--words", type=int, default=100_000, help="written words to time")
    add("--repeats", type=int, default=1, help="the median is reported")
    add("-o", "--output", type=Path, default=Path("metrics"))
    options = parser.parse_args()
    systems: dict[str, MakeSystem] = {
        "hybrid_dep": partial(HybridDep, {"model": options.model}),
        _PEER: partial(UDPipe, options.udpipe),
        "spaCy's parser": partial(Spacy, options.spacy),
    }
    figures = measure(systems, options)
    print(make_table(figures))
    options.output.mkdir(parents=True, exist_ok=True)
    (options.output / "peers.json").write_text(json.dumps(figures, indent=1))
    plot(figures, options.output / "peers.png")


if __name__ == "__main__":
    main()
