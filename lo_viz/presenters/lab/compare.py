"""Each setting against the first: the verdicts, single runs, and where the time goes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.comparison import comparison_table
from ...experiments.measures import yardstick
from ..chart import Axis, Band, Chart, Key, Line, Mark, Points, axis_for, bars
from ..naming import describe
from .report import WAITING, Report, number, with_interval

LETTERS = "ABCD"
ALIKE = 0.02  # runtimes that differ by less than this count as about the same
_DOTS = 100
_YARDSTICK = "runtime ÷ the (1+1) EA's"


def _percent(*shares: float) -> list[str]:
    """With a decimal where whole numbers would hide the difference."""
    digits = int(max(shares) - min(shares) < 0.02 or min(map(abs, shares)) < 0.02)
    return [number(100 * share, f".{digits}f") for share in shares]


def verdict(name: str, other: str, ratio: float, low: float, high: float, finished: bool) -> str:
    if high < 1 or low > 1:
        mean, least, most = _percent(abs(1 - ratio), *sorted((abs(1 - low), abs(1 - high))))
        return f"{name} is {'faster' if ratio < 1 else 'slower'} than {other} by {mean}% ({least} to {most})."
    if not finished:
        return f"{name} against {other}: no difference so far."
    if not math.isfinite(high - low):
        return f"So few runs cannot limit the difference between {name} and {other}."
    faster, slower = _percent(1 - low, high - 1)
    return f"{name} and {other} are alike in these runs: {name} is at most {faster}% faster, or {slower}% slower."


def judge_guess(guess: str, low: float, high: float) -> str:
    """Whether the interval of B over A bears out a prediction."""
    least, most = {"faster": (0, 1 - ALIKE), "alike": (1 - ALIKE, 1 + ALIKE), "slower": (1 + ALIKE, math.inf)}[guess]
    said = f"within {ALIKE:.0%} of A" if guess == "alike" else f"more than {ALIKE:.0%} {guess}"
    outcome = (
        "agree"
        if least <= low and high <= most and math.isfinite(high)
        else "disagree"
        if high < least or low > most
        else "leave it open"
    )
    return f"The prediction was that B is {said}, and the runs {outcome}."


def _single_runs(results: Sequence[Runs], y: Axis, terse: bool) -> Chart:
    ratios = [runs["evaluations"] / yardstick(runs.config) for runs in results]
    x = axis_for(
        _YARDSTICK,
        [0.5, 1.5],
        *(np.quantile(r, [0.002, 0.998]) for r in ratios if len(r)),
        *(r[:_DOTS] for r in ratios),
        most=4,
    )
    keys = [Key("click one to watch it", "leading", "●")] * (not terse)
    chart = Chart("Single runs", x, y, [Line("even", [1, 1], [y.low, y.high], "muted")], keys=keys, margin=16)
    for index, (ratio, row) in enumerate(zip(ratios, y.ticks, strict=True)):
        if len(ratio):
            counts, edges = np.histogram(ratio, 30, (x.low, x.high))
            outline = row + 0.62 * np.append(counts, 0) / counts.max()
            jitter = (np.arange(len(ratio[:_DOTS])) * 0.618) % 1
            chart.marks.append(Band(f"shape{index}", edges, np.full(len(edges), row), outline, "one", steps=True))
            chart.marks.append(Points(f"runs{index}", ratio[:_DOTS], row - 0.06 - 0.22 * jitter, "leading", size=6))
    return chart


def _against_a(table: pd.DataFrame, y: Axis) -> Chart:
    names = (
        ["versus_first", "versus_low", "versus_high"] if len(table) > 1 else ["ratio", "watched_low", "watched_high"]
    )
    mean, low, high = table[names].to_numpy().T
    x = axis_for("runtime ÷ A's" if len(table) > 1 else _YARDSTICK, [0.98, 1.02], mean, low, high, most=3)
    marks: list[Mark] = [
        Line("even", [1, 1], [y.low, y.high], "muted"),
        bars("interval", y.ticks, low, high, "ink", 5, across=True),
        Points("mean", mean, y.ticks, "ink", size=13),
    ]
    return Chart("Means", x, y, marks, keys=[Key("95% sure, however often you look", "ink")], margin=16)


def _time_spent(table: pd.DataFrame, y: Axis) -> Chart:
    x = axis_for(_YARDSTICK, [0, 1], table.ratio, most=4)
    keys = [
        Key("waiting", "leading", "█"),
        Key("takeovers", "one", "█"),
        Key("2/(2+m)", "ink", "▼", "What m predicts."),
    ]
    chart = Chart("Time spent", x, y, keys=keys, margin=16)
    chart.marks.append(bars("waiting", y.ticks, 0 * table.waiting, table.waiting, "leading", 22, across=True))
    chart.marks.append(bars("takeovers", y.ticks, table.waiting, table.ratio, "one", 22, across=True))
    chart.marks.append(
        Points("predicted", table.predicted_ratio, np.add(y.ticks, 0.05 + 0.085 * len(table)), "ink", "▼", 11)
    )
    return chart


def _split_sentence(rows: list[dict[Any, Any]]) -> str:
    """Of the setting whose prediction is furthest off."""
    known = [
        (abs(row["ratio"] - row["predicted_ratio"]), i)
        for i, row in enumerate(rows)
        if math.isfinite(row["predicted_ratio"])
    ]
    if not known or max(known)[0] < 0.01:
        return ""
    row, letter = rows[max(known)[1]], LETTERS[max(known)[1]]
    return (
        f" {letter} took {row['ratio']:.2f} of the (1+1) EA's time: {row['waiting']:.2f} waiting and "
        f"{row['takeovers']:.2f} in takeovers. Its m predicts {row['predicted_ratio']:.2f}, which leaves takeovers out."
        + " It waited even less, since some lucky flips came during takeovers."
        * bool(row["waiting"] < row["predicted_ratio"] - 0.03)
    )


def report(results: Sequence[Runs], finished: bool, guess: str | None = None, terse: bool = False) -> Report:
    table = comparison_table(results)
    rows = table.to_dict("records")
    y = Axis("", 0.55 - len(rows), 0.75, [float(-i) for i in range(len(rows))], LETTERS[: len(rows)])
    judged = [
        (letter, "A", row["versus_first"], row["versus_low"], row["versus_high"])
        for letter, row in zip(LETTERS[1:], rows[1:], strict=False)
    ]
    judged = judged or [("A", "the (1+1) EA", rows[0]["ratio"], rows[0]["watched_low"], rows[0]["watched_high"])]
    sentence = " ".join(verdict(*one, finished) for one in judged)
    if guess and finished and len(rows) > 1:
        sentence += f" {judge_guess(guess, *judged[0][3:])}"
    cells = [["Setting", "Runtime ÷ that of one row alone, the (1+1) EA", "m: extra free riders per lucky flip"]]
    for letter, runs, row in zip(LETTERS, results, rows, strict=False):
        measured = [
            with_interval(row["ratio"], row["low"], row["high"]),
            with_interval(row["m"], row["m_low"], row["m_high"]),
        ]
        cells.append([f"{letter}: {describe(runs.config)}", *measured])
    return Report(
        table, [_single_runs(results, y, terse), _against_a(table, y), _time_spent(table, y)],
        sentence + _split_sentence(rows) if table.runs.min() else WAITING, rows=cells,
        undecided=finished and (any(low <= 1 <= high for *_, low, high in judged) or "leave it open" in sentence),
    )  # fmt: skip
