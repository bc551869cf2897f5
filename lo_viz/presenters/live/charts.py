"""The two plots: diversity against its theory, and fitness against the (1+1) EA."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ...model.config import Config
from ...theory.diversity import follows_recursion, has_diversity_theory
from ..chart import Axis, Band, Chart, Key, Line, Mark, Note, Points, end_note, even_ticks
from . import series
from .series import Floats
from .session import Session

RUN_COLOURS = ("ink", "rival")
# The shape that backs up each concept's colour. Every star is an extra free rider; B's have a ring.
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
_LABEL_ROOM = 152


def time_axis(start: float, end: float, most: int = 4) -> Axis:
    return Axis("step t", start, end, even_ticks(start, end, most))


def diversity_axis(*values: Floats | float) -> Axis:
    top = min(1.0, series.round_up(max(1e-6, *(np.nan_to_num(part).max(initial=0) for part in values))))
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


def _theory_name(settings: Config) -> str:
    return "expected (recursion)" if follows_recursion(settings) else "expected (theory)"


def diversity_chart(session: Session, window: tuple[int, int] | None = None) -> Chart:
    sims, (start, end) = session.sims, window or series.window(session)
    runs, racing = [series.diversity_series(sim, start, end) for sim in sims], len(sims) > 1
    futures = session.futures if session.futures is not None and session.futures.t.iloc[-1] > start else None
    former, shown = session.former_equilibrium, list(map(session.tableau, sims))
    for run, tableau in zip(runs, shown, strict=True):
        run.d[-1] = tableau.diversity  # at a key moment, that of the picture
    heights = [part for run in runs for part in (run.d, run.expected, run.equilibrium[1], 2 * run.equilibrium[1][:1])]
    heights += [height for run in runs for _, height in run.marks.values()]
    y = diversity_axis(*heights, 1.1 * (former or 0), 0 if futures is None else futures.q90.to_numpy())
    title = "Diversity d: how often two rows differ"
    chart = Chart(title, time_axis(start, end), y, margin=_LABEL_ROOM, complete=all(run.complete for run in runs))
    marks, notes, keys = chart.marks, chart.notes, chart.keys

    if not racing and runs[0].takeover.any():
        t, shaded = _corners(runs[0].t, np.where(runs[0].takeover, y.high, 0.0))
        marks.append(Band("takeover", t, 0 * t, shaded, "takeover", 0.8, True))
    if former:
        marks.append(Line("former", [start, end], [former, former], "equilibrium", 3, opacity=0.25))
        notes.append(Note(f"before: d* = {former:.2g}", end, former, "muted"))
    if futures is not None:
        t, mean, expected = (futures[name].to_numpy(float) for name in ("t", "mean", "theory"))
        marks += [
            Band("futures", t, futures.q10, futures.q90, "free", 0.2),
            Line("mean", t, mean, "free", 7, opacity=0.55),
            Line("ahead", t, expected, "theory", 2.5, "dashed"),
        ]
        notes += end_note("mean of futures", t, mean, "free") + end_note(
            _theory_name(sims[0].settings), t, expected, "theory"
        )
        keys.append(Key("8 in 10 futures", "free", "░", "Other luck from that moment, on the same level."))
    same_equilibrium = np.array_equal(runs[0].equilibrium[1], runs[-1].equilibrium[1])
    for index, (sim, run) in enumerate(zip(sims, runs, strict=True)):
        name, colour = "AB"[index], RUN_COLOURS[index]
        if not (index and same_equilibrium):
            marks.append(Line(f"equilibrium{index}", *run.equilibrium, "equilibrium", 3, steps=True))
            if not same_equilibrium:
                whose = f"{name}:"
            elif racing or not follows_recursion(sim.settings):
                whose = "vanilla:"
            else:
                whose = "pulled to"
            notes += end_note(f"{whose} d* = {run.equilibrium[1][-1]:.2g}", *run.equilibrium, "equilibrium")
        marks.append(Line(f"line{index}", run.t, run.d, colour))
        if not racing:
            marks.append(Line("theory", run.t, run.expected, "theory", 3, "dashed"))
            if futures is None:
                now = np.full_like(run.t, run.t[-1])  # where it last applied, it would cover the run
                notes += end_note(_theory_name(sim.settings), now, run.expected, "theory")
        if not session.playing and not shown[index].key:
            marks.append(Points(f"now{index}", run.t[-1:], run.d[-1:], colour))
        marks += _events(index, racing, run.marks)
        notes += end_note(name if racing else "this run", run.t, run.d, colour)
    keys += _diversity_keys(session)
    return chart


def _diversity_keys(session: Session) -> list[Key]:
    settings = session.sim.settings
    if len(session.sims) > 1:
        return [Key("A's extra free riders", "ink", GLYPHS["extra"]), Key("B's", "rival", GLYPHS["rival"])]
    if settings.mu == 1:
        return [Key("one row has no diversity", "muted", "∅")]
    keys = [
        Key(
            "rows unequally fit: no theory",
            "line",
            "█",
            "A takeover. The expected d starts anew when all rows are equally fit.",
        )
    ]
    if not has_diversity_theory(settings):
        keys.append(
            Key("no theory for these rules", "muted", "∅", "A formula needs built-in rules, and vanilla ties or μ = 2.")
        )
    return keys


def fitness_chart(session: Session) -> Chart:
    sims, end, n = session.sims, series.extent(session), session.sim.config.n
    racing, pace = len(sims) > 1, series.pace_series(sims[0])
    marks: list[Mark] = [Line("pace", *pace, "muted", 2, "dotted")]
    notes = []
    for index, sim in enumerate(sims):
        run, colour = series.fitness_series(sim, end), RUN_COLOURS[index]
        best, worst = run.best_and_worst
        marks += [
            Line(f"worst{index}", *_corners(run.t, worst), colour, opacity=0.35, steps=True),
            Line(f"best{index}", *_corners(run.t, best), colour, steps=True),
            *_events(index, racing, run.marks),
        ]
        notes += end_note("AB"[index] if racing else "best", run.t, best, colour)
    keys = []
    if not callable(sims[0].settings.mutation):
        tip = "When the (1+1) EA, with no crossover, expects each fitness."
        keys.append(Key("one row, no crossover", "muted", "dotted", tip))
    y = Axis("fitness", 0, n, [tick for tick in even_ticks(0, n, 4) if tick % 1 == 0])
    return Chart("Fitness", time_axis(0, end, 2), y, marks, notes, keys, margin=40)


CHARTS: dict[str, Callable[[Session], Chart]] = {"diversity": diversity_chart, "fitness": fitness_chart}
