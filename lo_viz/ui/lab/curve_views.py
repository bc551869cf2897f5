"""Draws a sweep, and m and d by level."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ... import theory
from ...experiments.chunk import Runs
from ...experiments.measures import MEASURES
from ...formats.numbers import format_setting
from ...formats.options import LabOptions
from ...model.config import rule_name
from ...presenters.chart import Key
from ...presenters.live.story import SYMBOLS, describe
from ...theory.diversity import follows_recursion
from ..parts.build import text
from ..parts.plot import Plot
from .numbers import axis, number

# tie-breaker: (colour, bqplot's marker, that shape as a character)
_TIES = {
    "offspring": ("ink", "circle", "●"),
    "uniform": ("muted", "square", "■"),
    "diversity": ("rival", "triangle-up", "▲"),
    "greedy": ("leading", "diamond", "◆"),
}
_KINDS = {
    "exact": ("solid", "square", "■"),
    "asymptotic": ("dashed", "cross", "✚"),
    "yardstick": ("solid", "square", "■"),
    "bound": ("dotted", "triangle-down", "▼"),
}


def _curve(plot: Plot, tie: str, x: object, mean: pd.Series, low: pd.Series, high: pd.Series) -> Key:
    colour, marker, glyph = _TIES.get(tie, ("donor", "cross", "✚"))
    places = np.asarray(x, float)
    plot.line(f"curve-{tie}", places, mean, colour)
    plot.intervals(f"bars-{tie}", places, low, high, colour, stroke_width=3)
    plot.points(f"dots-{tie}", places, mean, colour, marker=marker, default_size=80, apply_clip=False)
    return Key(tie, colour, glyph, "The measured mean, with its 95% interval.")


def draw_sweep(results: Sequence[Runs], summary: pd.DataFrame, plot: Plot, options: LabOptions, terse: bool) -> str:
    """`terse` leaves the settings unnamed, for a lesson that has not introduced them yet."""
    measure, vary = MEASURES[options.measure], options.vary
    shown = summary[summary.measure == options.measure].sort_values(vary)
    place = {value: round(float(np.log2(value) if vary in ("n", "mu") else value), 3) for value in shown[vary].tolist()}
    keys = [
        _curve(plot, str(tie), rows[vary].map(place), rows["mean"], rows.low, rows.high)
        for tie, rows in shown.groupby("tie_breaker", sort=False)
    ]
    if terse and len(keys) == 1:
        keys = [replace(keys[0], name="measured")]
    curves: dict[tuple[str, str], dict[float, float]] = {}
    subjects: dict[str, dict[str, None]] = {}  # the tie-breakers that each prediction speaks of
    for runs in results:
        for prediction in measure.predictions(runs.config):
            subjects.setdefault(prediction.name, {})[rule_name(runs.config.tie_breaker)] = None
            curves.setdefault((prediction.kind, prediction.name), {})[place[getattr(runs.config, vary)]] = (
                prediction.value
            )
    for (kind, name), points in curves.items():
        (style, marker, glyph), (x, y) = _KINDS[kind], zip(*sorted(points.items()), strict=True)
        if len(x) > 1:
            plot.line(f"theory-{kind}", x, y, "theory", line_style=style, stroke_width=3, apply_clip=False)
        else:
            plot.points(f"theory-point-{kind}", x, y, "theory", marker=marker, default_size=90, apply_clip=False)
        only = f" ({', '.join(subjects[name])})" * (len(subjects[name]) < len(options.ties))
        keys.append(Key(f"{kind}: {name}{only}", "theory", style if len(x) > 1 else glyph))
    predicted = [value for points in curves.values() for value in points.values()]
    floor = [] if options.measure == "runtime" and vary != "n" else [0]
    limits, ticks = axis(floor, predicted, shown[["mean", "low", "high"]].clip(lower=0).to_numpy())
    ends = min(place.values()), max(place.values())
    margin = (ends[1] - ends[0]) / 30 or 1
    plot.limits((ends[0] - margin, ends[1] + margin), limits, list(place.values()), ticks)
    plot.label_axes(SYMBOLS[vary], measure.title, {at: format_setting(value) for value, at in place.items()})
    plot.caption(measure.title[0].upper() + measure.title[1:] if measure.title[1] != " " else measure.title, keys)
    fixed = [
        f"{SYMBOLS[n]} = {format_setting(getattr(results[0].config, n))}"
        for n in ("n", "mu", "chi", "p_c")
        if n != vary
    ]
    no_theory = " Theory gives nothing for these settings." * (not curves)
    here = f" Here {', '.join(fixed)}." * (not terse)
    return f"<p>{text(measure.meaning + here)}{no_theory}</p>"


def draw_levels(runs: Runs, summary: pd.DataFrame, plots: Sequence[Plot]) -> str:
    config = runs.config
    x = (summary.first_level + summary.last_level + 1) / (2 * config.n)
    titles = {"m": "Extra free riders m", "d": "d on leaving a level"}
    for plot, (name, title) in zip(plots, titles.items(), strict=True):
        values = summary[[name, f"{name}_low", f"{name}_high"]]
        keys, reference = (
            [_curve(plot, rule_name(config.tie_breaker), x, *(values[column] for column in values))],
            [0.0],
        )
        if name == "d" and follows_recursion(config) and config.mutation == "standard":
            reference.append(theory.equilibrium_diversity(config))
            plot.line("theory-exact", [0, 1], reference[-1:] * 2, "theory", line_style="solid", stroke_width=3)
            keys.append(Key("d*, the limit for large n", "theory"))
        limits, ticks = axis(reference, values.clip(lower=0).to_numpy())
        plot.limits((0, 1), limits, np.linspace(0, 1, 6), ticks)
        plot.label_axes("x = k/n", name)
        plot.caption(title, keys)
    integral, measured = (number(summary[column].iloc[0], ",.0f") for column in ("integral", "evaluations"))
    return (
        f"<p>n = {config.n:,}, {text(describe(config))}. With this m(x), the paper's integral "
        f"(n²/χ) ∫ e<sup>χx</sup> / (2 + m(x)) dx gives <b>{integral}</b> evaluations, and the runs took "
        f"<b>{measured}</b> on average. The integral is asymptotic: it leaves out the takeovers.</p>"
    )
