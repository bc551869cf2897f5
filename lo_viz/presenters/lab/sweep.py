"""The Sweep view: one setting is varied, with a curve for each tie-breaker and the theoretical predictions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...experiments.chunk import Runs
from ...experiments.intervals import ALPHA
from ...experiments.measures import KINDS, MEASURES
from ...experiments.sweeps import DEFAULT_VALUES, sweep_table
from ...experiments.verdicts import Interval, Verdict, judge
from ...formats.numbers import format_setting
from ...formats.options import LabOptions
from ...model.config import MAX_N, MIN_CHI, Config, max_chi
from ...model.errors import InputError
from ..chart import Chart, Key, Line, Points, axis_for
from ..chart_layout import PlotSize
from ..naming import SYMBOLS
from .report import AXES, NOTHING_TO_MEASURE, UNFINISHED, Report, curve, doubling_axis, number, unusual_settings
from .styles import CurveStyle, label_curve, styles_of

_STYLES = {"exact": "solid", "yardstick": "solid", "asymptotic": "dashed", "bound": "dotted"}
_PERMISSIVE = Config(n=MAX_N, chi=MIN_CHI)  # its n and χ limit no value of the other


class SweepValues(NamedTuple):
    """The values that a sweep runs, and a sentence for each chosen value that it has to leave out."""

    used: list[float]
    omissions: list[str]


def split_values(options: LabOptions) -> SweepValues:
    """Find the values that fit the first setting, which another view may have changed since they were chosen."""
    chosen = _fitting_values(options, options.values)
    return SweepValues(chosen.used or _fitting_values(options, DEFAULT_VALUES[options.vary]).used, chosen.omissions)


def _fitting_values(options: LabOptions, values: Sequence[Any]) -> SweepValues:
    found = SweepValues([], [])
    for value in values:
        if reason := _why_it_does_not_fit(options.settings[0], options.vary, value):
            found.omissions.append(f"{SYMBOLS[options.vary]} = {format_setting(value)} is left out, because {reason}.")
        else:
            found.used.append(value)
    return found


def _why_it_does_not_fit(config: Config, vary: str, value: Any) -> str:
    try:
        changed = replace(_PERMISSIVE, **{vary: value})
    except InputError as error:
        return str(error)
    n = changed.n if vary == "n" else config.n
    chi = changed.chi if vary == "chi" else config.chi
    return "χ can be at most n/2" if chi > max_chi(n) else ""


def trend(points: dict[float, Interval], vary: str, noun: str) -> str:
    """Describe the shape of a curve, as far as its intervals support it. `points` is keyed by the varied value."""
    first, last = min(points), max(points)
    lowest = min(points, key=lambda value: points[value].mean)
    highest = max(points, key=lambda value: points[value].mean)

    def point(value: float) -> str:
        mean = points[value].mean
        return f"{number(mean, ',.0f' if mean >= 999 else '.3g')} at {SYMBOLS[vary]} = {format_setting(value)}"

    def against(value: float, *others: float) -> set[Verdict]:
        return {judge(points[value].minus(points[other])) for other in others}

    if first == last:
        return f"{noun} is {point(first)}"
    if against(lowest, first, last) == {Verdict.LESS}:
        return f"{noun} is lowest in between: {point(lowest)}, against {point(first)} and {point(last)}"
    if against(highest, first, last) == {Verdict.MORE}:
        return f"{noun} is highest in between: {point(highest)}, against {point(first)} and {point(last)}"
    if against(last, first) == {Verdict.MORE}:
        return f"{noun} rises from {point(first)} to {point(last)}"
    if against(last, first) == {Verdict.LESS}:
        return f"{noun} falls from {point(first)} to {point(last)}"
    return f"{noun} is {point(first)} and {point(last)}, which these runs cannot tell apart"


def _points(results: Sequence[Runs], options: LabOptions, rule: str) -> dict[float, Interval]:
    """The points of one curve. Their intervals hold jointly, because the sentence may single out any of them."""
    curve_runs = [runs for runs in results if runs.names["tie_breaker"] == rule]
    points = {}
    for runs in curve_runs:
        found = MEASURES[options.measure].of(runs)
        if math.isfinite(found.mean):
            points[getattr(runs.config, options.vary)] = Interval(found.mean, *found.interval(ALPHA / len(curve_runs)))
    return points


@dataclass
class _TheoryCurve:
    """One prediction along the x-axis, and the tie-breakers to which it applies."""

    name: str
    style: str
    points: dict[float, float] = field(default_factory=dict)
    rules: list[str] = field(default_factory=list)


def _theories(
    results: Sequence[Runs], options: LabOptions, places: dict[float, float], styles: dict[str, CurveStyle]
) -> list[_TheoryCurve]:
    theories: dict[tuple[str, str], _TheoryCurve] = {}
    for runs in results:
        rule = styles[runs.names["tie_breaker"]].name
        place = places[getattr(runs.config, options.vary)]
        for prediction in MEASURES[options.measure].predictions(runs.config):
            name, style = prediction.name, _STYLES[prediction.kind]
            theory = theories.setdefault((name, style), _TheoryCurve(name, style))
            theory.points[place] = prediction.value
            if rule not in theory.rules:
                theory.rules.append(rule)
    return list(theories.values())


def _draw_theory(chart: Chart, mark: str, theory: _TheoryCurve, curve_count: int) -> None:
    name = theory.name
    if len(theory.rules) < curve_count:
        name += f" ({', '.join(theory.rules)})"
    xs, values = zip(*sorted(theory.points.items()), strict=True)
    if len(xs) > 1:
        chart.marks.append(Line(mark, xs, values, "theory", 3, theory.style))
        chart.keys.append(Key(name, "theory", theory.style))
    else:
        chart.marks.append(Points(mark, xs, values, "theory", "■"))
        chart.keys.append(Key(name, "theory", "■"))


def _label_margin(styles: dict[str, CurveStyle]) -> int:
    """The pixels that the labels need to the right of the curves."""
    widths = [PlotSize().text_width(style.name) for style in styles.values() if not style.in_legend]
    return round(max(widths, default=0)) + 10


def _explanation(options: LabOptions, terse: bool, has_theory: bool) -> str:
    config, vary, sentences = options.settings[0], options.vary, split_values(options).omissions
    if not terse:
        fixed = [name for name in ("n", "mu", "chi", "p_c") if name != vary]
        values = [f"{SYMBOLS[name]} = {format_setting(getattr(config, name))}" for name in fixed]
        sentences.append(f"Here {', '.join(values + unusual_settings(config))}.")
    sentences.append("Bars are 95% confidence intervals.")
    if not has_theory:
        sentences.append("No formula is drawn for this setting.")
    return " ".join(sentences)


def report(results: Sequence[Runs], finished: bool, options: LabOptions, terse: bool = False) -> Report:
    """Build the report. With `terse` it does not name the settings, for a lesson that has not introduced them."""
    table, styles = sweep_table(results), styles_of(results)
    is_unnamed = terse and len(styles) == 1
    if is_unnamed:
        styles = {rule: style._replace(name="measured", in_legend=False) for rule, style in styles.items()}
    measure, vary = MEASURES[options.measure], options.vary
    shown = table[table.measure == options.measure].sort_values(vary)

    x, places = doubling_axis(AXES[vary], shown[vary].tolist(), logarithmic=vary in ("n", "mu"))
    theories = _theories(results, options, places, styles)
    floor = [] if options.measure == "runtime" and vary != "n" else [0]
    predicted = [value for theory in theories for value in theory.points.values()]
    measured = shown[["mean", "low", "high"]].clip(lower=0).to_numpy()
    y = axis_for(measure.title, floor, predicted, measured)
    chart = Chart(measure.meaning.removesuffix("."), x, y, margin=_label_margin(styles))
    for index, theory in enumerate(theories):
        _draw_theory(chart, f"theory{index}", theory, curve_count=len(styles))

    sentences = []
    for rule, rows in shown.groupby("tie_breaker", sort=False):
        curve_style = styles[str(rule)]
        opening = "The" if is_unnamed else f"With {curve_style.phrase}, the"
        at = rows[vary].map(places)
        chart.marks.extend(curve(str(rule), at, rows[["mean", "low", "high"]], curve_style.colour, curve_style.glyph))
        label_curve(chart, curve_style, at, rows["mean"])
        if points := _points(results, options, str(rule)):
            sentences.append(f"{opening} {trend(points, vary, measure.noun)}.")

    sentence = " ".join(sentences) or NOTHING_TO_MEASURE
    if not finished:
        sentence = UNFINISHED
    explanation = _explanation(options, terse, has_theory=bool(theories))
    plotted_first = table.sort_values("measure", key=lambda names: names != options.measure, kind="stable")
    values = plotted_first[[vary, "tie_breaker", "measure", "mean", "low", "high", *KINDS]]
    return Report(table, [chart], sentence, explanation, shown=values)
