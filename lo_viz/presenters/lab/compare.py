"""The Compare view: each setting against the first, with verdicts, single runs and mean runtimes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.comparison import comparison_table
from ...experiments.intervals import estimate
from ...experiments.measures import baseline_runtime
from ...experiments.verdicts import ALIKE, Interval, Verdict, is_confirmed, judge
from ...formats.options import LAB_LETTERS
from ...theory.mutation import has_mutation_formulas
from ..chart import Axis, Band, Chart, Key, Line, Mark, Points, axis_for, bars
from ..naming import describe
from .report import STARTS, WAITING, Hint, Report, method_sentence, number, percent, single_run, with_interval

_DOTS = 100
_BASELINE = "the (1+1) EA"
_GUESSES = {"faster": "faster", "alike": f"within {ALIKE:.0%} of A", "slower": "slower"}
_OUTCOMES = {True: "agree", False: "disagree", None: "leave it open"}


def verdict(name: str, other: str, ratio: Interval) -> str:
    """A sentence that compares two settings.

    `ratio` is the runtime of `name` divided by that of `other`, with its confidence sequence.
    """
    difference = ratio.minus(1)
    found = judge(difference, ALIKE)
    if found in (Verdict.LESS, Verdict.MORE):
        low, gap, high = percent(*sorted(map(abs, difference)))
        return f"{name} is {found.value} than {other} by {gap}% ({low} to {high})."
    if found is Verdict.ALIKE:
        return f"{name} and {other} are alike: their mean runtimes differ by less than {ALIKE:.0%}."
    if not math.isfinite(difference.radius):
        return f"There are too few runs to compare {name} with {other}."
    faster, slower = percent(min(-difference.low, 1))[0], percent(difference.high)[0]
    return f"It is not yet known how {name} compares with {other}: it may be {faster}% faster, or {slower}% slower."


def _differ(results: Sequence[Runs], field: str) -> bool:
    return len({getattr(runs.config, field) for runs in results}) > 1


def descriptions(results: Sequence[Runs]) -> list[str]:
    """A description of each setting. It includes n, the start and the seed if the settings differ in them."""
    texts = []
    for runs in results:
        config, parts = runs.config, [describe(runs.config, runs.names)]
        if _differ(results, "n"):
            parts.insert(0, f"n = {config.n:,}")
        if _differ(results, "init"):
            parts.append(STARTS[config.init])
        if _differ(results, "seed"):
            parts.append(f"seed {config.seed}")
        texts.append(", ".join(parts))
    return texts


def _names(results: Sequence[Runs]) -> list[str]:
    """The name of each setting in a verdict. It includes n if they differ in it, since n decides most of a runtime."""
    if not _differ(results, "n"):
        return list(LAB_LETTERS[: len(results)])
    return [f"{letter} (n = {runs.config.n:,})" for letter, runs in zip(LAB_LETTERS, results, strict=False)]


def _caveats(results: Sequence[Runs], rows: list[dict[Any, Any]]) -> list[str]:
    """The sentences about n and the start that a reader needs to interpret the verdicts."""
    sentences = []
    if _differ(results, "n"):
        ratios = [f"{number(row['ratio'], '.2f')} for {name}" for name, row in zip(LAB_LETTERS, rows, strict=False)]
        sentences.append(
            "The string lengths differ, so the runtimes do not show which algorithm is better. Relative to the "
            f"(1+1) EA at the same n, the mean runtime is {', '.join(ratios[:-1])} and {ratios[-1]}."
        )
    if all(runs.config.init == "zeros" for runs in results):
        sentences.append("All runs of the GA start from all zeros.")
    return sentences


def _ratios(rows: list[dict[Any, Any]]) -> list[Interval]:
    """The runtime of each setting relative to A, or of a single setting relative to the (1+1) EA."""
    if len(rows) == 1:
        return [Interval(rows[0]["ratio"], rows[0]["watched_low"], rows[0]["watched_high"])]
    return [Interval(row["versus_first"], row["versus_low"], row["versus_high"]) for row in rows]


def _single_runs(results: Sequence[Runs], y: Axis, terse: bool) -> Chart:
    runtimes = [runs["evaluations"] for runs in results]
    ranges = [np.quantile(times, [0.002, 0.998]) for times in runtimes if len(times)]
    x = axis_for("runtime (evaluations)", *ranges, *(times[:_DOTS] for times in runtimes), max_intervals=4)
    chart = Chart("Single runs", x, y, margin=16)
    if not terse:
        chart.keys.append(Hint("click one to watch it", "leading", "●"))
    for index, (times, row) in enumerate(zip(runtimes, y.ticks, strict=True)):
        if len(times):
            counts, edges = np.histogram(times, 30, (x.low, x.high))
            outline = row + 0.62 * np.append(counts, 0) / counts.max()
            jitter = (np.arange(len(times[:_DOTS])) * 0.618) % 1
            chart.marks.append(Band(f"shape{index}", edges, np.full(len(edges), row), outline, "one", steps=True))
            chart.marks.append(Points(f"runs{index}", times[:_DOTS], row - 0.06 - 0.22 * jitter, "leading", size=6))
    return chart


def _means(ratios: list[Interval], y: Axis) -> Chart:
    mean, low, high = np.array(ratios).T
    marks: list[Mark] = [
        Line("even", [1, 1], [y.low, y.high], "muted"),
        bars("interval", y.ticks, low, high, "ink", 5, across=True),
        Points("mean", mean, y.ticks, "ink", size=13),
    ]
    tip = "The bar is a 95% confidence interval, widened so that it stays valid while the runs come in."
    x = axis_for(
        "runtime relative to A" if len(ratios) > 1 else "runtime relative to the (1+1) EA",
        [0.98, 1.02],
        mean,
        low,
        high,
        max_intervals=3,
    )
    return Chart("Mean runtimes", x, y, marks, keys=[Key("95% confidence interval", "ink", tip=tip)], margin=16)


def _shown_values(results: Sequence[Runs], rows: list[dict[Any, Any]], ratios: list[Interval]) -> pd.DataFrame:
    """The values in the table on the screen, and in the plot of the means."""
    values = []
    for letter, text, runs, row, ratio in zip(LAB_LETTERS, descriptions(results), results, rows, ratios, strict=False):
        baseline = baseline_runtime(runs.config)
        values.append(
            {
                "setting": f"{letter}: {text}",
                "mean_runtime": row["ratio"] * baseline,
                "mean_runtime_low": row["low"] * baseline,
                "mean_runtime_high": row["high"] * baseline,
                "steps_in_takeovers": estimate(runs["evaluations"] - runs.config.mu - runs["waiting_steps"]).mean,
                "wins_per_run": estimate(runs["wins"]).mean,
                "relative_runtime": ratio.mean,
                "relative_runtime_low": ratio.low,
                "relative_runtime_high": ratio.high,
            }
        )
    return pd.DataFrame(values)


def _cells(shown: pd.DataFrame) -> list[list[str]]:
    cells = [["Setting", "Mean runtime (95% interval)", "Steps in takeovers", "Wins per run"]]
    for row in shown.to_dict("records"):
        runtime = with_interval(row["mean_runtime"], row["mean_runtime_low"], row["mean_runtime_high"], ",.0f")
        cells.append(
            [row["setting"], runtime, number(row["steps_in_takeovers"], ",.0f"), number(row["wins_per_run"], ".1f")]
        )
    return cells


def report(results: Sequence[Runs], finished: bool, guess: str | None = None, terse: bool = False) -> Report:
    table = comparison_table(results, ledger=True)
    rows = table.to_dict("records")
    ratios = _ratios(rows)
    explanation = " ".join([*_caveats(results, rows), method_sentence(results)])
    if len(rows) == 1:
        compared, sentences = ratios, [verdict("A", _BASELINE, ratios[0])]
        mutation = "the same" if has_mutation_formulas(results[0].config) else "standard bit"
        explanation += f" The (1+1) EA has {mutation} mutation and a random start, and its expected runtime is exact."
    else:
        compared = ratios[1:]
        first, *others = _names(results)
        sentences = [verdict(name, first, ratio) for name, ratio in zip(others, compared, strict=True)]
    undecided = any(judge(ratio.minus(1), ALIKE) is Verdict.UNKNOWN for ratio in compared)
    if guess and finished and len(rows) > 1:
        holds = is_confirmed(Verdict(guess), compared[0].minus(1), ALIKE)
        sentences.append(f"The prediction was that B is {_GUESSES[guess]}, and the runs {_OUTCOMES[holds]}.")
        undecided = undecided or holds is None

    y = Axis("", 0.55 - len(rows), 0.75, [float(-i) for i in range(len(rows))], LAB_LETTERS[: len(rows)])
    charts = [_single_runs(results, y, terse), _means(ratios, y)]
    sentence = " ".join(sentences) if table.runs.min() else WAITING
    shown = _shown_values(results, rows, ratios)
    point_runs = {
        f"runs{index}": [single_run(runs, run) for run in range(min(len(runs), _DOTS))]
        for index, runs in enumerate(results)
    }
    return Report(
        table,
        charts,
        sentence,
        explanation,
        rows=_cells(shown),
        undecided=finished and undecided,
        shown=shown,
        point_runs=point_runs,
    )
