"""The Why view: d against n, and the probability of a win against d, from the result's runs with crossover."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pandas as pd

from ... import theory
from ...experiments.chunk import Runs
from ...experiments.intervals import estimate, rare_interval
from ...experiments.wins import overall
from ...model.config import Config
from ...model.rules import tie_breaker_info
from ...theory.diversity import has_one_equilibrium
from ...theory.mutation import with_known_operators
from ..chart import Chart, Key, Line, Points, axis_for
from .gain import complete_points
from .report import (
    AXES,
    NOTHING_TO_MEASURE,
    UNFINISHED,
    Report,
    doubling_axis,
    hidden_settings_sentence,
    in_percent,
    percent,
    share_axis,
)
from .styles import CurveStyle, styles_of

_D = "diversity d"
_SINGLE_INDIVIDUAL = "A single individual has no diversity and no partner for crossover. Choose μ ≥ 2."
_EQUILIBRIUM_TIP = "The value that the vanilla GA's expected d approaches in a long wait."


def skipped_share(runs: Runs) -> dict[str, float]:
    """The waits that wins skip, as a share of the runtime of the (1+1) EA."""
    skipped, alone = runs["skipped_by_crossover"], runs["alone"]
    longest_wait = theory.level_wait(with_known_operators(runs.config), runs.config.n - 1)
    low, high = rare_interval(skipped, alone, longest_wait)
    return {"skipped": estimate(skipped, alone).mean, "skipped_low": low, "skipped_high": high}


def _row(runs: Runs) -> dict[str, object]:
    return runs.table_row({"runs": len(runs)} | overall(runs) | skipped_share(runs))


def _curve(name: str, x: pd.Series, y: pd.Series, style: CurveStyle) -> list[Line | Points]:
    return [Line(f"curve-{name}", x, y, style.colour), Points(f"dots-{name}", x, y, style.colour, style.glyph, 10)]


def _d_against_n(results: Sequence[Runs], shown: pd.DataFrame, styles: dict[str, CurveStyle]) -> Chart:
    x, places = doubling_axis(AXES["n"], [runs.config.n for runs in results])
    with_equilibrium = [runs.config for runs in results if has_one_equilibrium(runs.config)]
    equilibria = {places[config.n]: theory.equilibrium_diversity(config) for config in with_equilibrium}
    y = axis_for(_D, [0, 0.05], shown.d, list(equilibria.values()))
    chart = Chart("The diversity as n grows", x, y, large=True)
    for rule, points in shown.groupby("tie_breaker", sort=False):
        style = styles[str(rule)]
        chart.marks.extend(_curve(str(rule), points.n.map(places), points.d, style))
        chart.keys.append(Key(style.name, style.colour, style.glyph))
    if equilibria:
        chart.marks.insert(0, Line("theory", list(equilibria), list(equilibria.values()), "equilibrium", 4))
        chart.keys.append(Key("equilibrium d*", "equilibrium", "solid", _EQUILIBRIUM_TIP))
    return chart


def _wins_against_d(shown: pd.DataFrame, styles: dict[str, CurveStyle]) -> Chart:
    x, y = axis_for(_D, [0, 0.05], shown.d, max_intervals=4), share_axis("probability of a win", [0.05], shown.chance)
    chart = Chart("From d to a win", x, y, large=True)
    for rule, points in shown.groupby("tie_breaker", sort=False):
        style = styles[str(rule)]
        chart.marks.extend(_curve(str(rule), points.d, points.chance, style))
        chart.keys.append(Key(style.name, style.colour, style.glyph))
    return chart


def _sentence(rule: str, points: pd.DataFrame) -> str:
    first, last = points.iloc[0], points.iloc[-1]
    (before,), (after,) = percent(first.chance), percent(last.chance)
    return (
        f"With {rule}, d goes from {first.d:.2g} at n = {first.n:,} to {last.d:.2g} at n = {last.n:,}, "
        f"and the probability of a win from {before}% to {after}%."
    )


def reason(rule: str, config: Config) -> str:
    """Explain how d behaves under this tie-breaker, or return "" if no reason is known.

    `rule` is the tie-breaker's name as `rule_phrase` gives it.
    """
    if has_one_equilibrium(config):
        return (
            f"With {rule}, the average Hamming distance in the tail has an equilibrium of at most about "
            f"{config.mu * config.chi:g}, whatever n is. That is a shrinking share of the string, so d vanishes."
        )
    if not tie_breaker_info(config.tie_breaker).compares_distances:
        return ""
    if config.crossover_probability(consolidated=True) == 1:
        return (
            f"With {rule}, d never falls in a wait. But here no step copies a parent, so no mutated copy can raise it."
        )
    return f"With {rule}, d never falls in a wait, a mutated copy can raise it, and waits get longer as n grows."


def _shown_values(results: Sequence[Runs], table: pd.DataFrame) -> pd.DataFrame:
    configs = [runs.config for runs in results]
    equilibria = [theory.equilibrium_diversity(c) if has_one_equilibrium(c) else math.nan for c in configs]
    wins = in_percent(pd.DataFrame({"win_probability": table.chance}))
    return table[["n", "tie_breaker", "d"]].assign(equilibrium=equilibria).join(wins)


def report(results: Sequence[Runs], finished: bool) -> Report:
    with_crossover, config = results[::2], results[0].config
    table, styles = pd.DataFrame(map(_row, with_crossover)), styles_of(with_crossover)
    shown = complete_points(table, finished)
    shown = shown[shown.flips > 0]
    charts = [_d_against_n(with_crossover, shown, styles), _wins_against_d(shown, styles)]
    values = _shown_values(with_crossover, table)
    if config.mu == 1:
        return Report(table, charts, _SINGLE_INDIVIDUAL, shown=values)

    sentences = [
        _sentence(styles[str(rule)].phrase, points) for rule, points in shown.groupby("tie_breaker", sort=False)
    ]
    settings = {runs.names["tie_breaker"]: runs.config for runs in with_crossover}
    explanation = [
        "Each marker is one value of n. It shows the mean d at the end of a "
        "wait, and how often the next improvement after that is a win by crossover.",
        hidden_settings_sentence(config),
        *(reason(styles[rule].phrase, setting) for rule, setting in settings.items()),
        "The markers are measurements, not theorems.",
    ]
    sentence = " ".join(sentences) or NOTHING_TO_MEASURE
    conclusion = sentence if finished else UNFINISHED
    return Report(table, charts, conclusion, " ".join(filter(None, explanation)), shown=values)
