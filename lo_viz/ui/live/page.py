"""Puts the chosen panels and controls of one session together."""

from __future__ import annotations

import time
from collections.abc import Collection
from functools import partial
from typing import Any

from ...formats.numbers import parse_whole
from ...model.simulation import Simulation
from ...presenters.live import story
from ...presenters.live.session import Session
from ..parts.build import box, label, set_class
from ..shell.shell import Shell
from . import words
from .controls import Settings, Transport
from .matrix import MatrixPanel
from .plots import DiversityPlot, FitnessPlot
from .timeline import Timeline

# Redrawing a plot costs the browser several matrices, so at speed they take turns at this interval.
_SLOW_PANEL_SECONDS = 0.15


class _RunPanels:
    """What each of two runs has for itself."""

    def __init__(self, shell: Shell, session: Session, shown: Collection[str], run: int) -> None:
        self._session, self._name = session, "AB"[run]
        flip = partial(session.flip, run=run) if "flip" in shown else None
        self.matrix = None
        if "matrix" in shown:
            self.matrix = MatrixPanel(shell, "rival" if run else "matrix", "anatomy" in shown, flip)
        self._heading, self._sentence, self._account = label("lo-heading"), label("lo-sentence"), label("lo-account")
        self.widget = box(
            "lo-run",
            self._heading,
            self.matrix and self.matrix.figure,
            self._sentence if "sentence" in shown else None,
            self._account if "account" in shown else None,
        )
        shell.made += [self.widget, self._sentence, self._account]
        self.said = ""

    def draw(self, sim: Simulation) -> None:
        racing, said, view = len(self._session.sims) > 1, story.sentence(self._session, sim), self._session.view
        self.said = (
            f"{self._name}: " * racing + f"{', '.join(part for part, _ in story.status(sim, view.donors))}. {said.text}"
        )
        self._heading.value = words.run_heading(sim, self._name) if racing else ""
        self._sentence.value, self._account.value = words.sentence(said), words.account(sim, racing, view.donors)
        if self.matrix:
            self.matrix.draw(sim, view)


class LivePage:
    """`shown` holds names from options.PANELS and options.CONTROLS."""

    def __init__(self, shell: Shell, session: Session, shown: Collection[str]) -> None:
        self._shell, self.session, self._shown = shell, session, shown
        self._transport, self._settings = Transport(shell, session, shown), Settings(shell, session, shown)
        self._status = label("lo-status")
        self._runs = [_RunPanels(shell, session, shown, 0)]
        self._runs_box = box("lo-runs" + " lo-tall" * ("matrix" in shown), self._runs[0].widget)
        kinds: dict[str, type[DiversityPlot | FitnessPlot]] = {"diversity": DiversityPlot, "fitness": FitnessPlot}
        self.plots = [kind(shell, session) for name, kind in kinds.items() if name in shown]
        timeline = Timeline(shell, session) if "timeline" in shown else None
        self._slow_panels = [*self.plots, *([timeline] if timeline else [])]
        self._slow_drawn_at = 0.0
        self._ticked = False
        self._main = box(
            "lo-main",
            self._status if "status" in shown else None,
            self._runs_box,
            box("lo-plots", *(plot.plot.widget for plot in self.plots)) if self.plots else None,
            timeline and timeline.widget,
        )
        groups = [box("lo-group", *part.widgets) for part in (self._transport, self._settings) if part.widgets]
        self.widget = box("lo-live", box("lo-side", *groups) if groups else None, self._main)
        shell.made.append(self._status)
        shell.on("key", self._press)
        shell.on("seek", lambda t: session.seek(parse_whole("t", str(t))))

    @property
    def matrices(self) -> list[MatrixPanel]:
        return [run.matrix for run in self._runs[: len(self.session.sims)] if run.matrix]

    def tick(self) -> None:
        self.session.tick()
        self._ticked = True

    def pause(self) -> None:
        self.session.pause()

    def _press(self, action: str) -> None:
        session = self.session
        actions = {"toggle": session.toggle, "step": session.step, "back": session.back, "next": session.next}
        (actions | {"extra": partial(session.next, "extra_free_rider")})[action]()

    def draw(self) -> dict[str, Any]:
        session, sims = self.session, self.session.sims
        if session.notice:
            self._shell.notice, session.notice = session.notice, ""
        if len(self._runs) < len(sims):
            self._runs.append(_RunPanels(self._shell, session, self._shown, 1))
        self._runs_box.children = [run.widget for run in self._runs[: len(sims)]]
        set_class(self._runs_box, "lo-race", len(sims) > 1)
        self._transport.draw()
        self._settings.draw()
        for run, sim in zip(self._runs, sims, strict=False):
            run.draw(sim)
        self._status.value = words.status(session)
        wait = session.delay
        self._draw_slow_panels(hurried=self._ticked and wait is not None and wait < _SLOW_PANEL_SECONDS)
        self._ticked = False
        if wait is None and not all(plot.complete for plot in self.plots):
            wait = 0
        figures = {plot.plot.name: plot.description for plot in self.plots}
        figures |= {panel.name: story.matrix_description(sim) for panel, sim in zip(self.matrices, sims, strict=False)}
        say = f"Step {session.t:,}. {' '.join(run.said for run in self._runs[: len(sims)])}"
        return {"wait": wait, "say": say, "figures": figures, "keys": "play" in self._shown or "step" in self._shown}

    def _draw_slow_panels(self, hurried: bool) -> None:
        if not hurried:
            for panel in self._slow_panels:
                panel.draw()
        elif self._slow_panels and time.monotonic() > self._slow_drawn_at + _SLOW_PANEL_SECONDS:
            self._slow_panels.append(self._slow_panels.pop(0))
            self._slow_panels[-1].draw()
            self._slow_drawn_at = time.monotonic()
