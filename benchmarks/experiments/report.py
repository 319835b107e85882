"""The tables and plots, beside the papers' own figures."""

from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from outcomes import Outcome, count_words, difference, join, percent
from trials import CONSTRAINED, FULL, SWEEP, WIDTHS, Trial

Trials = dict[str, Trial]
# Jaf and Ramsay (2013), Tables 1 to 3, and (2015), Table 1: UAS, LAS and label accuracy.
_PAPER_WINDOWS = {1: (25, 25, 24, 10), 2: (57,) * 4, 3: (60,) * 4, 4: (60, 61, 61, 61)}
_PAPER_LENGTHS = {(8, 25): 66, (26, 50): 59, (51, 75): 59, (76, 100): 58, (101, 10_000): 57}
_PAPER_CURVE = {125: 55, 250: 57, 500: 58, 1000: 59, 2000: 61, 3000: 60, 4000: 60, 5000: 60}
_PAPER_PARSERS = {
    "arc-standard": "75.2 / 70.0 / 92.2",
    "DDParser": "74.5 / 71.0 / 93.6",
    "CDDParser": "76.2 / 72.7 / 94.85",
    "SDDParser": "75.9 / 72.4 / 94.84",
    "S-CD-DDParser": "75.3 / 71.8 / 94.82",
}


def _table(titles: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [titles, ["---"] * len(titles), *rows]
    cells = ([f"{c:.2f}" if isinstance(c, float) else str(c) for c in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def _gain(outcome: Outcome, baseline: Outcome, metric: str = "UAS") -> str:
    if outcome is baseline:
        return ""
    return "{:+.2f} ({:+.2f}, {:+.2f})".format(*difference(outcome, baseline, metric))


def _windows(trials: Trials, options: Namespace) -> str:
    widest = trials["window-{0}-{0}".format(options.windows[-1])]["DDParser"]
    rows = []
    for queue in options.windows:
        found = [trials[f"window-{queue}-{stack}"]["DDParser"] for stack in options.windows]
        cells = [f"{outcome['UAS']:.2f}<br>{_gain(outcome, widest)}" for outcome in found]
        paper = ", ".join(map(str, _PAPER_WINDOWS[queue]))
        rows.append([queue, *(cell.removesuffix("<br>") for cell in cells), paper])
    return _table(["Queue", *(f"Stack {n}" for n in options.windows), "The paper"], rows)


def _of_length(outcome: Outcome, shortest: int, longest: int) -> Outcome:
    return {"counts": [row for row in outcome["counts"] if shortest <= row[0] <= longest]}


def _lengths(trials: Trials) -> str:
    rows = []
    for (shortest, longest), paper in _PAPER_LENGTHS.items():
        plain, full = (
            _of_length(trials["whole"][f"{name} 1"], shortest, longest)
            for name in ("DDParser", FULL)
        )
        if plain["counts"]:
            words = f"{shortest} to {longest}" if longest < 1000 else f"Over {shortest - 1}"
            rows.append(
                [words, len(plain["counts"]), percent(plain, "UAS"), _gain(full, plain), paper]
            )
    return _table(["Words", "Sentences", "DDParser", "Both constraints add", "The paper"], rows)


def _curve(trials: Trials, options: Namespace) -> str:
    rows, before = [], None
    for size in options.sizes:
        plain, full = (trials[f"curve-{size}"][name] for name in ("DDParser", FULL))
        step = _gain(plain, before or plain)
        rows.append([size, plain["UAS"], step, _gain(full, plain), _PAPER_CURVE.get(size, "")])
        before = plain
    return _table(
        ["Sentences", "DDParser", "Against the row above", "Both constraints add", "The paper"],
        rows,
    )


def _sweep(trials: Trials) -> str:
    whole, rows = trials["whole"], []
    for weight in SWEEP:
        outcome, name = (
            whole[f"W={weight:g}"],
            f"{weight:g}" + " (fitted)" * (weight == whole["fitted"]["W"]),
        )
        gains = [_gain(outcome, whole["W=0"], metric) for metric in ("UAS", "LAS")]
        rows.append([name, outcome["UAS"], gains[0], outcome["LAS"], gains[1]])
    return _table(["W", "UAS", "Against W = 0", "LAS", "Against W = 0"], rows)


def _folds(trials: Trials, options: Namespace) -> str:
    folds = [trials[f"fold-{number}"] for number in range(options.folds)]
    joined = {key: join([fold[key] for fold in folds]) for key in folds[0]}
    keys = ["arc-standard", "DDParser"]
    keys += [f"{name} {kind}" for kind in ("literal", "counted", "fitted") for name in CONSTRAINED]
    rows = []
    for key in keys:
        outcome, (name, _, scoring) = joined[key], key.partition(" ")
        rows.append([
            *(name, scoring, outcome["UAS"], _gain(outcome, joined["DDParser"]), outcome["LAS"]),
            *(percent(outcome, "LA"), f"{percent(outcome, 'crossing'):.1f}"),
            round(1e6 * outcome["seconds"] / count_words(outcome)),
            round(np.mean([fold[key]["training"] for fold in folds])),
            _PAPER_PARSERS[name] if scoring in ("", "literal") else "",
        ])  # fmt: skip
    titles = ["Parser", "Scoring", "UAS", "Against DDParser", "LAS", "LA", "Non-projective recall"]
    parsers = _table([*titles, "µs a relation", "Training, s", "The paper's UAS / LAS / LA"], rows)
    rows = []
    for key in ("DDParser", f"{FULL} fitted"):
        learned = joined[f"{key} learned"]
        more = np.mean(
            [fold[f"{key} learned"]["training"] - fold[key]["training"] for fold in folds]
        )
        cells = [
            cell
            for m in ("LAS", "LA")
            for cell in (percent(learned, m), _gain(learned, joined[key], m))
        ]
        rows.append([key.replace(" ", ", "), *cells, round(more)])
    titles = [
        "With learned labels",
        "LAS",
        "Against patterns",
        "LA",
        "Against patterns",
        "More training, s",
    ]
    return f"{parsers}\n\n{_table(titles, rows)}"


def _neural_trials(trials: Trials, options: Namespace) -> Iterator[tuple[str, Trial]]:
    yield from ((str(size), trials[f"neural-{size}"]) for size in options.neural_sizes)
    yield "All (bundled)", trials["bundled"]


def _neural(trials: Trials, options: Namespace) -> str:
    others, rows = ["arc-standard", *CONSTRAINED], []
    for size, trial in _neural_trials(trials, options):
        plain = trial["DDParser"]
        gains = [_gain(trial[name], plain) for name in others]
        rows.append(
            [
                size,
                f"{plain['UAS']:.2f} / {plain['LAS']:.2f}",
                *gains,
                _gain(trial["grammar"], trial[FULL], "LAS"),
            ]
        )
    return _table(["Sentences", "DDParser, UAS / LAS", *others, "The grammar then adds, LAS"], rows)


def _languages(trials: Trials, options: Namespace) -> str:
    named = {path.name: trials[f"language-{path.name}"] for path in options.languages}
    rows = []
    for name, trial in {"Arabic-PADT": trials["whole"], **named}.items():
        for width in WIDTHS:
            plain, full = trial[f"DDParser {width}"], trial[f"{FULL} {width}"]
            rows.append([name, width, plain["UAS"], full["UAS"], _gain(full, plain), full["LAS"]])
    gains = _table(
        [
            "Treebank",
            "Width",
            "DDParser, UAS",
            "tree.cfg, UAS",
            "The constraints add",
            "tree.cfg, LAS",
        ],
        rows,
    )
    rows = []
    for name, trial in named.items():
        for kind, one, more in (
            ("None", "arc-standard", "DDParser"),
            ("Both", "arc-standard with constraints", FULL),
        ):
            pair = trial[f"{more} 1"], trial[one]
            rows.append(
                [
                    name,
                    kind,
                    pair[1]["UAS"],
                    _gain(*pair),
                    percent(pair[0], "crossing"),
                    _gain(*pair, "crossing"),
                ]
            )
    titles = [
        "Treebank",
        "Constraints",
        "N = 1, UAS",
        "N > 1 adds",
        "Non-projective recall",
        "Against N = 1",
    ]
    return f"{gains}\n\n{_table(titles, rows)}"


def _plot(trials: Trials, options: Namespace, path: Path) -> None:
    figure = Figure(figsize=(9, 6), layout="constrained")
    curve, lengths, sweep, neural = figure.subplots(2, 2).flat
    spans = [span for span in _PAPER_LENGTHS if _of_length(trials["whole"]["W=0"], *span)["counts"]]
    starts = [f"{shortest}+" for shortest, _ in spans]
    for name in (FULL, "DDParser"):
        curve.plot(
            options.sizes,
            [trials[f"curve-{n}"][name]["UAS"] for n in options.sizes],
            "o-",
            label=name,
        )
        lengths.plot(
            starts,
            [percent(_of_length(trials["whole"][f"{name} 1"], *span), "UAS") for span in spans],
            "o-",
            label=name,
        )
    paper = {"color": "grey", "label": "The paper, on another corpus"}
    curve.plot(list(_PAPER_CURVE), list(_PAPER_CURVE.values()), "s--", **paper)
    lengths.plot(starts, [_PAPER_LENGTHS[span] for span in spans], "s--", **paper)
    curve.set(
        title="The decision tree's learning curve",
        xlabel="Training sentences",
        ylabel="UAS",
        xscale="log",
    )
    lengths.set(title="The decision tree by length", xlabel="Words", ylabel="UAS")
    marked = [125, 500, 2000, 5000]
    curve.set_xticks(marked, list(map(str, marked)))
    curve.minorticks_off()
    for axes in (curve, lengths):
        axes.set_ylim(bottom=40)  # Room for the legend.
    for metric in ("UAS", "LAS"):
        sweep.plot(
            [f"{w:g}" for w in SWEEP],
            [trials["whole"][f"W={w:g}"][metric] for w in SWEEP],
            "o-",
            label=metric,
        )
    sweep.set(title="The decision tree with the grammar", xlabel="W")
    sizes, found = zip(*_neural_trials(trials, options), strict=True)
    for label, key, base, metric in (
        ("Constraints, UAS", FULL, "DDParser", "UAS"),
        ("Grammar, LAS", "grammar", FULL, "LAS"),
    ):
        gain, low, high = np.array(
            [difference(trial[key], trial[base], metric) for trial in found]
        ).T
        neural.errorbar(
            sizes, gain, np.abs([gain - low, high - gain]), fmt="o-", capsize=3, label=label
        )
    neural.set(title="What they add to the neural oracle", xlabel="Training sentences")
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    figure.savefig(path, dpi=100)


def write_report(kept: dict[str, Any], options: Namespace) -> None:
    trials = {name: trial["outcomes"] for name, trial in kept.items()}
    minutes = sum(trial["seconds"] for trial in kept.values()) / 60
    sections = {
        "Windows": _windows(trials, options),
        "Sentence length": _lengths(trials),
        "Learning curve": _curve(trials, options),
        "The weight W": _sweep(trials),
        "Cross-validation": _folds(trials, options),
        "The neural oracle": _neural(trials, options),
        "Languages": _languages(trials, options),
        "Time": f"{minutes:.0f} minutes of processor time.",
    }
    path = options.output / "tables.md"
    path.write_text(
        "\n".join(f"## {title}\n\n{text}\n" for title, text in sections.items()), "utf-8"
    )
    _plot(trials, options, options.output / "experiments.png")
    print(f"Wrote {path} and experiments.png beside it.")
