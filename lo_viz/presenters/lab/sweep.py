"""One setting varied: a curve for each tie rule, beside what theory says."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.measures import MEASURES
from ...experiments.sweeps import sweep_table
from ...formats.numbers import format_setting
from ...formats.options import LabOptions
from ...model.config import Config
from ..chart import Chart, Key, Line, Points, axis_for
from ..naming import SYMBOLS
from .looks import Look, looks_of, name_curve
from .report import AXES, WAITING, Report, curve, doubling_axis, number

_STYLES = {"exact": "solid", "yardstick": "solid", "asymptotic": "dashed", "bound": "dotted"}


def trend(rows: pd.DataFrame, vary: str, title: str) -> str:
    """The shape of a curve, as far as its intervals bear it out."""
    first, last = rows.iloc[0], rows.iloc[-1]
    least = rows.iloc[int(np.argmin(rows["mean"]))]
    most = rows.iloc[int(np.argmax(rows["mean"]))]

    def point(row: pd.Series) -> str:
        mean = number(row["mean"], ",.0f" if row["mean"] >= 999 else ".3g")
        return f"{mean} at {SYMBOLS[vary]} = {format_setting(row[vary])}"

    if len(rows) == 1:
        return f"{title} is {point(first)}"
    if least.high < min(first.low, last.low):
        return f"{title} is lowest in between: {point(least)}, against {point(first)} and {point(last)}"
    if most.low > max(first.high, last.high):
        return f"{title} is highest in between: {point(most)}, against {point(first)} and {point(last)}"
    if first.high < last.low or last.high < first.low:
        moves = "rises" if first["mean"] < last["mean"] else "falls"
        return f"{title} {moves} from {point(first)} to {point(last)}"
    return f"{title} shows no clear change, from {point(first)} to {point(last)}"


@dataclass
class _Theory:
    """One prediction along the x-axis, and the tie rules that it speaks of."""

    name: str
    style: str
    points: dict[float, float] = field(default_factory=dict)
    rules: list[str] = field(default_factory=list)


def _theories(
    results: Sequence[Runs], options: LabOptions, places: dict[float, float], looks: dict[str, Look]
) -> list[_Theory]:
    theories: dict[tuple[str, str], _Theory] = {}
    for runs in results:
        rule = looks[runs.names["tie_breaker"]].name
        place = places[getattr(runs.config, options.vary)]
        for prediction in MEASURES[options.measure].predictions(runs.config):
            name, style = prediction.name, _STYLES[prediction.kind]
            theory = theories.setdefault((name, style), _Theory(name, style))
            theory.points[place] = prediction.value
            if rule not in theory.rules:
                theory.rules.append(rule)
    return list(theories.values())


def _draw_theory(chart: Chart, mark: str, theory: _Theory, rules_on_show: int) -> None:
    name = theory.name
    if len(theory.rules) < rules_on_show:
        name += f" ({', '.join(theory.rules)})"
    xs, values = zip(*sorted(theory.points.items()), strict=True)
    if len(xs) > 1:
        chart.marks.append(Line(mark, xs, values, "theory", 3, theory.style))
        chart.keys.append(Key(name, "theory", theory.style))
    else:
        chart.marks.append(Points(mark, xs, values, "theory", "■"))
        chart.keys.append(Key(name, "theory", "■"))


def _intro(config: Config, vary: str, terse: bool, has_theory: bool) -> str:
    sentences = []
    if not terse:
        fixed = [name for name in ("n", "mu", "chi", "p_c") if name != vary]
        values = [f"{SYMBOLS[name]} = {format_setting(getattr(config, name))}" for name in fixed]
        sentences.append(f"Here {', '.join(values)}.")
    sentences.append("Bars are 95% intervals.")
    if not has_theory:
        sentences.append("The theory makes no prediction here.")
    return " ".join(sentences)


def report(results: Sequence[Runs], options: LabOptions, terse: bool = False) -> Report:
    """`terse` leaves the settings unnamed, for a lesson that has not introduced them yet."""
    table, looks = sweep_table(results), looks_of(results)
    measure, vary = MEASURES[options.measure], options.vary
    shown = table[table.measure == options.measure].sort_values(vary)

    x, places = doubling_axis(AXES[vary], shown[vary].tolist(), logarithmic=vary in ("n", "mu"))
    theories = _theories(results, options, places, looks)
    floor = [] if options.measure == "runtime" and vary != "n" else [0]
    predicted = [value for theory in theories for value in theory.points.values()]
    measured = shown[["mean", "low", "high"]].clip(lower=0).to_numpy()
    y = axis_for(measure.title, floor, predicted, measured)
    chart = Chart(measure.meaning.removesuffix("."), x, y, margin=110)
    for index, theory in enumerate(theories):
        _draw_theory(chart, f"theory{index}", theory, rules_on_show=len(looks))

    sentences = []
    for rule, rows in shown.groupby("tie_breaker", sort=False):
        look = looks[str(rule)]
        opening = f"With the {look.name}, the"
        if terse and len(looks) == 1:
            look, opening = look._replace(name="measured", in_legend=False), "The"
        at = rows[vary].map(places)
        chart.marks.extend(curve(str(rule), at, rows[["mean", "low", "high"]], look.colour, look.glyph))
        name_curve(chart, look, at, rows["mean"])
        known = rows[np.isfinite(rows["mean"])]
        if not known.empty:
            sentences.append(f"{opening} {trend(known, vary, measure.noun)}.")

    if sentences:
        sentence = " ".join(sentences)
    elif shown.runs.max() == 0 and len(results[0]):
        sentence = "These settings have nothing of this kind to measure."
    else:
        sentence = WAITING
    return Report(table, [chart], sentence, _intro(results[0].config, vary, terse, has_theory=bool(theories)))
