"""The two plots: diversity against its theory, and fitness against the (1+1) EA."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from pandas import DataFrame

from ...theory.diversity import follows_recursion, has_diversity_theory
from ..chart import Axis, Band, Chart, Key, Line, Mark, Note, Points, end_note, even_ticks
from . import series
from .series import DiversitySeries, Floats
from .session import Session

RUN_COLOURS = ("ink", "rival")
# The shape that backs up each concept's colour. Every star is a win; B's have a ring.
GLYPHS = {
    "mutation": "◤",
    "free": "●",
    "extra": "★",
    "rival": "✪",
    "miss": "○",
    "donor": "◆",
    "hand": "✚",
    "futures": "≈",
}
_LABEL_ROOM = 172
_WIN_TIP = "A crossover that beats the leader. It skips one wait."


def time_axis(start: float, end: float, most: int = 4) -> Axis:
    return Axis("step t", start, end, even_ticks(start, end, most))


def diversity_axis(*values: Floats | float) -> Axis:
    highest = max(np.nan_to_num(part).max(initial=0) for part in values)
    top = min(1.0, series.round_up(max(highest, 1e-6))) if highest > 0 else 1.0
    return Axis("diversity d", 0, top, even_ticks(0, top, 4))


def _events(run: int, racing: bool, marks: dict[str, tuple[Floats, Floats]]) -> Iterator[Points]:
    looks = {"hand": ("ink", GLYPHS["hand"], 18), "extra": ("extra", GLYPHS["extra"], 26)}
    if racing:
        looks["extra"] = RUN_COLOURS[run], GLYPHS["rival" if run else "extra"], 26
    else:
        looks = {"miss": ("extra_ink", GLYPHS["miss"], 18)} | looks
    for name, (colour, glyph, size) in looks.items():
        t, height = marks[name]
        yield Points(f"{name}{run}", t, height, colour, glyph, size if len(t) <= 12 else 0.7 * size)
    t, height = np.hstack([marks[name] for name in looks])
    yield Points(f"target{run}", t, height, "ink", size=16, opacity=0)  # bqplot's characters report no clicks


def _corners(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Only the points that a line of steps needs, to spare the network."""
    needed = np.diff(y, prepend=np.nan) != 0
    needed[-1] = True
    return x[needed], y[needed]


def _diversity_height(session: Session, runs: list[DiversitySeries], futures: DataFrame | None) -> Axis:
    heights: list[Floats | float] = [1.1 * (session.former_equilibrium or 0)]
    for run in runs:
        equilibrium = run.equilibrium[1]
        heights += [run.d, run.expected, equilibrium, 2 * equilibrium[:1]]
        heights += [height for _, height in run.marks.values()]
    if futures is not None:
        heights.append(futures.q90.to_numpy())
    return diversity_axis(*heights)


def _add_takeovers(chart: Chart, run: DiversitySeries) -> None:
    if run.takeover.any():
        t, shaded = _corners(run.t, np.where(run.takeover, chart.y.high, 0.0))
        chart.marks.append(Band("takeover", t, 0 * t, shaded, "takeover", 0.8, True))


def _add_former_equilibrium(chart: Chart, former: float) -> None:
    chart.marks.append(Line("former", [chart.x.low, chart.x.high], [former, former], "equilibrium", 3, opacity=0.25))
    chart.notes.append(Note(f"before: d* = {former:.2g}", chart.x.high, former, "muted"))


def _add_futures(chart: Chart, futures: DataFrame) -> None:
    t, mean, expected = (futures[name].to_numpy(float) for name in ("t", "mean", "theory"))
    chart.marks.append(Band("futures", t, futures.q10, futures.q90, "free", 0.2))
    chart.marks.append(Line("mean", t, mean, "free", 7, opacity=0.55))
    chart.marks.append(Line("ahead", t, expected, "theory", 2.5, "dashed"))
    tip = "A future is this run from that moment on, with other luck, on the same level."
    chart.keys.append(Key("mean of futures", "free", "solid", tip))
    chart.keys.append(Key("8 in 10 futures lie here", "free", "░", tip))


def _add_equilibria(chart: Chart, session: Session, runs: list[DiversitySeries]) -> None:
    if not np.array_equal(runs[0].equilibrium[1], runs[-1].equilibrium[1], equal_nan=True):
        owners = ["A:", "B:"]
    elif len(runs) == 1 and follows_recursion(session.sim.settings):
        owners = ["pulled to"]
    else:
        owners = ["vanilla:"]
    for index, whose in enumerate(owners):
        t, equilibrium = runs[index].equilibrium
        chart.marks.append(Line(f"equilibrium{index}", t, equilibrium, "equilibrium", 3, steps=True))
        chart.notes.extend(end_note(f"{whose} d* = {equilibrium[-1]:.2g}", t, equilibrium, "equilibrium"))


def diversity_chart(session: Session, window: tuple[int, int] | None = None, events: bool = True) -> Chart:
    """Lines that grow are named in the legend: a label at their end would run along d*."""
    start, end = window or series.window(session)
    runs = [series.diversity_series(sim, start, end) for sim in session.sims]
    racing = len(runs) > 1
    futures = session.futures
    if futures is not None and futures.t.iloc[-1] <= start:
        futures = None
    shown = [session.tableau(sim) for sim in session.sims]
    for run, tableau in zip(runs, shown, strict=True):
        run.d[-1] = tableau.diversity  # at a key moment, that of the picture
    chart = Chart(
        "Diversity d: how often two rows differ",
        time_axis(start, end),
        _diversity_height(session, runs, futures),
        keys=_diversity_keys(session, events),
        margin=_LABEL_ROOM,
        complete=all(run.complete for run in runs),
    )
    if not racing:
        _add_takeovers(chart, runs[0])
    if session.former_equilibrium:
        _add_former_equilibrium(chart, session.former_equilibrium)
    if futures is not None:
        _add_futures(chart, futures)
    if has_diversity(session):
        _add_equilibria(chart, session, runs)
    for index, run in enumerate(runs):
        colour = RUN_COLOURS[index]
        chart.marks.append(Line(f"line{index}", run.t, run.d, colour))
        if not racing:
            chart.marks.append(Line("theory", run.t, run.expected, "theory", 3, "dashed"))
        if not session.playing and not shown[index].key:
            chart.marks.append(Points(f"now{index}", run.t[-1:], run.d[-1:], colour))
        if events:
            chart.marks.extend(_events(index, racing, run.marks))
    return chart


def has_diversity(session: Session) -> bool:
    return any(sim.config.mu > 1 for sim in session.sims)


def _race_keys() -> list[Key]:
    return [
        Key("A", "ink"),
        Key("B", "rival"),
        Key("a win of A", "ink", GLYPHS["extra"], _WIN_TIP),
        Key("a win of B", "rival", GLYPHS["rival"], _WIN_TIP),
    ]


def _diversity_keys(session: Session, events: bool) -> list[Key]:
    if not has_diversity(session):
        return [Key("one row has no diversity", "muted", "∅")]
    if len(session.sims) > 1:
        return _race_keys()
    if has_diversity_theory(session.sim.settings):
        tip = "The mean of d over all the ways in which this wait could go. It starts anew with each wait."
        theory = Key("average that theory expects", "theory", "dashed", tip)
    else:
        tip = "A formula needs built-in rules, and either the vanilla rule or two rows."
        theory = Key("no formula predicts d for these rules", "muted", "∅", tip)
    takeover_tip = "The fittest rows are replacing the rest. Theory predicts d only for the waits in between."
    keys = [Key("this run", "ink"), theory, Key("takeover", "line", "█", takeover_tip)]
    if events:
        keys.append(Key("win", "extra", GLYPHS["extra"], _WIN_TIP))
    return keys


def fitness_chart(session: Session) -> Chart:
    sims, end, n = session.sims, series.extent(session), session.sim.config.n
    racing, pace = len(sims) > 1, series.pace_series(sims[0])
    marks: list[Mark] = [Line("pace", *pace, "muted", 2, "dotted")]
    for index, sim in enumerate(sims):
        run, colour = series.fitness_series(sim, end), RUN_COLOURS[index]
        best, worst = run.best_and_worst
        marks += [
            Line(f"worst{index}", *_corners(run.t, worst), colour, opacity=0.35, steps=True),
            Line(f"best{index}", *_corners(run.t, best), colour, steps=True),
            *_events(index, racing, run.marks),
        ]
    keys = [Key("A", "ink"), Key("B", "rival")] if racing else [Key("best row", "ink")]
    if not callable(sims[0].settings.mutation):
        tip = "When the (1+1) EA, with no crossover, expects each fitness."
        keys.append(Key("one row, no crossover", "muted", "dotted", tip))
    y = Axis("fitness", 0, n, [tick for tick in even_ticks(0, n, 4) if tick % 1 == 0])
    return Chart("Fitness", time_axis(0, end, 2), y, marks, keys=keys)


CHARTS: dict[str, Callable[[Session], Chart]] = {"diversity": diversity_chart, "fitness": fitness_chart}
