"""Selects the moments of a run for a recording, and describes the frame for each."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from operator import length_hint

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
from .map_chart import map_charts
from .matrix_view import Cue, MatrixView, Stage
from .narration import Sentence
from .pace import STAGE_SECONDS, Pace
from .session import Session

_MAX_STAGED_WINS = 6  # the number of wins that are shown in all three stages
_MAX_PAGES = 8
_STARTS = {"random": "a random start", "zeros": "all zeros"}
_MAX_NUMBERED_ROWS = 15  # in an exported picture, more rows may be too thin to number


@dataclass(frozen=True)
class Frame:
    """The content of one frame of a recording.

    The lists have an entry for each run. `passing` marks a stage that is shown only during Play.
    """

    t: int
    status: str
    matrix_views: list[MatrixView]
    headings: list[str]
    sentences: list[Sentence]
    charts: list[Chart]
    seconds: float = 0
    passing: bool = False

    def shows_win(self, run: int) -> bool:
        step = self.matrix_views[run].visible_step
        return not self.passing and step is not None and step.extra_free_riders > 0

    @property
    def is_extra(self) -> bool:
        return any(map(self.shows_win, range(len(self.matrix_views))))


@dataclass
class Recording:
    """A sequence of frames for export.

    `pages` are plots of d over consecutive parts of the recording, and `maps` are the runs' maps of differences at its
    end. If both are empty, each frame's charts are shown.
    """

    title: str
    frames: Iterable[Frame] = ()
    pages: list[Chart] = field(default_factory=list)
    maps: list[Chart] = field(default_factory=list)
    remark: str = ""
    differences: bool = False

    def progress(self, index: int) -> float:
        """Roughly the share of the frames that come before this one."""
        return min(1, index / length_hint(self.frames))


def finished_chart(session: Session, window: tuple[int, int] | None = None) -> Chart:
    """The diversity chart, with its expected d computed to the end."""
    while not (chart := diversity_chart(session, window)).complete:
        pass
    return chart


def run_captions(session: Session) -> list[str]:
    """For each run, a line for a saved figure that names its initial settings and its seed."""
    lines = []
    for letter, sim in zip("AB", session.sims, strict=False):
        start = "a given population" if sim.given_population is not None else _STARTS[sim.config.init]
        line = f"One run from {start}, with n = {sim.config.n:,}, {describe(sim.config)}, seed {sim.config.seed}."
        if sim.interventions:
            line += " It was changed by hand."
        lines.append(f"{letter}: {line}" if session.racing else line)
    return lines


def current_frame(session: Session, with_step: bool = True, stage: Stage | None = None) -> Frame:
    """The frame that the Live page currently shows."""
    sims, racing = session.sims, session.racing
    shown = []
    for sim in sims:
        matrix_view = MatrixView.of(sim, with_step, stage if sim.t == session.t else None, session.view.donors)
        shown.append(session.presented(replace(matrix_view, numbered=sim.config.mu <= _MAX_NUMBERED_ROWS)))
    runs = list(zip(sims, shown, strict=True))
    states = [" · ".join(part for part, _ in narration.status(sim, one, racing)) for sim, one in runs]
    sentences = [narration.sentence(session, sim, one) for sim, one in runs]
    state, headings = states[0], [""]
    if racing:
        names = [describe_difference(sim.settings, other.settings) for sim, other in zip(sims, sims[::-1], strict=True)]
        state = "two runs on one clock"
        headings = [f"{letter}: {name}\n{text}" for letter, name, text in zip("AB", names, states, strict=True)]
        if session.done:
            sentences = [race.outcome(*sims)]
    if (question := session.open_question) and not shown[0].visible_step:
        sentences = [Sentence("plain", question.ask)]
    charts = [finished_chart(session)] if _has_plot(session) else []
    charts += _maps(session)
    status = f"t = {session.t:,} · {state}" if state else f"t = {session.t:,}"
    return Frame(session.t, status, shown, headings, sentences, charts)


def _has_plot(session: Session) -> bool:
    return has_diversity(session) and session.matrix_view(session.sim).shows(Cue.D)


def _maps(session: Session) -> list[Chart]:
    return map_charts(session) if session.matrix_view(session.sim).shows(Cue.STEP) else []


def _without_win_count(chart: Chart) -> Chart:
    """A recording uncovers its map gradually, so the final number of wins would be wrong for most frames."""
    return replace(chart, keys=[replace(key, name="win") if key.colour == "extra" else key for key in chart.keys])


def _stage_frame(session: Session, stage: Stage) -> Frame:
    return replace(current_frame(session, stage=stage), seconds=STAGE_SECONDS[stage], passing=True)


def _evenly_spaced(times: Sequence[int], limit: int) -> list[int]:
    return [
        times[i] for i in np.unique(np.linspace(0, len(times) - 1, min(max(limit, 0), len(times))).round().astype(int))
    ]


def _near_misses(sim: Simulation, start: int, end: int) -> Iterator[int]:
    """The times of all near misses. The run is replayed, because the log has only the first on each level."""
    sim.seek(max(start - 1, 0))
    while step := sim.run_until("near_miss", max(0, end - sim.t)):
        yield step.t


def _frame_times(
    session: Session, start: int, end: int, target_frames: int, max_events: int
) -> tuple[list[int], set[int], str]:
    """The times to show, the subset at which the step is described, and a remark on what was omitted."""
    log = EventLog.concatenate(session.sim.config, [sim.history.log(end) for sim in session.sims])
    log = log[log.t >= start]
    extras = set(log.t[log.has(StepEvent.EXTRA_FREE_RIDER)].tolist())
    others = set(log.t[log.has(StepEvent.ANY)].tolist())
    for sim in session.sims:
        others.update(islice(_near_misses(sim, start, end), max_events))
    described = set(_evenly_spaced(sorted(extras), max_events * 2 // 3))
    described |= {*_evenly_spaced(sorted(others - extras), max_events - len(described)), start, end}
    if end - start < target_frames:
        return list(range(start, end + 1)), set(range(start, end + 1)), "This recording has every step."
    remark = "This recording has every event, and a sample of the steps between them."
    if not others <= described:
        remark = (
            f"This run is long, so the recording keeps only {len(described & others):,} of its events, "
            f"including {len(described & extras):,} of the {len(extras):,} wins."
        )
    spare = target_frames - len(described)
    chances: list[int] = np.unique(log.t[(log.donors > 0) & ~log.has(StepEvent.ANY)]).tolist()
    between = [
        *_evenly_spaced(chances, spare // 3),
        *_evenly_spaced(range(start, end), spare - min(len(chances), spare // 3)),
    ]
    return sorted(described.union(between)), described, remark


@dataclass(frozen=True)
class _RunFrames:
    """The frames of a run at the given times. The step is described at those in `described`.

    Each frame holds a whole population, so the frames are made one at a time, when they are needed.
    """

    session: Session
    times: list[int]
    described: set[int]

    def __length_hint__(self) -> int:
        return len(self.times)  # a staged win adds two more

    def __iter__(self) -> Iterator[Frame]:
        session, pace, wins = self.session, Pace(), 0
        for t, following in pairwise([*self.times, NEVER]):
            session.seek(t)
            session.finish()
            pace.adapt("guided", session.sims)
            frame = current_frame(session, t in self.described)
            if frame.is_extra:
                wins += 1
                still = replace(frame, seconds=STAGE_SECONDS[Stage.CROSSOVER])
                if wins <= _MAX_STAGED_WINS:
                    yield from [_stage_frame(session, Stage.CHANCE), still, _stage_frame(session, Stage.ARRIVAL)]
                else:
                    yield still
            else:
                seconds = (following - t) / pace.rate if pace.rate and following != NEVER else 3
                yield replace(frame, seconds=min(max(seconds, 0.08), 3))


def record(
    moment: Moment, view: View, start: int, end: int | None, target_frames: int, max_events: int
) -> Generator[float, None, Recording]:
    """Record a run from `start` to `end`, or to the optimum. This yields 0 regularly, so that the page can respond.

    Steps between events are added until there are `target_frames` frames. If there are more than `max_events` events,
    only a sample of them is kept.
    """
    if not view.ask:  # a scene's question concerns one moment, and the recording answers it
        view = replace(view, asking=False)
    session = Session(replace(moment, t=NEVER if end is None else end), view)
    while session.busy:
        session.tick()
        yield 0.0
    end = session.t
    if start > end:
        raise InputError(f"the recording cannot start at t = {start:,}, because it ends at t = {end:,}")
    times, described, remark = _frame_times(session, start, end, target_frames, max_events)
    if session.open_question:
        remark = narration.HIDDEN
    title = " against ".join(describe(sim.config) for sim in session.sims)
    recording = Recording(f"n = {session.sim.config.n:,}, {title}", remark=remark, differences=view.differences)
    recording.frames = _RunFrames(session, times, described)
    session.seek(end)
    session.finish()
    recording.maps = list(map(_without_win_count, _maps(session)))
    if not _has_plot(session):
        return recording
    pages = 1 if session.racing else min(_MAX_PAGES, 1 + (end - start) // 600)
    for first, last in pairwise(np.linspace(start, max(end, start + 1), pages + 1).round().astype(int).tolist()):
        session.seek(last)
        session.finish()
        chart = finished_chart(session, (first, last))
        recording.pages.append(replace(chart, marks=[mark for mark in chart.marks if not mark.name.startswith("now")]))
        yield 0.0
    return recording
