"""Each experiment, cut into trials that can run and be kept one by one."""

import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import spacy
from outcomes import Outcome, run_parser
from parsers import CONFIGS, learn_labels, learn_timed, make_tree_parser, read_treebank, vary
from spacy.cli.train import train as spacy_train
from spacy.language import Language

import spacy_hybrid_dep
from spacy_hybrid_dep.corpus.reader import create_treebank_reader, hold_out
from spacy_hybrid_dep.pipeline.calibration import prepare_examples
from spacy_hybrid_dep.pipeline.stages import find_parser
from spacy_hybrid_dep.scoring.hybrid import Hybrid
from spacy_hybrid_dep.scoring.parent_daughter import ParentDaughter
from spacy_hybrid_dep.scoring.parts import Constraint, Training
from spacy_hybrid_dep.scoring.schemes import LiteralScoring
from spacy_hybrid_dep.scoring.sentence import Tree
from spacy_hybrid_dep.scoring.subtree import Subtree
from spacy_hybrid_dep.scoring.variants import VARIANTS
from spacy_hybrid_dep.scoring.weights import GRAMMAR_WEIGHTS, fit_hybrid
from spacy_hybrid_dep.transition.gold import find_reach

Trial = dict[str, Outcome]
"""By the name of what was tried."""
CONSTRAINED = [name for name, constraints in VARIANTS.items() if constraints]
FULL = CONSTRAINED[-1]
SWEEP = (*GRAMMAR_WEIGHTS, 8.0, 1000.0)
WIDTHS = (1, 4)


def plan(options: Namespace) -> dict[str, Callable[[], Trial]]:
    """The longest come first, so that the cores finish together."""
    sizes = options.neural_sizes
    trials: dict[str, Callable[[], Trial]] = {"whole": partial(try_whole, options)}
    trials |= {f"fold-{n}": partial(try_fold, options, n) for n in range(options.folds)}
    trials |= {f"neural-{size}": partial(try_neural, options, size) for size in sizes[::-1]}
    trials |= {f"curve-{size}": partial(try_size, options, size) for size in options.sizes[::-1]}
    trials |= {f"language-{path.name}": partial(try_language, path) for path in options.languages}
    for queue in options.windows:
        for stack in options.windows:
            trials[f"window-{queue}-{stack}"] = partial(try_window, options, queue, stack)
    return trials | {"bundled": partial(try_bundled, options)}


def find_part(treebank: Path, part: str) -> Path | None:
    """A treebank is a folder, or the start of its files' paths."""
    folder, name = (treebank, "*") if treebank.is_dir() else (treebank.parent, treebank.name)
    return min(folder.glob(f"{name}-ud-{part}.conllu"), default=None)


def read_parts(folder: Path) -> tuple[Sequence[Tree], Sequence[Tree], Sequence[Tree]]:
    """Train, dev and test. With no dev file, some of the training trees are held out."""
    train, dev, test = (find_part(folder, part) for part in ("train", "dev", "test"))
    if not (train and test):
        raise FileNotFoundError(f"{folder} must hold NAME-ud-train.conllu and NAME-ud-test.conllu")
    trees = read_treebank(train)
    return *((trees, read_treebank(dev)) if dev else hold_out(trees)), read_treebank(test)


def _train(hybrid: Hybrid, train: Sequence[Tree], dev: Sequence[Tree]) -> Hybrid:
    hybrid.learn(train, 0)
    fit_hybrid(hybrid, dev)
    return hybrid


def try_window(options: Namespace, queue: int, stack: int) -> Trial:
    train, dev, test = read_parts(options.treebank)
    hybrid = make_tree_parser(variant="DDParser", oracle__queue=queue, oracle__stack=stack)
    return {"DDParser": run_parser(_train(hybrid, train[: options.window_size], dev), test)}


def try_size(options: Namespace, size: int) -> Trial:
    train, dev, test = read_parts(options.treebank)
    hybrid = _train(make_tree_parser(), train[:size], dev)
    return {name: run_parser(vary(hybrid, name), test) for name in ("DDParser", FULL)}


def try_whole(options: Namespace) -> Trial:
    train, dev, test = read_parts(options.treebank)
    hybrid = _train(make_tree_parser(grammar="arabic"), train, dev)
    trial = {f"W={weight:g}": run_parser(hybrid, test, weight) for weight in SWEEP}
    trial["fitted"] = trial[f"W={hybrid.grammar_weight:g}"] | {"W": hybrid.grammar_weight}
    return trial | _try_widths(vary(hybrid, grammar=None), test)


def _try_widths(hybrid: Hybrid, test: Sequence[Tree]) -> Trial:
    return {
        f"{name} {width}": run_parser(vary(hybrid, name, width=width), test)
        for width in WIDTHS
        for name in ("DDParser", FULL)
    }


def try_language(folder: Path) -> Trial:
    train, dev, test = read_parts(folder)
    trial = _try_widths(_train(make_tree_parser(), train, dev), test)
    projective = make_tree_parser()
    projective.most_reach = 1
    _train(projective, train, dev)
    trial["arc-standard"] = run_parser(vary(projective, "arc-standard"), test)
    return trial | {"arc-standard with constraints": run_parser(projective, test)}


def try_fold(options: Namespace, number: int) -> Trial:
    """One contiguous block of train and dev is scored. The weights come from part of the rest."""
    trees = [tree for part in read_parts(options.treebank)[:2] for tree in part]
    start, end = (len(trees) * n // options.folds for n in (number, number + 1))
    (train, dev), test = hold_out(trees[:start] + trees[end:]), trees[start:end]

    baseline, started = make_tree_parser(variant="arc-standard"), time.process_time()
    baseline.learn(train, 0)
    trial = {
        "arc-standard": {"training": time.process_time() - started} | run_parser(baseline, test)
    }

    hybrid, started = make_tree_parser(), time.process_time()
    hybrid.reach = find_reach(tree.whole_heads for tree in train)
    training = Training(train, hybrid.reach, 0)
    hybrid.oracle.learn(training)
    hybrid.labeller.learn(training)
    shared = time.process_time() - started
    trial["DDParser"] = run_parser(vary(hybrid, "DDParser"), test) | {"training": shared}

    counted: dict[str, Constraint] = {"parent_daughter": ParentDaughter(), "subtree": Subtree()}
    for kind, constraints in (("counted", counted), ("fitted", hybrid.constraints)):
        times = {name: learn_timed(part, training) for name, part in constraints.items()}
        calibrated = vary(hybrid, constraints=constraints)
        fit_hybrid(calibrated, dev)
        parsers = {kind: calibrated}
        if kind == "counted":
            parsers["literal"] = vary(calibrated, scoring=LiteralScoring())
        for scoring, parser in parsers.items():
            for name in CONSTRAINED:
                seconds = shared + sum(times[constraint] for constraint in VARIANTS[name])
                trial[f"{name} {scoring}"] = run_parser(vary(parser, name), test) | {
                    "training": seconds
                }

    started = time.process_time()
    labeller = learn_labels(train, test, options.label_passes)
    seconds = time.process_time() - started
    for name, key in (("DDParser", "DDParser"), (FULL, f"{FULL} fitted")):
        outcome = run_parser(vary(calibrated, name, labeller=labeller), test)
        trial[f"{key} learned"] = outcome | {"training": trial[key]["training"] + seconds}
    return trial


def try_neural(options: Namespace, size: int) -> Trial:
    """`configs/default.cfg` for fewer steps, with no segmenter and no word vectors."""
    train, dev = (find_part(options.treebank, part) for part in ("train", "dev"))
    steps = round(options.steps * (size / len(read_parts(options.treebank)[0])) ** 0.5)
    overrides = {
        "paths.train": str(train),
        "paths.dev": str(dev),
        "corpora.train.limit": size,
        "corpora.dev.given": "words",
        "corpora.dev.limit": 10,  # The last checkpoint is used, whatever its score.
        "nlp.pipeline": ["tok2vec", "camel_morphologizer", "hybrid_parser"],
        "training.score_weights.token_f": None,
        "training.max_steps": steps,
        "training.eval_frequency": steps,
        "training.optimizer.learn_rate.warmup_steps": steps // 20 + 1,
        "training.optimizer.learn_rate.total_steps": steps + steps // 10 + 2,
        "training.logger.progress_bar": None,
    }
    with tempfile.TemporaryDirectory() as folder:
        spacy_train(CONFIGS / "default.cfg", folder, overrides=overrides)
        return _try_pipeline(spacy.load(Path(folder, "model-last")), options)


def try_bundled(options: Namespace) -> Trial:
    return _try_pipeline(spacy_hybrid_dep.load(), options)


def _try_pipeline(nlp: Language, options: Namespace) -> Trial:
    parser = find_parser(nlp)
    examples = list(create_treebank_reader(find_part(options.treebank, "test"), "words")(nlp))
    trees = parser.read_trees(prepare_examples(nlp, parser, examples))
    trial = {name: run_parser(vary(parser.hybrid, name), trees, 0) for name in VARIANTS}
    return trial | {"grammar": run_parser(parser.hybrid, trees)}
