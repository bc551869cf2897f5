"""The Export drawer, which saves recordings, figures and runs, and opens runs and populations."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from ...formats.link import Link
from ...formats.moment import LIVE_LIMITS
from ...formats.numbers import parse_whole
from ...formats.population import parse_population
from ...formats.population.arrays import is_npy
from ...formats.population.grid import Limits
from ...formats.saved import is_saved_run, read_moment, write_moment
from ...formats.script import python_lines
from ...formats.text import check_size, decode
from ...model.config import abbreviate
from ...model.errors import InputError
from ...model.simulation import Simulation
from ...pictures import export, poster
from ...pictures.captioned import captioned_figure
from ...pictures.figure import encode
from ...presenters.live.map_chart import map_charts
from ...presenters.live.recording import current_frame, finished_chart, run_captions
from ...presenters.live.session import Session
from ..parts.build import box, label, set_class
from ..parts.fields import menu, text_field
from ..shell.shell import Shell

_FIGURES = {"moment": "this moment", "matrix": "matrix", "diversity": "diversity", "fitness": "map of differences"}
_WORK_SECONDS = 0.15  # the time to work before updating the progress and handling Cancel


@dataclass
class _Export:
    """A file that is being rendered. `share` is the part of the work that is done."""

    name: str
    work: export.Work[bytes]
    share: float = 0.0


def save_run(shell: Shell, session: Session) -> None:
    name = f"lo_viz-seed{session.sim.config.seed}-t{session.t}.json"
    shell.bridge.download(name, write_moment(session.moment).encode())


class ExportDrawer:
    """The drawer for saving and opening files.

    Exports wait in a queue. `tick` advances the first one in slices, so that the page stays responsive.
    """

    def __init__(self, shell: Shell, session: Session) -> None:
        self._shell, self._session = shell, session
        self._exports: deque[_Export] = deque()
        self._figure = menu(shell, "Figure", "The figure to save.", _FIGURES, lambda _: None)
        self._start = text_field(shell, "From step", "The step at which the recording starts.", lambda _: None)
        self._start.placeholder = "0"
        self._progress = label("lo-progress")
        button = shell.button
        self._working = box("lo-group lo-gone", self._progress, button("Cancel", self.cancel, "Cancel this file"))
        self.widget = box(
            "lo-group",
            label("", "<h2>A recording</h2>"),
            label(
                "lo-aside",
                "It needs no server. It ends at the current step. If it starts there, it runs to the optimum.",
            ),
            self._start,
            _save_buttons(shell, self._export, "html", "gif"),
            self._working,
            label("", "<h2>A picture</h2>"),
            self._figure,
            _save_buttons(shell, self._save_figure, "png", "svg"),
            label("", "<h2>The run</h2>"),
            button("Save run", partial(save_run, shell, session), "Save this moment as a JSON file"),
            button("Open a file", None, "Open a saved run, or a population as text, CSV, JSON or .npy", "lo-open-file"),
            button("Trace as CSV", partial(self._save_table, "trace"), "Save the fitness and diversity so far"),
            button("Events as CSV", partial(self._save_table, "events"), "Save the events so far"),
            button("Python lines", self._save_script, "Save a script that reproduces this moment"),
        )
        shell.on("file", self._open)

    @property
    def busy(self) -> bool:
        return bool(self._exports)

    def draw(self) -> None:
        set_class(self._working, "lo-gone", not self.busy)
        if self._exports:
            current, *waiting = self._exports
            bar = f'<progress aria-label="Export" value="{current.share:.2f}"></progress>'
            then = f", then {', '.join(file.name for file in waiting)}" if waiting else ""
            self._progress.value = f"{bar} {current.share:.0%} of {current.name}{then}"

    def cancel(self) -> None:
        if self._exports:
            self._exports.popleft()

    def tick(self) -> None:
        if not self._exports:
            return
        current = self._exports.popleft()  # so that an error ends this export
        deadline = time.monotonic() + _WORK_SECONDS
        try:
            while time.monotonic() < deadline:
                current.share = next(current.work)
        except StopIteration as done:
            self._shell.bridge.download(current.name, done.value)
        except InputError as error:
            self._shell.notice = f"Nothing was exported to {current.name}: {error}."
        else:
            self._exports.appendleft(current)

    def _export(self, kind: str) -> None:
        start = parse_whole("from step", self._start.value.strip() or "0")
        self._queue_export(f"lo_viz.{kind}", kind, start)

    def _queue_export(self, name: str, kind: str, start: int = 0) -> None:
        link = Link(self._session.moment, self._session.view)
        self._exports.append(_Export(name, export.render(link, kind, start)))

    def _save_figure(self, kind: str) -> None:
        name, session = self._figure.value, self._session
        if name == "moment":
            self._queue_export(f"lo_viz-moment.{kind}", kind)
            return
        if name == "matrix":
            content = encode(poster.poster(replace(current_frame(session), charts=[]), session.view.differences), kind)
        else:
            charts = [finished_chart(session)] if name == "diversity" else map_charts(session)
            content = encode(captioned_figure(charts, run_captions(session)), kind)
        self._shell.bridge.download(f"lo_viz-{name}.{kind}", content)

    def _open(self, data: bytes, name: str) -> None:
        try:
            check_size(data)
            if not is_npy(data) and is_saved_run(text := decode(data)):
                self._session.open(read_moment(text))
            else:
                reading = parse_population(data, Limits(LIVE_LIMITS["mu"][1], LIVE_LIMITS["n"][1]))
                self._session.start_from(reading.bits)
                self._shell.notice = f"Read from {abbreviate(name)}: {reading.summary}."
        except InputError as error:
            raise InputError(f"{abbreviate(name)} was not opened, so the run is unchanged: {error}") from None

    def _save_table(self, kind: str) -> None:
        tables = [getattr(Simulation, kind)(sim) for sim in self._session.sims]
        if len(tables) > 1:
            tables = [table.assign(run=name) for table, name in zip(tables, "AB", strict=True)]
        self._shell.bridge.download(f"lo_viz-{kind}.csv", pd.concat(tables).to_csv(index=False).encode())

    def _save_script(self) -> None:
        self._shell.bridge.download("lo_viz_moment.py", python_lines(self._session.moment).encode())


def _save_buttons(shell: Shell, save: Callable[[str], None], *kinds: str) -> object:
    return box("lo-row lo-tight", *(shell.button(f"Save {kind.upper()}", partial(save, kind)) for kind in kinds))
