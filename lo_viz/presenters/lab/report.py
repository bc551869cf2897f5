"""What every view of the Lab comes to: charts, perhaps a table, and a sentence."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import pandas as pd
from numpy.typing import ArrayLike

from ...experiments.chunk import Runs
from ...experiments.intervals import Estimate
from ...experiments.ledger import ledger_holds
from ...formats.numbers import format_setting
from ..chart import Axis, Chart, Line, Mark, Points, bars

WAITING = "The first runs are on their way."
AXES = {"n": "bits n", "mu": "population μ", "chi": "mutation χ", "p_c": "crossover probability"}
STILL_GROWING = "Longer rows are still on their way."
NEVER_CROSSES = "These settings never cross, so there is nothing to gain. Choose two or more rows, and p_c above 0."


@dataclass(frozen=True)
class Report:
    """All of it is plain text. `numbers` is what the view's CSV holds; `rows` begins with its header."""

    numbers: pd.DataFrame
    charts: list[Chart]
    sentence: str
    intro: str = ""
    title: str = ""
    rows: list[list[str]] = field(default_factory=list)
    undecided: bool = False  # more runs could settle it


def method(results: Sequence[Runs]) -> str:
    """How the mean runtimes were measured."""
    holds = [ledger_holds(runs.config) for runs in results]
    if all(holds):
        return "The luck of the waits is taken out: each wait counts with its average length, so fewer runs are needed."
    if any(holds):
        return "The luck of the waits is taken out of the means, except for a start from zeros or a rule of your own."
    return "These are plain means: with a start from zeros or a rule of your own, the luck cannot be taken out."


def number(value: float, style: str = ".3f") -> str:
    return format(value, style).replace("-", "−") if math.isfinite(value) else "…"


def with_interval(mean: float, low: float, high: float, style: str = ".3f") -> str:
    return f"{number(mean, style)} ({number(low, style)} to {number(high, style)})"


def doubling_axis(title: str, values: Iterable[float], logarithmic: bool = True) -> tuple[Axis, dict[float, float]]:
    """An axis with a tick at each value, and where each lies."""
    places = {value: round(math.log2(value) if logarithmic else value, 3) for value in sorted(set(values))}
    low, high = min(places.values()), max(places.values())
    margin = (high - low) / 20 or 1
    names = [f"{value:,.0f}" if value >= 1_000 else format_setting(value) for value in places]
    return Axis(title, low - margin, high + margin, list(places.values()), names), places


def curve(name: str, x: ArrayLike, found: pd.DataFrame, colour: str, glyph: str, joined: bool = True) -> list[Mark]:
    """Means with their intervals, from three columns: the mean, low and high."""
    mean, low, high = found.to_numpy(float).T
    marks: list[Mark] = []
    if joined:
        marks.append(Line(f"curve-{name}", x, mean, colour))
    return [*marks, bars(f"bars-{name}", x, low, high, colour, 3), Points(f"dots-{name}", x, mean, colour, glyph, 10)]


def spans(estimates: Sequence[Estimate]) -> pd.DataFrame:
    return pd.DataFrame([(found.mean, *found.interval()) for found in estimates], dtype=float)
