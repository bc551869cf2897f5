"""Each setting against the first: the verdicts, the single runs, and the means."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...experiments.chunk import Runs
from ...experiments.comparison import comparison_table
from ...experiments.intervals import estimate
from ...experiments.measures import yardstick
from ...experiments.verdicts import ALIKE, Interval, Verdict, is_borne_out, judge
from ..chart import Axis, Band, Chart, Key, Line, Mark, Points, axis_for, bars
from ..naming import describe
from .report import WAITING, Report, method, number, percent, with_interval

LETTERS = "ABCD"
_DOTS = 100
_ONE_ROW = "one row alone"
_GUESSES = {"faster": "faster", "alike": f"within {ALIKE:.0%} of A", "slower": "slower"}
_OUTCOMES = {True: "agree", False: "disagree", None: "leave it open"}


def verdict(name: str, other: str, ratio: Interval) -> str:
    """`ratio` is the runtime of `name` over that of `other`, with an interval that is safe to watch."""
    difference = ratio.minus(1)
    found = judge(difference, ALIKE)
    if found in (Verdict.LESS, Verdict.MORE):
        least, gap, most = percent(*sorted(map(abs, difference)))
        return f"{name} is {found.value} than {other} by {gap}% ({least} to {most})."
    if found is Verdict.ALIKE:
        return f"{name} and {other} are alike: their mean runtimes differ by less than {ALIKE:.0%}."
    if not math.isfinite(difference.radius):
        return f"These runs are too few to tell {name} from {other}."
    faster, slower = percent(min(-difference.low, 1))[0], percent(difference.high)[0]
    return f"It is not yet known how {name} compares with {other}: it may be {faster}% faster, or {slower}% slower."


def _ratios(rows: list[dict[Any, Any]]) -> list[Interval]:
    """Each setting against A, or a single one against one row."""
    if len(rows) == 1:
        return [Interval(rows[0]["ratio"], rows[0]["watched_low"], rows[0]["watched_high"])]
    return [Interval(row["versus_first"], row["versus_low"], row["versus_high"]) for row in rows]


def _single_runs(results: Sequence[Runs], y: Axis, terse: bool) -> Chart:
    runtimes = [runs["evaluations"] for runs in results]
    ranges = [np.quantile(times, [0.002, 0.998]) for times in runtimes if len(times)]
    x = axis_for("runtime in steps", *ranges, *(times[:_DOTS] for times in runtimes), most=4)
    chart = Chart("Single runs", x, y, margin=16)
    if not terse:
        chart.keys.append(Key("click one to watch it", "leading", "●"))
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
    tip = "The bar is a 95% interval. It is made wide enough to stay valid while you watch the runs come in."
    x = axis_for("runtime ÷ A's" if len(ratios) > 1 else "runtime ÷ one row's", [0.98, 1.02], mean, low, high, most=3)
    return Chart("Means", x, y, marks, keys=[Key("the true mean is very likely in the bar", "ink", tip=tip)], margin=16)


def _cells(results: Sequence[Runs], rows: list[dict[Any, Any]]) -> list[list[str]]:
    cells = [["Setting", "Mean runtime (95% interval)", "Steps in takeovers", "Wins in a run"]]
    for letter, runs, row in zip(LETTERS, results, rows, strict=False):
        mean, low, high = (row[name] * yardstick(runs.config) for name in ("ratio", "low", "high"))
        takeover_steps = runs["evaluations"] - runs.config.mu - runs["waiting_steps"]
        cells.append(
            [
                f"{letter}: {describe(runs.config, runs.names)}",
                with_interval(mean, low, high, ",.0f"),
                number(estimate(takeover_steps).mean, ",.0f"),
                number(estimate(runs["wins"]).mean, ".1f"),
            ]
        )
    return cells


def report(results: Sequence[Runs], finished: bool, guess: str | None = None, terse: bool = False) -> Report:
    table = comparison_table(results, ledger=True)
    rows = table.to_dict("records")
    ratios = _ratios(rows)
    explanation = method(results)
    if len(rows) == 1:
        judged, sentences = ratios, [verdict("A", _ONE_ROW, ratios[0])]
        mutation = "standard" if callable(results[0].config.mutation) else "the same"
        explanation += f" One row alone has {mutation} mutation and a random start, and its mean runtime is exact."
    else:
        judged = ratios[1:]
        sentences = [verdict(letter, "A", ratio) for letter, ratio in zip(LETTERS[1:], judged, strict=False)]
    undecided = any(judge(ratio.minus(1), ALIKE) is Verdict.UNKNOWN for ratio in judged)
    if guess and finished and len(rows) > 1:
        holds = is_borne_out(Verdict(guess), judged[0].minus(1), ALIKE)
        sentences.append(f"The prediction was that B is {_GUESSES[guess]}, and the runs {_OUTCOMES[holds]}.")
        undecided = undecided or holds is None

    y = Axis("", 0.55 - len(rows), 0.75, [float(-i) for i in range(len(rows))], LETTERS[: len(rows)])
    charts = [_single_runs(results, y, terse), _means(ratios, y)]
    sentence = " ".join(sentences) if table.runs.min() else WAITING
    return Report(table, charts, sentence, explanation, rows=_cells(results, rows), undecided=finished and undecided)
