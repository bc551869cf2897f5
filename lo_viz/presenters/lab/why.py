"""The result's cause, from its runs with crossover: d against n, and the chance of a win against d."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ... import theory
from ...experiments.chunk import Runs
from ...experiments.intervals import estimate, rare_interval
from ...experiments.wins import overall
from ...model.config import Config
from ...model.rules import tie_breaker_info
from ...theory.diversity import has_one_equilibrium
from ..chart import Chart, Key, Line, Points, axis_for
from .gain import BITS, complete_points
from .report import NOTHING_TO_MEASURE, UNFINISHED, Report, doubling_axis, percent, share_axis
from .styles import CurveStyle, styles_of

_D = "diversity d"


def skipped_share(runs: Runs) -> dict[str, float]:
    """The waits that wins skip, as a share of one row's time."""
    skipped, alone = runs["skipped_by_crossover"], runs["alone"]
    longest_wait = theory.level_wait(runs.config.built_in, runs.config.n - 1)
    low, high = rare_interval(skipped, alone, longest_wait)
    return {"skipped": estimate(skipped, alone).mean, "skipped_low": low, "skipped_high": high}


def _row(runs: Runs) -> dict[str, object]:
    return runs.table_row({"runs": len(runs)} | overall(runs) | skipped_share(runs))


def _curve(name: str, x: pd.Series, y: pd.Series, style: CurveStyle) -> list[Line | Points]:
    return [Line(f"curve-{name}", x, y, style.colour), Points(f"dots-{name}", x, y, style.colour, style.glyph, 10)]


def _d_against_n(results: Sequence[Runs], shown: pd.DataFrame, styles: dict[str, CurveStyle]) -> Chart:
    x, places = doubling_axis(BITS, [runs.config.n for runs in results])
    settling = [runs.config for runs in results if has_one_equilibrium(runs.config)]
    equilibria = {places[config.n]: theory.equilibrium_diversity(config) for config in settling}
    y = axis_for(_D, [0, 0.05], shown.d, list(equilibria.values()))
    chart = Chart("d as the rows get longer", x, y, large=True)
    for rule, points in shown.groupby("tie_breaker", sort=False):
        style = styles[str(rule)]
        chart.marks.extend(_curve(str(rule), points.n.map(places), points.d, style))
        chart.keys.append(Key(style.name, style.colour, style.glyph))
    if equilibria:
        chart.marks.insert(0, Line("theory", list(equilibria), list(equilibria.values()), "equilibrium", 4))
        chart.keys.append(Key("d*", "equilibrium", "solid", "Where the vanilla rule's mean d settles in a long wait."))
    return chart


def _wins_against_d(shown: pd.DataFrame, styles: dict[str, CurveStyle]) -> Chart:
    x, y = axis_for(_D, [0, 0.05], shown.d, most=4), share_axis("chance of a win", [0.05], shown.chance)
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
        f"With the {rule}, d goes from {first.d:.2g} at n = {first.n:,} to {last.d:.2g} at n = {last.n:,}, "
        f"and the chance of a win from {before}% to {after}%."
    )


def reason(rule: str, config: Config) -> str:
    """Why this rule's d behaves as it does, where a reason is known."""
    if has_one_equilibrium(config):
        return (
            f"Under the {rule}, two rows come to differ in at most about {config.mu * config.chi:g} of their bits on "
            "average, however long they are. On longer rows that is a smaller share, so d vanishes."
        )
    if not tie_breaker_info(config.tie_breaker).compares_distances:
        return ""
    if config.crossover_probability(consolidated=True) == 1:
        return f"Under the {rule}, d never falls in a wait. Here no step copies a row, so no copy can add to it."
    return f"Under the {rule}, d never falls in a wait, a mutated copy can add to it, and longer rows wait longer."


def report(results: Sequence[Runs], finished: bool) -> Report:
    crossing, config = results[::2], results[0].config
    table, styles = pd.DataFrame(map(_row, crossing)), styles_of(crossing)
    shown = complete_points(table, finished)
    shown = shown[shown.flips > 0]
    charts = [_d_against_n(crossing, shown, styles), _wins_against_d(shown, styles)]
    if config.mu == 1:
        return Report(table, charts, "One row has no diversity, and nothing to cross with. Choose two or more rows.")

    sentences = [_sentence(styles[str(rule)].name, points) for rule, points in shown.groupby("tie_breaker", sort=False)]
    settings = {runs.names["tie_breaker"]: runs.config for runs in crossing}
    explanation = [
        "These are the runs behind the result. Each marker is one length of row: the mean d at the end of a wait, "
        "and how often the next improvement after that is a win by crossover.",
        *(reason(styles[rule].name, setting) for rule, setting in settings.items()),
        "The markers are measured, not proved.",
    ]
    sentence = " ".join(sentences) or NOTHING_TO_MEASURE
    return Report(table, charts, sentence if finished else UNFINISHED, " ".join(filter(None, explanation)))
