"""The result in one figure."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.gain import SHARP, gain_table
from ...formats.numbers import format_setting
from ..chart import Chart, Line, Note, axis_for
from .looks import looks_of, name_curve
from .report import NEVER_CROSSES, STILL_GROWING, WAITING, Report, curve, doubling_axis, method

_NEXT_TO_NOTHING = 0.025
_LEVEL_SPAN, _LEVEL_LOSS = 4, 1 / 4  # a gain has levelled off if four times the bits cost it less than a quarter


def _saving(point: pd.Series) -> str:
    if point.low > 1:
        return f"costs {point.ratio - 1:.0%}"
    most = max(1 - point.low, 0.01)
    if most < _NEXT_TO_NOTHING:
        return f"saves next to nothing (at most {most:.0%})"
    if point.high < 1:
        return f"saves {1 - point.ratio:.0%} ± {max(point.high - point.ratio, 0.01):.0%}"
    return f"saves at most {most:.0%}"


def levelled_off_from(points: pd.DataFrame) -> int | None:
    """The n from which a gain has stayed, as far as the intervals bear that out."""
    last, earlier_ones = points.iloc[-1], points[points.n <= points.n.iloc[-1] / _LEVEL_SPAN]
    if earlier_ones.empty or 1 - last.high < _NEXT_TO_NOTHING:
        return None
    earlier = earlier_ones.iloc[-1]
    uncertainty = math.hypot(last.high - last.ratio, earlier.high - earlier.ratio)
    most_lost = last.ratio - earlier.ratio + uncertainty
    return int(earlier.n) if most_lost < _LEVEL_LOSS * (1 - earlier.ratio) else None


def _sentence(name: str, points: pd.DataFrame) -> str:
    first, last = points.iloc[0], points.iloc[-1]
    sentence = f"With the {name}, crossover {_saving(first)} at n = {first.n:,}"
    if len(points) > 1:
        sentence += f", and {_saving(last)} at n = {last.n:,}"
    if since := levelled_off_from(points):
        sentence += f": from n = {since:,} on, its gain has levelled off"
    return sentence + "."


def _ready(table: pd.DataFrame, finished: bool) -> pd.Series:
    """A point is shown once it is sharp, or once it is as sharp as it will get."""
    sharp = table.high - table.low <= 2 * SHARP
    passed = table.n < table.n[table.runs > 0].max()
    return pd.Series((sharp | passed | finished) & (table.low > -math.inf))


def report(results: Sequence[Runs], finished: bool) -> Report:
    table, config = gain_table(results, ledger=True), results[0].config
    x, places = doubling_axis("bits in a row, n", table.n)
    shown = table[_ready(table, finished)]
    y = axis_for("time with ÷ time without", [0.8, 1.02], shown[["low", "high"]].to_numpy(), most=6)
    chart = Chart("Does crossover make the GA faster? Below 1 it does", x, y, margin=130)
    chart.marks.append(Line("even", [x.low, x.high], [1, 1], "theory", 3, "dashed"))
    chart.notes.append(Note("1 = no gain", x.high, 1, "theory"))
    looks, sentences = looks_of(results), []
    for rule, points in shown.groupby("tie_breaker", sort=False):
        look = looks[str(rule)]
        at = points.n.map(places)
        chart.marks.extend(curve(str(rule), at, points[["ratio", "low", "high"]], look.colour, look.glyph))
        name_curve(chart, look, at, points.ratio)
        sentences.append(_sentence(look.name, points))
    if sentences and not finished:
        sentences.append(STILL_GROWING)
    if not config.crossover_probability(consolidated=False):
        sentences = [NEVER_CROSSES]
    intro = [
        f"Each point compares runs of {config.mu} rows with crossover (p_c = {format_setting(config.p_c)}) and "
        "without, and its bar is a 95% interval.",
        method(results),
        "Cerf and Lengler prove that the vanilla rule's gain vanishes as n grows.",
    ]
    if any(table.tie_breaker != "offspring"):
        intro.append("That the diversity rule's gain stays is proved for two rows, and measured for more.")
    return Report(table, [chart], " ".join(sentences) or WAITING, " ".join(intro))
