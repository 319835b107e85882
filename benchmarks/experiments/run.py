"""Reruns the experiments of Jaf and Ramsay (2013, 2015), and writes their tables and plots.

python benchmarks/experiments/run.py TREEBANK_DIR [--languages DIR ...] [-o FOLDER] [--tiny]

A finished trial is kept in FOLDER/trials, and the same command goes on from there.
"""

import gc
import multiprocessing
import os
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import redirect_stdout
from hashlib import sha256
from io import StringIO
from pathlib import Path

import srsly
from report import write_report
from trials import Trial, find_part, plan

from spacy_hybrid_dep.caching import write_atomically

FULL_SIZE = {
    "windows": [1, 2, 3, 4],
    "window_size": 1000,
    "sizes": [125, 250, 500, 1000, 2000, 3000, 4000, 5000],
    "folds": 5,
    "label_passes": 2,
    "neural_sizes": [125, 500, 2000],
    "steps": 1000,  # For the whole treebank. Less takes fewer, by the square root.
}
TINY = {
    "windows": [1, 2],
    "window_size": 10,
    "sizes": [5, 10],
    "folds": 2,
    "label_passes": 1,
    "neural_sizes": [8],
    "steps": 3,
}


def run_trial(trial: Callable[[], Trial], path: Path) -> float:
    gc.set_threshold(1_000_000)  # A treebank's states are millions of objects, and no garbage.
    start = time.process_time()
    with redirect_stdout(StringIO()):
        outcomes = trial()
    seconds = time.process_time() - start
    write_atomically(path, srsly.json_dumps({"seconds": seconds, "outcomes": outcomes}).encode())
    return seconds


def check_same_run(options: Namespace, sizes: dict) -> None:
    """Trials on other data or of other sizes must not end up in one table."""
    digest = sha256(repr(sizes).encode())
    for part in ("train", "dev", "test"):
        if not (path := find_part(options.treebank, part)):
            sys.exit(f"{options.treebank} has no NAME-ud-{part}.conllu")
        digest.update(path.read_bytes())
    stamp = options.output / "trials" / "made-from"
    if stamp.exists() and stamp.read_text() != digest.hexdigest():
        sys.exit(f"{options.output} holds a run on other data or sizes: remove it, or name another")
    write_atomically(stamp, digest.hexdigest().encode())


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("treebank", type=Path, help="the folder of UD Arabic-PADT, or FOLDER/ar_padt")
    add("--languages", type=Path, nargs="*", default=[], help="folders of other treebanks")
    add("-o", "--output", type=Path, default=Path("metrics/experiments"))
    add("--jobs", type=int, default=2)
    add("--only", default="", help="run just the trials whose names start so, and write no report")
    add("--tiny", action="store_true", help="a few steps of each, to see that they work")
    options = parser.parse_args()
    sizes = TINY if options.tiny else FULL_SIZE
    vars(options).update(sizes)
    check_same_run(options, sizes)
    trials = plan(options)
    paths = {name: options.output / "trials" / f"{name}.json" for name in trials}
    waiting = [n for n in trials if n.startswith(options.only) and not paths[n].exists()]
    os.environ["OMP_NUM_THREADS"] = "1"
    # A new process for each trial gives its memory back.
    context, turns = multiprocessing.get_context("spawn"), None if options.tiny else 1
    with ProcessPoolExecutor(options.jobs, context, max_tasks_per_child=turns) as pool:
        running = {pool.submit(run_trial, trials[name], paths[name]): name for name in waiting}
        for done, future in enumerate(as_completed(running), 1):
            print(f"{done}/{len(waiting)} {running[future]}: {future.result():.0f} s", flush=True)
    if not options.only:
        write_report({name: srsly.read_json(path) for name, path in paths.items()}, options)


if __name__ == "__main__":
    main()
