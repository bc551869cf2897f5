"""The Live page, assembled from the chosen panels and controls."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

from ...formats.options import PANELS
from ...presenters.live import narration
from ...presenters.live.matrix_view import Cue, MatrixView
from ...presenters.live.session import Session
from ...presenters.live.trials import DonorTrials
from ..parts.build import box, label, set_class
from ..shell.shell import Shell
from . import markup
from .controls import PlaybackControls, SettingControls
from .matrix import MatrixPanel
from .note import NoteLine
from .plots import LivePlots
from .race import RaceResult
from .timeline import Timeline

# A plot costs as much as several matrices, so in fast play the plots are redrawn in turn, at least this far apart.
_SLOW_PANEL_SECONDS, _SLOW_PANEL_FRAMES = 0.15, 6
_HINT = "Each step's offspring is shown here."
_FAST_PLAY_HINT = "Pause to see each offspring."


def _redraw_order(panels: list[Callable[[], None]]) -> Iterator[Callable[[], None]]:
    """The endless order in which slow panels are redrawn. The first, usually the plot of d, gets every other turn."""
    return cycle([panel for other in panels[1:] for panel in (panels[0], other)] or panels)


class _RunPanels:
    """The panels that each run of a race has separately: heading, matrix, sentence and fitness breakdown."""

    def __init__(self, shell: Shell, session: Session, shown: Collection[str], run: int, shows_d: bool) -> None:
        self._session, self._run, self._shows_d = session, run, shows_d
        flip = partial(session.flip, run=run) if "flip" in shown else None
        self.matrix = None
        if "matrix" in shown:
            self.matrix = MatrixPanel(shell, "rival" if run else "matrix", "anatomy" in shown, flip)
        self._heading, self._sentence, self._account = map(shell.slot, ("lo-heading", "lo-sentence", "lo-account"))
        self.widget = box(
            "lo-run",
            self._heading.widget,
            self.matrix and self.matrix.figure,
            self._sentence.widget if "sentence" in shown else None,
            self._account.widget if "account" in shown else None,
        )
        shell.owned_widgets.append(self.widget)

    def matrix_view(self) -> MatrixView:
        shown = self._session.matrix_view(self._session.sims[self._run])
        if not self._shows_d:
            shown = replace(shown, cues=shown.cues & ~Cue.D)
        if self.matrix and not self.matrix.numbers_rows(shown):
            return replace(shown, numbered=False)
        return shown

    def _headed_view(self, shown: MatrixView) -> MatrixView:
        """The view that the heading describes. A finished race shows no matrices, and so no key moment either."""
        if self._session.done and shown.shows(Cue.STEP):
            return MatrixView.of(self._session.sims[self._run], with_step=False)
        return shown

    def draw(self, shown: MatrixView, figures: dict[str, str]) -> str:
        """Update the panels, add the matrix's text alternative to `figures`, and return the screen-reader text."""
        session, sim = self._session, self._session.sims[self._run]
        racing, said = session.racing, narration.sentence(session, sim, shown)
        self._heading.value = markup.run_heading(session, self._run, self._headed_view(shown)) if racing else ""
        self._sentence.value, self._account.value = markup.sentence(said), markup.account(sim, shown, racing)
        if self.matrix:
            fast_forwarding, seconds = session.fast_forwarding, session.motion_seconds
            hint = _FAST_PLAY_HINT if fast_forwarding else _HINT
            self.matrix.draw(
                shown, session.view.differences, hint, fast_forwarding=fast_forwarding, play=seconds > 0, within=seconds
            )
            figures[self.matrix.name] = narration.matrix_description(shown, sim.settings)
        status = ", ".join(part for part, _ in narration.status(sim, shown))
        spoken = f"{status}. {said.text}" if status else said.text
        return f"{'AB'[self._run]}: {spoken}" if racing else spoken


class LivePage:
    """The panels and controls for one session.

    `shown` holds the names of panels and controls, and optionally "question". The widget `more` is placed below the
    controls. With `in_lesson`, the buttons have no explanations, d is mentioned only if its plot is shown, and the
    sources of the fitness are shown without being switched on.
    """

    def __init__(
        self, shell: Shell, session: Session, shown: Collection[str], more: Any = None, in_lesson: bool = True
    ) -> None:
        self._shell, self.session, self._shown, self._in_lesson = shell, session, shown, in_lesson
        self._playback_controls = PlaybackControls(shell, session, shown, explained=not in_lesson)
        self._shows_d = "diversity" in shown or not in_lesson
        self._settings = SettingControls(shell, session, set(shown) - set(PANELS))
        self._status, self._race_result = shell.slot("lo-status"), RaceResult(shell, session)
        self._trials, self._trials_table = DonorTrials(), label("lo-trials")
        shell.owned_widgets.append(self._trials_table)
        self._algorithm = shell.slot("lo-algorithm")
        self._runs = [_RunPanels(shell, session, shown, 0, self._shows_d)]
        self._runs_box = box("lo-runs", self._runs[0].widget)
        set_class(self._runs_box, "lo-tall", "matrix" in shown)
        self._plots = LivePlots(shell, session, shown)
        timeline = Timeline(shell, session) if "timeline" in shown else None
        self._slow_panels = list(self._plots.redraws)
        if timeline:
            self._slow_panels.append(timeline.draw)
        self._slow_drawn_at, self._frames_since, self._redraw_order = 0.0, 0, _redraw_order(self._slow_panels)
        self._ticked = False
        self._figures: dict[str, str] = {}
        self._note = NoteLine(shell, session) if "question" in shown else None
        self._main = box(
            "lo-main",
            self._note and self._note.widget,
            self._status.widget if "status" in shown else None,
            self._runs_box,
            self._trials_table if "futures" in shown else None,
            self._race_result.widget,
            self._plots.widget if self._plots.redraws else None,
            timeline and timeline.widget,
        )
        groups = []
        if self._playback_controls.widgets:
            groups.append(box("lo-group lo-transport", *self._playback_controls.widgets))
        if self._settings.widgets or more:
            groups.append(box("lo-group lo-settings", *self._settings.widgets, more))
        self.widget = box("lo-live", box("lo-side", *groups) if groups else None, self._main)

    def tick(self) -> None:
        self.session.tick()
        self._ticked = True

    def pause(self) -> None:
        self.session.pause()
        self._race_result.stop()

    def press(self, action: str) -> None:
        session = self.session
        actions = {"toggle": session.toggle, "step": session.step, "back": session.back, "next": session.next}
        (actions | {"extra": partial(session.next, "extra_free_rider")})[action]()

    def draw(self) -> dict[str, Any]:
        session, sims = self.session, self.session.sims
        session.reduced_motion = self._shell.reduced_motion
        if session.notice:
            self._shell.notice, session.notice = session.notice, ""
        if len(self._runs) < len(sims):
            self._runs.append(_RunPanels(self._shell, session, self._shown, 1, self._shows_d))
        with_algorithm = session.view.algorithm and "algorithm" in self._shown
        runs = self._runs[: len(sims)]
        columns = [run.widget for run in runs]
        if with_algorithm:
            columns.append(self._algorithm.widget)
        self._runs_box.children = columns
        self._playback_controls.draw()
        self._settings.draw()
        shown = [run.matrix_view() for run in runs]
        said = [run.draw(matrix_view, self._figures) for run, matrix_view in zip(runs, shown, strict=True)]
        self._status.value = markup.status(session, shown[0])
        self._algorithm.value = markup.algorithm(shown[0]) if with_algorithm else ""
        if "futures" in self._shown:
            self._trials_table.value = markup.trials(self._trials.rows(session))
        outcome = self._race_result.draw()
        race_wait = self._race_result.poll_interval
        shows_outcome = self._race_result.decided and shown[0].shows(Cue.STEP)
        if shows_outcome:
            said = [outcome]
        set_class(self._race_result.widget, "lo-gone", not shows_outcome)
        set_class(self._main, "lo-race", session.racing)
        set_class(self._main, "lo-with-account", self._shows_account)
        set_class(self._main, "lo-decided", shows_outcome)
        wait = session.delay if race_wait is None else race_wait
        self._draw_slow_panels(fast_forwarding=self._ticked and wait is not None and wait < _SLOW_PANEL_SECONDS)
        self._ticked = False
        if self._note:
            said.insert(0, self._note.draw())
        return {
            "wait": 0 if wait is None and self._plots.unfinished else wait,
            "say": f"Step {session.t:,}. {' '.join(said)}",
            "figures": self._figures | self._plots.descriptions,
            "keys": "play" in self._shown or "step" in self._shown,
        }

    @property
    def _shows_account(self) -> bool:
        """The sources of the fitness take a line from the matrix, so they wait until they are wanted or final."""
        session = self.session
        return self._in_lesson or session.view.account or session.done or session.sim.config.mu == 1

    def _draw_slow_panels(self, fast_forwarding: bool) -> None:
        if not fast_forwarding:
            for draw in self._slow_panels:
                draw()
        elif self._slow_panels:
            self._frames_since += 1
            if (
                self._frames_since >= _SLOW_PANEL_FRAMES
                and time.monotonic() > self._slow_drawn_at + _SLOW_PANEL_SECONDS
            ):
                next(self._redraw_order)()
                self._slow_drawn_at, self._frames_since = time.monotonic(), 0
