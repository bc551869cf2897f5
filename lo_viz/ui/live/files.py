"""The drawer for files: saving and opening a run, bringing a population, and exports."""

from __future__ import annotations

from functools import partial
from typing import Any

import pandas as pd

from ...formats.population import parse_population
from ...formats.saved import is_json, read_moment, write_moment
from ...formats.script import python_lines
from ...formats.text import check_size, decode
from ...model.config import brief
from ...model.simulation import Simulation
from ...pictures.figure import figure_bytes
from ...presenters.live.session import Session
from ..parts.build import box, label
from ..parts.fields import menu
from ..parts.plot import Plot
from ..shell.shell import Shell
from .page import LivePage


def save_run(shell: Shell, session: Session) -> None:
    name = f"lo_viz-seed{session.sim.config.seed}-t{session.t}.json"
    shell.bridge.download(name, write_moment(session.moment).encode())


class Files:
    def __init__(self, shell: Shell, page: LivePage) -> None:
        self._shell, self._page, self._session = shell, page, page.session
        self._figure = menu(shell, "Figure", "The figure to save.", {}, lambda _: None)
        button = shell.button
        self.widget = box(
            "lo-group",
            label("", "<h2>The run</h2>"),
            button("Save run", partial(save_run, shell, page.session), "This moment as a JSON file"),
            button("Open a file", None, "A saved run, or rows of bits to start from", "lo-open-file"),
            label("lo-aside", "Opens a saved run, or a text or CSV file with a row of bits on each line."),
            label("", "<h2>Data</h2>"),
            button("Trace as CSV", partial(self._save_table, "trace"), "Fitness and diversity up to now"),
            button("Events as CSV", partial(self._save_table, "events"), "The events up to now"),
            button("Python lines", self._save_script, "A script that reproduces this moment"),
            label("", "<h2>Pictures</h2>"),
            self._figure,
            box(
                "lo-row", *(button(f"Save {kind.upper()}", partial(self._save_figure, kind)) for kind in ("png", "svg"))
            ),
        )
        shell.on("file", self._open)

    def _figures(self) -> dict[str, Any]:
        return {panel.name: panel for panel in self._page.matrices} | {plot.name: plot for plot in self._page.plots}

    def draw(self) -> None:
        names = tuple(self._figures())
        if self._figure.options != names:
            self._figure.options = names
            self._figure.value = names[0] if names else None

    def _open(self, data: bytes, name: str) -> None:
        try:
            check_size(data)
            text = decode(data)
            if is_json(text):
                self._session.open(read_moment(text))
            else:
                self._session.start_from(parse_population(text))
        except ValueError as error:
            raise ValueError(f"{brief(name)} was not opened, and the run is as it was: {error}") from None

    def _save_table(self, kind: str) -> None:
        tables = [getattr(Simulation, kind)(sim) for sim in self._session.sims]
        if len(tables) > 1:
            tables = [table.assign(run=name) for table, name in zip(tables, "AB", strict=True)]
        self._shell.bridge.download(f"lo_viz-{kind}.csv", pd.concat(tables).to_csv(index=False).encode())

    def _save_script(self) -> None:
        self._shell.bridge.download("lo_viz_moment.py", python_lines(self._session.moment).encode())

    def _save_figure(self, kind: str) -> None:
        if (name := self._figure.value) is None:
            raise ValueError("This page shows no figure")
        panel = self._figures()[name]
        content = (
            figure_bytes([panel.chart], kind) if isinstance(panel, Plot) and panel.chart else panel.picture.canvas.png()
        )
        self._shell.bridge.download(f"lo_viz-{name}.{kind}", content)
