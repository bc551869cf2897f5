"""The result in one figure."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...experiments.chunk import Runs
from ...experiments.gain import gain_table
from ...formats.numbers import format_setting
from ..chart import Chart, Line, Note, axis_for, end_note
from .report import WAITING, Report, curve, doubling_axis, look

_WIDEST, _SPOKEN = 0.25, 0.05  # how wide a point's interval may be for it to be drawn, and to be put in words


def _saving(row: pd.Series) -> str:
    if row.watched_high < 1 or row.watched_low > 1:  # a class watches, so this takes the wider interval
        return (
            f"{'saves' if row.ratio < 1 else 'costs'} {abs(1 - row.ratio):.0%} ± {max(row.high - row.ratio, 0.01):.0%}"
        )
    if row.high < 1:
        return f"seems to save about {1 - row.ratio:.0%}"
    most = max(1 - row.low, 0.01)
    return f"saves next to nothing (at most {most:.0%})" if most < 0.025 else f"saves at most {most:.0%}"


def _found(name: str, rows: pd.DataFrame) -> list[str]:
    """Of the smallest and the largest n whose points are sharp enough to speak of."""
    rows = rows[rows.high - rows.low <= max(_SPOKEN, 1.2 * (rows.high - rows.low).min())]
    first, last = rows.iloc[0], rows.iloc[-1]
    later = f", and at n = {last.n:,} it {_saving(last)}" * (len(rows) > 1)
    return [f"With the {name}, at n = {first.n:,} crossover {_saving(first)}{later}."]


def report(results: Sequence[Runs]) -> Report:
    table, config = gain_table(results), results[0].config
    x, places = doubling_axis("bits in a string, n", table.n)
    sharp = table[np.isfinite(table.low) & (table.high - table.low < _WIDEST)]
    y = axis_for("time with ÷ time without", [0.8, 1.04], sharp[["low", "high"]].to_numpy(), most=6)
    chart = Chart("Does crossover make the GA faster? Below 1 it does", x, y, margin=130, note_gap=0.06)
    chart.marks.append(Line("even", [x.low, x.high], [1, 1], "theory", 3, "dashed"))
    chart.notes.append(Note("1 = no gain", x.high, 1, "theory"))
    sentences: list[str] = []
    for rule, rows in sharp.groupby("tie_breaker", sort=False):
        (colour, glyph, name), at = look(str(rule)), rows.n.map(places)
        chart.marks.extend(curve(str(rule), at, rows[["ratio", "low", "high"]], colour, glyph))
        chart.notes.extend(end_note(name, at + x.high - x.ticks[-1], rows.ratio, colour))
        sentences += _found(name, rows)
    if not config.crossover_probability(consolidated=False):
        sentences = ["These settings never cross, so there is nothing to gain. Choose μ ≥ 2 and p_c above 0."]
    intro = (
        f"Each point compares many runs with crossover (p_c = {format_setting(config.p_c)}) and without, at "
        f"μ = {config.mu}; its bar is a 95% interval. The paper proves that the vanilla GA's gain vanishes as n grows."
        + " That the diversity rule's gain stays, it proves only for μ = 2."
        * any(table.tie_breaker != "offspring")
    )
    return Report(table, [chart], " ".join(sentences) or WAITING, intro)
