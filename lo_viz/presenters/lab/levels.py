"""Along the run: extra free riders and d on each tenth of the levels, or for one row its waits."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ... import theory
from ...experiments.chunk import Runs
from ...experiments.levels import level_table
from ...model.config import Config, rule_name
from ...theory.diversity import follows_recursion
from ..chart import Axis, Chart, Key, Line, axis_for
from ..naming import describe
from .report import WAITING, Report, curve, look, number

_X = Axis("progress x = k/n", 0, 1, np.linspace(0, 1, 6).round(1).tolist())
# column: (the chart's title, its axis, what the sentence calls it)
_PANELS = {
    "m": ("Extra free riders along the run", "m(x)", "m"),
    "d": ("Diversity on leaving a level", "d", "d"),
    "wait": ("The wait for the flip at k+1", "steps", "the wait"),
}


def _chart(name: str, table: pd.DataFrame, config: Config) -> Chart:
    found, levels = (
        table[[name, f"{name}_low", f"{name}_high"]],
        np.unique(np.linspace(0, config.n - 1, 60).astype(int)),
    )
    expected, key = np.full(len(levels), np.nan), ""
    if name == "d" and follows_recursion(config):
        expected[:], key = theory.equilibrium_diversity(config, levels), "d*, if a level lasted long"
    elif name == "wait" and not config.own_rules:
        expected[:], key = theory.level_wait(config, levels), "exact mean"
    x = (table.first_level + table.last_level) / (2 * config.n)
    marks = [Line("theory", levels / config.n, expected, "theory", 3, "dashed")]
    y = axis_for(_PANELS[name][1], [0], expected, found.clip(lower=0).to_numpy())
    measured = curve(name, x, found, *look(rule_name(config.tie_breaker))[:2])
    return Chart(_PANELS[name][0], _X, y, [*marks, *measured], keys=[Key(key, "theory", "dashed")] * bool(key))


def report(results: Sequence[Runs]) -> Report:
    table, config = level_table(results), results[0].config
    names = ["m", "d"] if config.mu > 1 else ["wait"]
    changes = [
        f"{_PANELS[name][2]} goes from {number(known.iloc[0], style)} to {number(known.iloc[-1], style)}"
        for name, style in ((name, ",.0f" if name == "wait" else ".3f") for name in names)
        if len(known := table[name].dropna())
    ]
    sentence = f"From the first levels to the last, {' and '.join(changes)}."
    if math.isfinite(integral := table.integral.iloc[0]):
        sentence += (
            f" The paper's formula turns m(x) into a runtime of {integral:,.0f}, and the runs took "
            f"{table.evaluations.iloc[0]:,.0f}; the formula is for large n and leaves out the takeovers."
        )
    meaning = "the extra free riders that are won there for each lucky flip"
    meaning += "." if config.mu > 1 else ": none, with one row."
    intro = f"n = {config.n:,}, {describe(config)}. x is how far the run has come, and m(x) counts {meaning}"
    return Report(table, [_chart(name, table, config) for name in names], sentence if changes else WAITING, intro)
