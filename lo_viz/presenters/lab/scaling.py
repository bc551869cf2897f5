"""The view of the open question: the runtime and the share of varying positions, as μ grows with n."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs, empty_sums
from ...experiments.scaling import Fit, fit_curves, runs_at, scaling_table
from ...experiments.verdicts import Interval, Verdict, judge
from ...formats.numbers import format_setting
from ...formats.options import ScalingOptions
from ..chart import Axis, Chart, Key, Line, even_ticks
from .report import (
    AXES,
    Hint,
    Report,
    curve,
    doubling_axis,
    hidden_settings_sentence,
    in_percent,
    median_run,
    number,
    share_axis,
)
from .styles import CurveStyle, label_curve, styles_of

CAVEAT = (
    "This is a measurement, not a theorem: finite runs cannot fix the exponent of the runtime, or rule out that a "
    "curve levels off."
)
NO_SLOPE = "A slope needs finished runs at two values of n."
_TITLE = "The paper's open question: can a growing population beat n²?"
_RATIO = ["ratio", "ratio_low", "ratio_high"]
_VARIED = ["varied_columns", "varied_columns_low", "varied_columns_high"]
_USUAL_RATIOS = (0.5, 1.2)  # always on the axis, so that it rarely moves while the points come in
_EQUILIBRIUM_TIP = "The value that the vanilla GA's expected share approaches in a long wait."


def growth_sentence(options: ScalingOptions) -> str:
    """Say how μ depends on n, and which values it takes."""
    if not options.exponent:
        return f"{options.growth} at every n."
    first, last = (round(options.growth(n)) for n in (options.sizes[0], options.max_n))
    return f"{options.growth}, rounded, goes from {first} to {last:,}."


def _ratio_axis(ratios: pd.DataFrame) -> Axis:
    """A logarithmic axis with round ticks."""
    values = np.append(ratios.to_numpy(float), _USUAL_RATIOS)
    values = values[np.isfinite(values) & (values > 0)]
    low, high = values.min() / 1.06, values.max() * 1.06
    ticks = even_ticks(low, high, max_intervals=7)
    places = [round(math.log2(tick), 3) for tick in ticks]
    return Axis("runtime / (1+1) EA", math.log2(low), math.log2(high), places, [f"{tick:g}" for tick in ticks])


def _runtime_chart(table: pd.DataFrame, fits: dict[str, Fit], styles: dict[str, CurveStyle]) -> Chart:
    x, places = doubling_axis(AXES["n"], table.n)
    chart = Chart("The runtime, on logarithmic axes", x, _ratio_axis(table[_RATIO]), margin=16)
    chart.marks.append(Line("even", [x.low, x.high], [0, 0], "muted", 1))
    for rule, points in table[table.runs > 0].groupby("tie_breaker", sort=False):
        style, at = styles[str(rule)], points.n.map(places)
        heights = pd.DataFrame(np.log2(points[_RATIO].where(points[_RATIO] > 0)))
        fitted = [math.log2(fits[str(rule)].ratio_at(n)) for n in points.n]
        chart.marks.append(Line(f"fit-{rule}", at, fitted, style.colour, style="dashed"))
        chart.marks.extend(curve(str(rule), at, heights, style.colour, style.glyph, joined=False))
        label_curve(chart, style, at, heights.ratio)
    chart.keys.append(Key("fitted line", "muted", "dashed"))
    return chart


def _varied_chart(table: pd.DataFrame, styles: dict[str, CurveStyle]) -> Chart:
    x, places = doubling_axis(AXES["n"], table.n)
    y = share_axis("share of tail positions", [1])
    chart = Chart("Positions that vary at the end of a wait", x, y, margin=16)
    equilibria = table.dropna(subset="varied_equilibrium").drop_duplicates("n")
    if not equilibria.empty:
        chart.marks.append(Line("theory", equilibria.n.map(places), equilibria.varied_equilibrium, "equilibrium", 3))
        chart.keys.append(Key("exact equilibrium v* of the vanilla GA", "equilibrium", "solid", _EQUILIBRIUM_TIP))
    for rule, points in table[table.runs > 0].groupby("tie_breaker", sort=False):
        style, at = styles[str(rule)], points.n.map(places)
        chart.marks.extend(curve(str(rule), at, points[_VARIED], style.colour, style.glyph))
        label_curve(chart, style, at, points.varied_columns)
    return chart


def _with_error(found: Interval) -> str:
    """Format a slope with its error, which is rounded up so that it never reads as 0."""
    return f"{number(round(found.mean, 3) + 0.0)} ± {math.ceil(1_000 * found.radius) / 1_000:.3f}"


def slope_clause(fit: Fit) -> str:
    """Describe a fitted line. A bent curve gets no direction, because it may fall at first and then rise."""
    found = Interval(fit.slope.mean, *fit.slope.interval())
    if not math.isfinite(found.radius):
        return "has a slope that so few runs cannot measure"
    value = _with_error(found)
    if bend := fit.bend:
        later = _with_error(Interval(bend.slope.mean, *bend.slope.interval()))
        return f"has a slope of {value}, but the curve bends: from n = {bend.since:,} on, its slope is {later}"
    match judge(found):
        case Verdict.LESS:
            return f"falls with a slope of {value}"
        case Verdict.MORE:
            return f"rises with a slope of {value}"
    return f"has a slope of {value}, which these runs cannot tell from 0"


def _sentence(table: pd.DataFrame, fits: dict[str, Fit], styles: dict[str, CurveStyle], finished: bool) -> str:
    sizes = table.n[table.runs > 0]
    if sizes.nunique() < 2:
        return NO_SLOPE
    first, *others = sorted(fits, key=lambda rule: rule == "offspring")  # the vanilla GA is the contrast, so it is last
    sentences = [
        f"{'From' if finished else 'So far, from'} n = {sizes.min():,} to {sizes.max():,}, the fitted line for "
        f"{styles[first].phrase} {slope_clause(fits[first])}.",
        *(f"The line for {styles[rule].phrase} {slope_clause(fits[rule])}." for rule in others),
    ]
    return " ".join([*sentences, CAVEAT])


def _explanation(options: ScalingOptions, has_equilibrium: bool, terse: bool) -> str:
    sentences = [
        "The (1+1) EA needs order n² steps, so a slope s that lasted for all n would mean a runtime of order n^(2+s). "
        "But a curve can also fall for a while because takeovers fill less of a longer run."
    ]
    if has_equilibrium:
        sentences.append("The share v* holds in an endless wait, but a real wait starts just after a takeover.")
    if terse:  # there may be no controls that show the settings
        sentences.append(f"Here p_c = {format_setting(options.config.p_c)}, and {growth_sentence(options)}")
    if other_settings := hidden_settings_sentence(options.config):
        sentences.append(other_settings)
    return " ".join([*sentences, "Bars and ± are 95% confidence intervals; a marker can hide a short bar."])


def _complete_sizes(results: Sequence[Runs]) -> list[Runs]:
    """The results without the runs of any n that is not finished for all tie-breakers."""
    unfinished = {runs.config.n for runs in results if len(runs) < runs_at(runs.config.n)}
    return [replace(runs, sums=empty_sums()) if runs.config.n in unfinished else runs for runs in results]


def report(results: Sequence[Runs], finished: bool, options: ScalingOptions, terse: bool = False) -> Report:
    results = results if finished else _complete_sizes(results)
    table, fits, styles = scaling_table(results), fit_curves(results), styles_of(results)
    charts = [_runtime_chart(table, fits, styles), _varied_chart(table, styles)]
    if not terse:
        charts[0].keys.append(Hint("click a point to watch a run", "muted", "▸"))
    point_runs = {
        f"dots-{rule}": [median_run(runs) for runs in results if runs.names["tie_breaker"] == rule and len(runs)]
        for rule in styles
    }
    shown = table[["n", "mu", "tie_breaker", *_RATIO]].join(in_percent(table[[*_VARIED, "varied_equilibrium"]]))
    sentence = _sentence(table, fits, styles, finished)
    explanation = _explanation(options, bool(table.varied_equilibrium.notna().any()), terse)
    return Report(table, charts, sentence, explanation, _TITLE, shown=shown, point_runs=point_runs)
