"""The By level view: m and d on each tenth of the fitness levels, or the waits if μ = 1."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ... import theory
from ...experiments.chunk import Runs
from ...experiments.levels import level_table
from ...model.config import Config
from ...theory.diversity import follows_recursion
from ...theory.mutation import has_mutation_formulas
from ..chart import Axis, Chart, Key, Line, axis_for
from .report import NOTHING_TO_MEASURE, UNFINISHED, Report, curve, describe_setting, number
from .styles import CurveStyle, styles_of

_X = Axis("progress x = k/n", 0, 1, np.linspace(0, 1, 6).round(1).tolist())


class _Panel(NamedTuple):
    """One chart of this view, and the table column that it shows."""

    column: str
    title: str
    axis: str
    noun: str  # its name in the sentence
    number_format: str

    @property
    def columns(self) -> list[str]:
        return [self.column, f"{self.column}_low", f"{self.column}_high"]


_M = _Panel("m", "Extra free riders along the run", "m(x)", "m", ".3f")
_D = _Panel("d", "Diversity at the end of a wait", "d", "d", ".3f")
_WAIT = _Panel("wait", "The wait for an improving mutation", "steps", "the wait", ",.0f")


def _progress(table: pd.DataFrame) -> pd.Series:
    """The value of x in the middle of each row's fitness levels."""
    return (table.first_level + table.last_level) / (2 * table.n)


def _chart(panel: _Panel, table: pd.DataFrame, config: Config, curve_style: CurveStyle) -> Chart:
    levels = np.unique(np.linspace(0, config.n - 1, 60).astype(int))
    expected = np.full(len(levels), np.nan)
    keys = []
    if panel is _D and follows_recursion(config):
        expected[:] = theory.equilibrium_diversity(config, levels)
        keys.append(Key("equilibrium d*", "theory", "dashed"))
    elif panel is _WAIT and has_mutation_formulas(config) and not config.own_rules:
        expected[:] = theory.level_wait(config, levels)
        keys.append(Key("exact expected value", "theory", "dashed"))

    found = table[panel.columns]
    theory_line = Line("theory", levels / config.n, expected, "theory", 3, "dashed")
    measured = curve(panel.column, _progress(table), found, curve_style.colour, curve_style.glyph)
    y = axis_for(panel.axis, [0], expected, found.clip(lower=0).to_numpy())
    return Chart(panel.title, _X, y, [theory_line, *measured], keys=keys)


def _sentence(panels: list[_Panel], table: pd.DataFrame) -> str:
    changes = []
    for panel in panels:
        known = table[panel.column].dropna()
        if not known.empty:
            first, last = number(known.iloc[0], panel.number_format), number(known.iloc[-1], panel.number_format)
            changes.append(f"{panel.noun} goes from {first} to {last}")
    if not changes:
        return NOTHING_TO_MEASURE
    sentence = f"From the first fitness levels to the last, {' and '.join(changes)}."
    predicted, measured = table.integral.iloc[0], table.evaluations.iloc[0]
    if math.isfinite(predicted):
        sentence += f" From m(x), the paper's formula predicts a runtime of {predicted:,.0f}, and the runs took "
        sentence += f"{measured:,.0f} on average. The formula is for large n and ignores the takeovers."
    return sentence


def _explanation(runs: Runs) -> str:
    sentences = [
        f"Here {describe_setting(runs.config, runs.names)}.",
        "x is the fitness level k divided by n, and m(x) is the number of extra free riders per essential level "
        "(a fitness level left by mutation).",
    ]
    if runs.config.mu == 1:
        sentences.append("With μ = 1 there are none.")
    return " ".join(sentences)


def report(results: Sequence[Runs], finished: bool) -> Report:
    table, runs = level_table(results), results[0]
    curve_style = styles_of(results)[runs.names["tie_breaker"]]
    panels = [_M, _D] if runs.config.mu > 1 else [_WAIT]
    charts = [_chart(panel, table, runs.config, curve_style) for panel in panels]
    sentence = _sentence(panels, table) if finished else UNFINISHED
    shown = table.assign(x=_progress(table))[["x", *(name for panel in panels for name in panel.columns)]]
    return Report(table, charts, sentence, _explanation(runs), shown=shown)
