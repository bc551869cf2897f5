"""Each setting against the first: the verdicts, single runs, and each one's ledger."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.comparison import comparison_table
from ...experiments.measures import yardstick
from ..chart import Axis, Band, Chart, Key, Line, Mark, Points, axis_for, bars
from ..naming import describe
from .report import WAITING, Report, method, number, with_interval

LETTERS = "ABCD"
ALIKE = 0.02  # runtimes that differ by less than this count as about the same
_DOTS = 100
_YARDSTICK = "runtime ÷ one row's"
# A prediction: the ratios of B over A that bear it out, and its words.
_GUESSES = {
    "faster": (0, 1 - ALIKE, f"more than {ALIKE:.0%} faster"),
    "alike": (1 - ALIKE, 1 + ALIKE, f"within {ALIKE:.0%} of A"),
    "slower": (1 + ALIKE, math.inf, f"more than {ALIKE:.0%} slower"),
}
_OUTCOMES = {True: "agree", False: "disagree", None: "leave it open"}


class Ratio(NamedTuple):
    """The runtime of `name` over that of `other`, with an interval that is safe to watch."""

    name: str
    other: str
    mean: float
    low: float
    high: float


def _percent(*shares: float) -> list[str]:
    """With a decimal where whole numbers would hide the difference."""
    close_together = max(shares) - min(shares) < 0.02
    close_to_zero = min(map(abs, shares)) < 0.02
    style = ".1f" if close_together or close_to_zero else ".0f"
    return [number(100 * share, style) for share in shares]


def verdict(ratio: Ratio, finished: bool) -> str:
    name, other, mean, low, high = ratio
    if high < 1 or low > 1:
        gap, least, most = _percent(abs(1 - mean), *sorted((abs(1 - low), abs(1 - high))))
        direction = "faster" if mean < 1 else "slower"
        return f"{name} is {direction} than {other} by {gap}% ({least} to {most})."
    if not finished:
        return f"{name} and {other} show no difference so far."
    if not math.isfinite(high - low):
        return f"These runs are too few to say how much {name} and {other} differ."
    faster, slower = _percent(1 - low, high - 1)
    return f"{name} and {other} are alike in these runs: {name} is at most {faster}% faster, or {slower}% slower."


def guess_holds(guess: str, low: float, high: float) -> bool | None:
    """Whether the interval of B over A bears out a prediction; None if it leaves that open."""
    least, most, _ = _GUESSES[guess]
    if least <= low and high <= most and math.isfinite(high):
        return True
    if high < least or low > most:
        return False
    return None


def _ratios(rows: list[dict[Any, Any]]) -> list[Ratio]:
    if len(rows) == 1:
        return [Ratio("A", "one row alone", rows[0]["ratio"], rows[0]["watched_low"], rows[0]["watched_high"])]
    return [
        Ratio(letter, "A", row["versus_first"], row["versus_low"], row["versus_high"])
        for letter, row in zip(LETTERS[1:], rows[1:], strict=False)
    ]


def _single_runs(results: Sequence[Runs], y: Axis, terse: bool) -> Chart:
    ratios = [runs["evaluations"] / yardstick(runs.config) for runs in results]
    ranges = [np.quantile(ratio, [0.002, 0.998]) for ratio in ratios if len(ratio)]
    x = axis_for(_YARDSTICK, [0.5, 1.5], *ranges, *(ratio[:_DOTS] for ratio in ratios), most=4)
    chart = Chart("Single runs", x, y, [Line("even", [1, 1], [y.low, y.high], "muted")], margin=16)
    if not terse:
        chart.keys.append(Key("click one to watch it", "leading", "●"))
    for index, (ratio, row) in enumerate(zip(ratios, y.ticks, strict=True)):
        if len(ratio):
            counts, edges = np.histogram(ratio, 30, (x.low, x.high))
            outline = row + 0.62 * np.append(counts, 0) / counts.max()
            jitter = (np.arange(len(ratio[:_DOTS])) * 0.618) % 1
            chart.marks.append(Band(f"shape{index}", edges, np.full(len(edges), row), outline, "one", steps=True))
            chart.marks.append(Points(f"runs{index}", ratio[:_DOTS], row - 0.06 - 0.22 * jitter, "leading", size=6))
    return chart


def _against_a(table: pd.DataFrame, y: Axis) -> Chart:
    if len(table) > 1:
        title, columns = "runtime ÷ A's", ["versus_first", "versus_low", "versus_high"]
    else:
        title, columns = _YARDSTICK, ["ratio", "watched_low", "watched_high"]
    mean, low, high = table[columns].to_numpy().T
    marks: list[Mark] = [
        Line("even", [1, 1], [y.low, y.high], "muted"),
        bars("interval", y.ticks, low, high, "ink", 5, across=True),
        Points("mean", mean, y.ticks, "ink", size=13),
    ]
    tip = "The bar is a 95% interval. It is made wide enough to stay valid while you watch the runs come in."
    x = axis_for(title, [0.98, 1.02], mean, low, high, most=3)
    return Chart("Means", x, y, marks, keys=[Key("the true mean is very likely in the bar", "ink", tip=tip)], margin=16)


def _ledgers(table: pd.DataFrame, y: Axis) -> Chart:
    """From the time of one row alone, the takeovers lead to the right and the skipped waits to the left."""
    zero, by_crossover = 0 * table.alone, -table.skipped_by_crossover
    skipped = by_crossover - table.skipped_by_mutation
    x = axis_for("steps more than one row", skipped, table.takeover_steps, [0], most=3)
    chart = Chart("Ledger", x, y, [Line("even", [0, 0], [y.low, y.high], "muted")], margin=24)
    for name, start, end, colour in [
        ("skipped by flips", skipped, by_crossover, "mutation"),
        ("by wins", by_crossover, zero, "extra"),
        ("takeovers", zero, table.takeover_steps, "one"),
    ]:
        chart.marks.append(bars(colour, y.ticks, start, end, colour, 26, across=True))
        chart.keys.append(Key(name, colour, "█"))
    chart.marks.append(Points("sum", table.ledger - table.alone, y.ticks, "ink", size=13))
    chart.keys.append(Key("their sum", "ink", "●"))
    return chart


def _cells(results: Sequence[Runs], rows: list[dict[Any, Any]]) -> list[list[str]]:
    terms = {
        "alone": "One row alone",
        "takeover_steps": "+\u00a0Takeovers",
        "skipped_by_crossover": "−\u00a0Waits skipped by wins",
        "skipped_by_mutation": "−\u00a0By a flip in a takeover",
    }
    cells = [["Setting", *terms.values(), "=\u00a0Mean runtime (95% interval)"]]
    for letter, runs, row in zip(LETTERS, results, rows, strict=False):
        mean, low, high = (row[name] * yardstick(runs.config) for name in ("ratio", "low", "high"))
        parts = [number(row[name], ",.0f") for name in terms]
        cells.append([f"{letter}: {describe(runs.config, runs.names)}", *parts, with_interval(mean, low, high, ",.0f")])
    return cells


def _ledger_sentences(rows: list[dict[Any, Any]]) -> list[str]:
    """What crossover skips and, where that differs, what the takeovers cost."""
    known = [(letter, row) for letter, row in zip(LETTERS, rows, strict=False) if math.isfinite(row["ledger"])]
    if not known:
        return []

    def listed(column: str) -> str:
        *others, last = [f"{row[column]:,.0f} steps for {letter}" for letter, row in known]
        return f"{', '.join(others)} and {last}" if others else last

    sentences = [f"In a run, wins by crossover skip {listed('skipped_by_crossover')}."]
    takeovers = [row["takeover_steps"] for _, row in known]
    if max(takeovers) - min(takeovers) > ALIKE * known[0][1]["ledger"]:
        sentences.append(f"The takeovers cost {listed('takeover_steps')}.")
    return sentences


def report(results: Sequence[Runs], finished: bool, guess: str | None = None, terse: bool = False) -> Report:
    table = comparison_table(results, ledger=True)
    rows = table.to_dict("records")
    ratios = _ratios(rows)
    sentences = [verdict(ratio, finished) for ratio in ratios]
    undecided = any(ratio.low <= 1 <= ratio.high for ratio in ratios)
    if guess and finished and len(rows) > 1:
        holds = guess_holds(guess, ratios[0].low, ratios[0].high)
        sentences.append(f"The prediction was that B is {_GUESSES[guess][2]}, and the runs {_OUTCOMES[holds]}.")
        undecided = undecided or holds is None
    sentences += _ledger_sentences(rows)

    y = Axis("", 0.55 - len(rows), 0.75, [float(-i) for i in range(len(rows))], LETTERS[: len(rows)])
    charts = [_single_runs(results, y, terse), _against_a(table, y)]
    if table.ledger.notna().any() or not table.runs.min():
        charts.append(_ledgers(table, y))
    sentence = " ".join(sentences) if table.runs.min() else WAITING
    return Report(
        table, charts, sentence, method(results), rows=_cells(results, rows), undecided=finished and undecided
    )
