"""The report that every view of the Lab produces, and helpers that the views share."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...experiments.chunk import Runs
from ...experiments.intervals import Estimate
from ...experiments.ledger import ledger_holds
from ...formats.numbers import format_setting
from ...model.config import OPERATORS, Config
from ...model.rule_names import same_rule
from ...model.rules import mutation_info
from ..chart import Axis, Chart, Key, Line, Mark, Points, axis_for, bars
from ..naming import describe, rule_label

WAITING = "Waiting for the first runs."
AXES = {"n": "string length n", "mu": "population size μ", "chi": "mutation rate χ", "p_c": "crossover probability"}
STARTS = {"random": "random start", "zeros": "start from all zeros"}
UNFINISHED = "The figure is not finished, so it is too early to judge it."
NOTHING_TO_MEASURE = "These runs contain nothing to measure for this view."
NO_CROSSOVER = "These settings never use crossover, so it cannot save anything. Choose μ ≥ 2 and p_c above 0."


class Hint(Key):
    """A legend entry that says what a click does. Saved figures leave it out."""


@dataclass(frozen=True)
class Report:
    """The content of one view: charts, a concluding sentence, and optionally an explanation and a table.

    All text is plain text. `numbers` is the table of the view's experiment, and `rows` is the on-screen table, header
    first. `shown` holds the values on the screen, unrounded, with the same index as `numbers`. `point_runs` lists, by
    the name of a set of markers, the run that a click on each marker opens.
    """

    numbers: pd.DataFrame
    charts: list[Chart]
    sentence: str
    explanation: str = ""
    title: str = ""
    rows: list[list[str]] = field(default_factory=list)
    undecided: bool = False  # more runs could settle it
    shown: pd.DataFrame = field(default_factory=pd.DataFrame)
    point_runs: dict[str, list[Config]] = field(default_factory=dict)

    @property
    def download(self) -> pd.DataFrame:
        """The table to save: the values on the screen, followed by the other columns and rows of `numbers`."""
        others = self.numbers.drop(columns=self.shown.columns, errors="ignore")
        return pd.concat([self.shown, others], axis="columns")

    @property
    def saved_charts(self) -> list[Chart]:
        """The charts for a file, in which nothing can be clicked."""
        return [replace(chart, keys=[key for key in chart.keys if not isinstance(key, Hint)]) for chart in self.charts]


def single_run(runs: Runs, index: int) -> Config:
    """The setting and seed that replay one of these runs."""
    return replace(runs.config, seed=int(runs["seed"][index]))


def median_run(runs: Runs) -> Config:
    return single_run(runs, int(np.argsort(runs["evaluations"])[len(runs) // 2]))


def describe_setting(config: Config, names: Mapping[str, str] | None = None) -> str:
    """The settings as a short list, with n and with the start unless it is random."""
    start = [] if config.init == Config().init else [STARTS[config.init]]
    return ", ".join([f"n = {config.n:,}", describe(config, names), *start])


def unusual_settings(config: Config) -> list[str]:
    """The names of this setting's operators and start, where they are not the defaults."""
    usual = Config()
    rules = {name: getattr(config, name) for name in OPERATORS}
    names = [rule_label(name, rule) for name, rule in rules.items() if not same_rule(rule, getattr(usual, name))]
    return names if config.init == usual.init else [*names, STARTS[config.init]]


def hidden_settings_sentence(config: Config) -> str:
    """Name what a link or a notebook has changed beyond a view's controls, or return "" if there is nothing."""
    names = unusual_settings(config)
    if config.chi != Config().chi and mutation_info(config.mutation).uses_chi:
        names.insert(0, f"χ = {format_setting(config.chi)}")
    return f"Other settings: {', '.join(names)}." if names else ""


def method_sentence(results: Sequence[Runs]) -> str:
    """A sentence that says whether the mean runtimes use variance reduction."""
    holds = [ledger_holds(runs.config) for runs in results]
    if all(holds):
        return "The means use variance reduction (the time ledger), so fewer runs are needed."
    if any(holds):
        return "The means use variance reduction (the time ledger) for the settings to which it applies."
    return "These are plain means, because variance reduction (the time ledger) does not apply to these settings."


def number(value: float, style: str = ".3f") -> str:
    return format(value, style).replace("-", "−") if math.isfinite(value) else "…"


def percent(*shares: float) -> list[str]:
    """Format shares as percentages, with as many decimals as small or close values need."""
    smallest_gap = min(map(abs, shares))
    if len(shares) > 1:
        smallest_gap = min(smallest_gap, max(shares) - min(shares))
    decimals = 0
    if smallest_gap < 0.02:
        decimals = 1
    if 0 < smallest_gap < 0.0005:
        decimals = 2
    return [number(100 * share, f".{decimals}f") for share in shares]


def in_percent(shares: pd.DataFrame) -> pd.DataFrame:
    """These columns in percent, as a `share_axis` shows them, with names that say so."""
    return (100 * shares).add_suffix("_percent")


def share_axis(title: str, *shares: ArrayLike) -> Axis:
    """An axis in percent that includes 0."""
    axis = axis_for(title, [0], *shares)
    return replace(axis, names=[f"{number(100 * tick, '.4g')}%" for tick in axis.ticks])


def with_interval(mean: float, low: float, high: float, style: str = ".3f") -> str:
    return f"{number(mean, style)} ({number(low, style)} to {number(high, style)})"


def doubling_axis(title: str, values: Iterable[float], logarithmic: bool = True) -> tuple[Axis, dict[float, float]]:
    """An axis with a tick at each value, and the position of each value on it."""
    places = {value: round(math.log2(value) if logarithmic else value, 3) for value in sorted(set(values))}
    low, high = min(places.values()), max(places.values())
    margin = (high - low) / 20 or 1
    names = [f"{value:,.0f}" if value >= 1_000 else format_setting(value) for value in places]
    return Axis(title, low - margin, high + margin, list(places.values()), names), places


def curve(name: str, x: ArrayLike, found: pd.DataFrame, colour: str, glyph: str, joined: bool = True) -> list[Mark]:
    """The marks for means with confidence intervals. `found` has three columns: the mean, low and high."""
    mean, low, high = found.to_numpy(float).T
    marks: list[Mark] = []
    if joined:
        marks.append(Line(f"curve-{name}", x, mean, colour))
    return [*marks, bars(f"bars-{name}", x, low, high, colour, 3), Points(f"dots-{name}", x, mean, colour, glyph, 10)]


def interval_table(estimates: Sequence[Estimate]) -> pd.DataFrame:
    return pd.DataFrame([(found.mean, *found.interval()) for found in estimates], dtype=float)
