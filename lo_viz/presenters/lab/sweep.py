"""One setting varied: a curve for each tie rule, beside what theory says."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.measures import MEASURES
from ...experiments.sweeps import sweep_table
from ...formats.numbers import format_setting
from ...formats.options import LabOptions
from ...model.config import rule_name
from ..chart import Chart, Key, Line, Points, axis_for, end_note
from ..naming import SYMBOLS
from .report import AXES, WAITING, Report, curve, doubling_axis, look, number

_STYLES = {"exact": "solid", "yardstick": "solid", "asymptotic": "dashed", "bound": "dotted"}


def trend(rows: pd.DataFrame, vary: str, title: str) -> str:
    """The shape of a curve, as far as its intervals bear it out."""
    first, last, least, most = (
        rows.iloc[i] for i in (0, -1, int(np.argmin(rows["mean"])), int(np.argmax(rows["mean"])))
    )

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
        return f"{title} {'rises' if first['mean'] < last['mean'] else 'falls'} from {point(first)} to {point(last)}"
    return f"{title} shows no clear change, from {point(first)} to {point(last)}"


def report(results: Sequence[Runs], options: LabOptions, terse: bool = False) -> Report:
    """`terse` leaves the settings unnamed, for a lesson that has not introduced them yet."""
    table, measure, vary = sweep_table(results), MEASURES[options.measure], options.vary
    shown = table[table.measure == options.measure].sort_values(vary)
    x, places = doubling_axis(AXES[vary], shown[vary].tolist(), logarithmic=vary in ("n", "mu"))
    theories: dict[tuple[str, str], dict[float, float]] = {}
    subjects: dict[str, dict[str, None]] = {}  # the tie rules that each prediction speaks of
    for runs in results:
        for prediction in measure.predictions(runs.config):
            subjects.setdefault(prediction.name, {})[look(rule_name(runs.config.tie_breaker))[2]] = None
            points = theories.setdefault((_STYLES[prediction.kind], prediction.name), {})
            points[places[getattr(runs.config, vary)]] = prediction.value
    floor = [] if options.measure == "runtime" and vary != "n" else [0]
    predicted = [value for points in theories.values() for value in points.values()]
    y = axis_for(measure.title, floor, predicted, shown[["mean", "low", "high"]].clip(lower=0).to_numpy())
    chart = Chart(measure.meaning.removesuffix("."), x, y, margin=110, note_gap=0.06)
    for index, ((style, name), points) in enumerate(theories.items()):
        xs, values = zip(*sorted(points.items()), strict=True)
        chart.marks.append(
            Line(f"theory{index}", xs, values, "theory", 3, style)
            if len(xs) > 1
            else Points(f"theory{index}", xs, values, "theory", "■")
        )
        only = f" ({', '.join(subjects[name])})" * (len(subjects[name]) < len(options.ties))
        chart.keys.append(Key(name + only, "theory", style if len(xs) > 1 else "■"))
    sentences, named = [], not terse or len(options.ties) > 1
    for rule, rows in shown.groupby("tie_breaker", sort=False):
        (colour, glyph, name), at = look(str(rule)), rows[vary].map(places)
        chart.marks.extend(curve(str(rule), at, rows[["mean", "low", "high"]], colour, glyph))
        chart.notes.extend(end_note(name if named else "measured", at, rows["mean"], colour))
        if len(known := rows[np.isfinite(rows["mean"])]):
            sentences.append(f"{f'With the {name}, the' if named else 'The'} {trend(known, vary, measure.noun)}.")
    fixed = [
        f"{SYMBOLS[n]} = {format_setting(getattr(results[0].config, n))}"
        for n in ("n", "mu", "chi", "p_c")
        if n != vary
    ]
    intro = (
        f"Here {', '.join(fixed)}. " * (not terse)
        + "Bars are 95% intervals."
        + " Theory gives nothing here." * (not theories)
    )
    nothing = (
        "These settings have nothing of this kind to measure." if shown.runs.max() == 0 and len(results[0]) else WAITING
    )
    return Report(table, [chart], " ".join(sentences) or nothing, intro)
