"""What every view of the Lab comes to: charts, perhaps a table, and a sentence."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd
from numpy.typing import ArrayLike

from ...experiments.chunk import Runs
from ...experiments.intervals import Estimate
from ...experiments.ledger import ledger_holds
from ...formats.numbers import format_setting
from ..chart import Axis, Chart, Line, Mark, Points, axis_for, bars

WAITING = "The first runs are on their way."
AXES = {"n": "bits n", "mu": "population μ", "chi": "mutation χ", "p_c": "crossover probability"}
UNFINISHED = "The figure is not finished, so it is too early to judge it."
NOTHING_TO_MEASURE = "These runs have nothing of this kind to measure."
NEVER_CROSSES = "These settings never cross, so there is nothing to gain. Choose two or more rows, and p_c above 0."


@dataclass(frozen=True)
class Report:
    """All of it is plain text. `numbers` is what the view's CSV holds; `rows` begins with its header."""

    numbers: pd.DataFrame
    charts: list[Chart]
    sentence: str
    explanation: str = ""
    title: str = ""
    rows: list[list[str]] = field(default_factory=list)
    undecided: bool = False  # more runs could settle it


def method(results: Sequence[Runs]) -> str:
    """How the mean runtimes were measured: by the ledger, wherever it holds."""
    holds = [ledger_holds(runs.config) for runs in results]
    if all(holds):
        return "Each run is corrected for its luck with waits and free riders, which averages 0, so fewer runs suffice."
    if any(holds):
        return "The means leave out luck that averages 0, except with a start from zeros or a rule of your own."
    return "These are plain means: with a start from zeros or a rule of your own, no luck can be left out."


def number(value: float, style: str = ".3f") -> str:
    return format(value, style).replace("-", "−") if math.isfinite(value) else "…"


def percent(*shares: float) -> list[str]:
    """In percent, with the decimals that small or close shares need."""
    smallest_gap = min(map(abs, shares))
    if len(shares) > 1:
        smallest_gap = min(smallest_gap, max(shares) - min(shares))
    decimals = 0
    if smallest_gap < 0.02:
        decimals = 1
    if 0 < smallest_gap < 0.0005:
        decimals = 2
    return [number(100 * share, f".{decimals}f") for share in shares]


def share_axis(title: str, *shares: ArrayLike) -> Axis:
    """An axis in percent that reaches 0."""
    axis = axis_for(title, [0], *shares)
    return replace(axis, names=[f"{number(100 * tick, '.4g')}%" for tick in axis.ticks])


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
