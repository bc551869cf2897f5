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

_WIDEST = 0.25  # a point waits until its interval is narrower than this


def _found(name: str, rows: pd.DataFrame) -> str:
    first, last = rows.iloc[0], rows.iloc[-1]

    def saving(row: pd.Series) -> str:
        amount = f"{abs(1 - row.ratio):.0%} ± {max(row.high - row.ratio, 0.01):.0%}"
        if row.watched_low <= 1 <= row.watched_high:  # a class watches, so this takes the wider interval
            return "shows no gain" + f" (it saves at most {max(1 - row.low, 0.01):.0%})" * bool(
                row.high - row.low < 0.1
            )
        return f"saves {amount}" if row.ratio < 1 else f"costs {amount}"

    later = f", and at n = {last.n:,} it {saving(last)}" * (len(rows) > 1)
    return f"With the {name}, at n = {first.n:,} crossover {saving(first)}{later}."


def report(results: Sequence[Runs]) -> Report:
    table, config = gain_table(results), results[0].config
    x, places = doubling_axis("bits in a string, n", table.n)
    sharp = table[np.isfinite(table.low) & (table.high - table.low < _WIDEST)]
    y = axis_for("runtime with ÷ without crossover", [0.8, 1.04], sharp[["low", "high"]].to_numpy(), most=6)
    chart = Chart("Does crossover make the GA faster? Below 1 it does", x, y, margin=130, note_gap=0.06)
    chart.marks.append(Line("even", [x.low, x.high], [1, 1], "theory", 3, "dashed"))
    chart.notes.append(Note("1 = no gain", x.high, 1, "theory"))
    sentences = []
    for rule, rows in sharp.groupby("tie_breaker", sort=False):
        (colour, glyph, name), at = look(str(rule)), rows.n.map(places)
        chart.marks.extend(curve(str(rule), at, rows[["ratio", "low", "high"]], colour, glyph))
        chart.notes.extend(end_note(name, at + x.high - x.ticks[-1], rows.ratio, colour))
        sentences.append(_found(name, rows))
    if not config.crossover_probability(consolidated=False):
        sentences = ["These settings never cross, so there is nothing to gain. Choose μ ≥ 2 and p_c above 0."]
    intro = (
        f"Each point compares many runs with crossover (p_c = {format_setting(config.p_c)}) and without, at "
        f"μ = {config.mu}; its bar is a 95% interval. The paper proves that the vanilla GA's gain vanishes as n grows. "
        "That the diversity rule's gain stays, it proves only for μ = 2."
    )
    return Report(table, [chart], " ".join(sentences) or WAITING, intro)
