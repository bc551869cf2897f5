"""The tour's two charts: d during a wait, and the positions in which two individuals differ at its end."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ... import theory
from ...model.rules import TIE_BREAKERS
from ..chart import Axis, Band, Chart, Key, Line, Note, Points, bars, even_ticks
from ..live.matrix_view import Cue, MatrixView
from ..naming import rule_label
from . import waits
from .waits import WAITS, Wait

_RANDOM_DIVERSITY = 0.5  # of independent random strings
_THIN_LINES = 12  # more would run together


def wait_chart(wait: Wait, shown: MatrixView, once: Sequence[float], futures: int) -> Chart:
    """The chart of d in a wait: a single wait with the values `once`, or the given number of `futures`."""
    x = Axis("steps in the wait", 0, wait.steps, even_ticks(0, wait.steps, 4))
    y = Axis("diversity d", 0, 1.1 * _RANDOM_DIVERSITY, even_ticks(0, _RANDOM_DIVERSITY))
    chart = Chart("The diversity d in a wait", x, y, margin=150, large=True)
    chart.marks.append(Line("random", [0, wait.steps], [_RANDOM_DIVERSITY] * 2, "muted", 2, "dotted"))
    chart.notes.append(Note("random strings", wait.steps, _RANDOM_DIVERSITY, "muted"))
    if futures:
        _add_futures(chart, wait, futures)
    else:
        chart.marks.append(Line("once", range(len(once)), once, "ink", 3))
        chart.marks.append(Points("now", [len(once) - 1], once[-1:], "ink", size=12))
        chart.keys.append(Key("this wait", "ink"))
    if shown.shows(Cue.NOTES):
        steps = np.arange(wait.steps + 1)
        expected = theory.expected_diversity(wait.config, wait.level, 0, steps)
        chart.marks.append(Line("theory", steps, expected, "equilibrium", 3, "dashed"))
        chart.keys.append(Key("expected d (Lengler recursion)", "equilibrium", "dashed"))
    if futures == WAITS:
        chart.notes.append(Note(f"d* = {wait.equilibrium:.2g}", wait.steps, wait.equilibrium, "equilibrium"))
    return chart


def _add_futures(chart: Chart, wait: Wait, futures: int) -> None:
    steps, d = waits.many_waits(wait)
    latest = d[:futures][-_THIN_LINES:]
    apart = np.column_stack([latest, np.full(len(latest), np.nan)])
    chart.marks.append(Line("single", np.tile([*steps, 0], len(latest)), apart.ravel(), "muted", 1, opacity=0.4))
    chart.marks.append(Line("mean", steps, d[:futures].mean(axis=0), "free", 9, opacity=0.55))
    chart.keys.extend([Key("single waits", "line"), Key("their average", "free")])


def differences_chart(lengths: Sequence[int], rules: Sequence[str]) -> Chart:
    """A strip for each n and tie-breaker, drawn to scale, with a mark wherever two individuals differ."""
    strips = [Wait(n, rule) for rule in rules for n in lengths]
    gap = 0.5 if len(rules) > 1 else 0  # for the rule's name
    places = [len(strips) - (index + gap * rules.index(wait.rule)) for index, wait in enumerate(strips)]
    x = Axis("position", 0, lengths[-1], even_ticks(0, lengths[-1]))
    y = Axis("", places[-1] - 0.4, places[0] + 0.7 + gap, places, [f"n = {wait.n:,}" for wait in strips])
    chart = Chart("Two individuals at the end of a wait", x, y, margin=20, large=True)
    for wait, place in zip(strips, places, strict=True):
        name, colour, columns = f"{wait.rule}{wait.n}", _colour(wait), waits.typical_differences(wait)
        bottom, top = [place - 0.16] * 2, [place + 0.16] * 2
        chart.marks.append(Band(f"leading {name}", [0, wait.level], bottom, top, "leading"))
        chart.marks.append(Band(f"tail {name}", [wait.level, wait.n], bottom, top, "line"))
        low, high = np.full(len(columns), place - 0.21), np.full(len(columns), place + 0.21)
        chart.marks.append(bars(name, columns + 0.5, low, high, colour, 2 if wait.has_equilibrium else 1))
        if gap and wait.n == lengths[0]:
            chart.notes.append(Note(rule_label("tie_breaker", wait.rule).upper(), 0, place + 0.92, colour))
        chart.notes.append(Note(_distance_label(wait), 0, place + 0.45, colour))
    chart.keys.append(Key("leading ones", "leading", "█"))
    chart.keys.extend([Key("the bits after k+1", "line", "█"), Key("a bit that differs", "ink", "❙")])
    return chart


def _colour(wait: Wait) -> str:
    colour, _ = TIE_BREAKERS[wait.rule].style or ("ink", "")
    return colour


def _distance_label(wait: Wait) -> str:
    d = waits.mean_diversity(wait)
    bits = d * wait.tail
    name = "d*" if wait.has_equilibrium else "d"
    return f"{bits:.3g} of {wait.tail:,} bits differ: {name} = {d:.2g}"
