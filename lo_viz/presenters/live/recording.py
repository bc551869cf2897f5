"""Which moments of a run a recording keeps, and what each of them shows."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

import numpy as np

from ...formats.moment import Moment
from ...formats.options import View
from ...model.engine import NEVER
from ...model.errors import InputError
from ...model.event_log import EventLog, StepEvent
from ...model.simulation import Simulation
from ..chart import Chart
from ..naming import describe, describe_difference
from . import narration, race
from .charts import diversity_chart, has_diversity
from .matrix_view import Cue, MatrixView, Stage
from .narration import Sentence
from .pace import BEAT_SECONDS, Pace
from .session import Session

_UNFOLDED = 6  # wins that get all their beats
_PAGES = 8
_MOST_NUMBERED_ROWS = 15  # more may be too thin for a number each in a file's picture


@dataclass(frozen=True)
class Frame:
    """`passing` marks a beat that only Play shows. The lists have an entry for each run."""

    t: int
    status: str
    matrix_views: list[MatrixView]
    headings: list[str]
    sentences: list[Sentence]
    charts: list[Chart]
    seconds: float = 0
    passing: bool = False

    @property
    def is_extra(self) -> bool:
        return not self.passing and any(
            shown.visible_step and shown.visible_step.extra_free_riders for shown in self.matrix_views
        )


@dataclass
class Recording:
    """`pages` plot d over the stretch, piece by piece. Without them, each frame's own charts are shown."""

    title: str
    frames: list[Frame] = field(default_factory=list)
    pages: list[Chart] = field(default_factory=list)
    remark: str = ""
    differences: bool = False


def finished_chart(session: Session, window: tuple[int, int] | None = None) -> Chart:
    while not (chart := diversity_chart(session, window)).complete:
        pass
    return chart


def present(session: Session, with_step: bool = True, stage: Stage | None = None) -> Frame:
    """What the Live page shows now."""
    sims, racing = session.sims, session.racing
    shown = []
    for sim in sims:
        matrix_view = MatrixView.of(sim, with_step, stage if sim.t == session.t else None, session.view.donors)
        shown.append(session.presented(replace(matrix_view, numbered=sim.config.mu <= _MOST_NUMBERED_ROWS)))
    runs = list(zip(sims, shown, strict=True))
    states = [" · ".join(part for part, _ in narration.status(sim, one, racing)) for sim, one in runs]
    sentences = [narration.sentence(session, sim, one) for sim, one in runs]
    state, headings = states[0], [""]
    if racing:
        names = [describe_difference(sim.settings, other.settings) for sim, other in zip(sims, sims[::-1], strict=True)]
        state = "two runs on one clock"
        headings = [f"{letter}: {name}\n{own}" for letter, name, own in zip("AB", names, states, strict=True)]
        if session.done:
            sentences = [race.outcome(*sims)]
    if (question := session.open_question) and not shown[0].visible_step:
        sentences = [Sentence("plain", question.ask)]
    charts = [finished_chart(session)] if _has_plot(session) else []
    status = f"t = {session.t:,} · {state}" if state else f"t = {session.t:,}"
    return Frame(session.t, status, shown, headings, sentences, charts)


def _has_plot(session: Session) -> bool:
    return has_diversity(session) and session.matrix_view(session.sim).shows(Cue.D)


def _passing(session: Session, stage: Stage) -> Frame:
    return replace(present(session, stage=stage), seconds=BEAT_SECONDS[stage], passing=True)


def _evenly(times: Sequence[int], most: int) -> list[int]:
    return [
        times[i] for i in np.unique(np.linspace(0, len(times) - 1, min(max(most, 0), len(times))).round().astype(int))
    ]


def _near_misses(sim: Simulation, start: int, end: int) -> Iterator[int]:
    """The log has only each level's first."""
    sim.seek(max(start - 1, 0))
    while step := sim.run_until("near_miss", max(0, end - sim.t)):
        yield step.t


def _kept_times(session: Session, start: int, end: int, usual: int, most: int) -> tuple[list[int], set[int], str]:
    """The times to show, those at which the step is told, and what was left out."""
    log = EventLog.concatenate(session.sim.config, [sim.history.log(end) for sim in session.sims])
    log = log[log.t >= start]
    extras = set(log.t[log.has(StepEvent.EXTRA_FREE_RIDER)].tolist())
    others = set(log.t[log.has(StepEvent.ANY)].tolist())
    for sim in session.sims:
        others.update(islice(_near_misses(sim, start, end), most))
    told = set(_evenly(sorted(extras), most * 2 // 3))
    told |= {*_evenly(sorted(others - extras), most - len(told)), start, end}
    if end - start < usual:
        return list(range(start, end + 1)), set(range(start, end + 1)), "Every step is in this recording."
    remark = "Every event is in this recording; the waits between them are thinned."
    if not others <= told:
        remark = (
            f"This long run is thinned further: the recording keeps {len(told & others):,} of its events, "
            f"with {len(told & extras):,} of the {len(extras):,} wins."
        )
    spare = usual - len(told)
    chances: list[int] = np.unique(log.t[(log.donors > 0) & ~log.has(StepEvent.ANY)]).tolist()
    between = [*_evenly(chances, spare // 3), *_evenly(range(start, end), spare - min(len(chances), spare // 3))]
    return sorted(told.union(between)), told, remark


def record(
    moment: Moment, view: View, start: int, end: int | None, usual: int, most: int
) -> Generator[float, None, Recording]:
    """From `start` to `end`, or to the optimum. Yields the share that is done.

    Waits fill it up to the `usual` number of frames, and events beyond `most` are thinned too.
    """
    if not view.ask:  # a scene's question is about one moment, and its recording is the answer
        view = replace(view, asking=False)
    session = Session(replace(moment, t=NEVER if end is None else end), view)
    while session.busy:
        session.tick()
        yield 0.0
    end = session.t
    if start > end:
        raise InputError(f"the recording cannot start at t = {start:,}, as it ends at t = {end:,}")
    times, told, remark = _kept_times(session, start, end, usual, most)
    if session.open_question:
        remark = narration.HIDDEN
    title = " against ".join(describe(sim.config) for sim in session.sims)
    recording = Recording(f"n = {session.sim.config.n:,}, {title}", remark=remark, differences=view.differences)
    pace, wins = Pace(), 0
    for index, (t, following) in enumerate(pairwise([*times, NEVER])):
        session.seek(t)
        session.finish()
        pace.adapt("guided", session.sims)
        frame = present(session, t in told)
        if frame.is_extra:
            wins += 1
            still = replace(frame, seconds=BEAT_SECONDS[Stage.CROSSOVER])
            if wins <= _UNFOLDED:
                recording.frames += [_passing(session, Stage.CHANCE), still, _passing(session, Stage.ARRIVAL)]
            else:
                recording.frames.append(still)
        else:
            seconds = (following - t) / pace.rate if pace.rate and t < end else 3
            recording.frames.append(replace(frame, seconds=min(max(seconds, 0.08), 3)))
        yield index / len(times)
    if not _has_plot(session):
        return recording
    pages = 1 if session.racing else min(_PAGES, 1 + (end - start) // 600)
    for first, last in pairwise(np.linspace(start, max(end, start + 1), pages + 1).round().astype(int).tolist()):
        session.seek(last)
        session.finish()
        chart = finished_chart(session, (first, last))
        recording.pages.append(replace(chart, marks=[mark for mark in chart.marks if not mark.name.startswith("now")]))
    return recording
