"""One stop in a student's hands: its caption, its picture, its buttons and its tally."""

from __future__ import annotations

import time
from functools import partial
from typing import Any

from ...formats.saved import bit_strings
from ...presenters.tour.stop import Slide, Tally, Visit
from ..live.matrix import MatrixPanel
from ..parts.build import box, set_class
from ..parts.plot import Plot
from ..shell.shell import Shell, StillPage
from . import words

_FRAME_SECONDS = 0.08
_LONGEST_TICK = 0.6  # seconds; a hidden tab's time does not count


class StopPanel(StillPage):
    def __init__(self, shell: Shell, visit: Visit) -> None:
        self._shell, self.visit = shell, visit
        self._drawn_at = 0.0
        self._caption, self._coins = shell.slot("lo-tour"), shell.slot("lo-coins")
        self._tally, self._bars = shell.slot("lo-tally"), shell.slot("lo-bars")
        self._matrix = MatrixPanel(shell, "tour", anatomy=True, on_cell=None)
        self._cursor = shell.button("", None, "The arrow keys move, and Enter clicks", "lo-cursor")
        self._grid = box("lo-grid", self._matrix.figure, self._cursor)
        shell.on("click tour", self._click)
        self._plot = Plot(shell, "diversity")
        self._buttons: dict[str, Any] = {}
        self._undo = shell.button("Undo", lambda: self.visit.undo(), "Take back the last thing that you did here")
        self._actions = box("lo-actions")
        self.stage = box("lo-stage", self._grid, self._plot.widget, self._bars.widget)
        self.bench = box("lo-bench", self._actions, self._coins.widget, self._tally.widget)
        self.widget = box("lo-touring", self._caption.widget, self.stage, self.bench)

    def _click(self, x: float, y: float) -> None:
        at = self._matrix.picture.layout
        x, y = x * at.width, y * at.height
        if cell := at.cell_at(x, y):
            self.visit.click(*cell)
        elif beside := at.cell_at(at.left, y):
            self.visit.click(beside[0], None)
        elif at.step_top <= y < at.step_top + 2 * at.step_height:
            self.visit.click_child()

    def _press(self, name: str) -> None:
        self.visit.press(name)

    def _button(self, name: str) -> Any:
        if name not in self._buttons:
            self._buttons[name] = self._shell.button(name, partial(self._press, name), classes="lo-action")
            self._shell.made.append(self._buttons[name])
        return self._buttons[name]

    def tick(self) -> None:
        self.visit.tick(min(time.monotonic() - self._drawn_at, _LONGEST_TICK))

    def pause(self) -> None:
        self.visit.settle()

    def draw(self) -> dict[str, Any]:
        self._drawn_at = time.monotonic()
        stop = self.visit.stop
        slide = stop.slide
        self._caption.value, self._bars.value = words.caption(slide), words.bars(slide.bars)
        tally = slide.tally or Tally(())
        self._coins.value, self._tally.value = words.coins(tally), words.tally(tally)
        self._actions.children = [*map(self._button, stop.buttons), self._undo]
        self._undo.disabled = not self.visit.can_undo
        set_class(self._bars.widget, "lo-gone", not slide.bars)
        set_class(self._matrix.figure, "lo-clickable", stop.takes_clicks)
        set_class(self._cursor, "lo-gone", not stop.takes_clicks)
        figures = self._draw_matrix(slide, stop.moving) | self._draw_plot(slide)
        return {
            "say": f"{slide.caption} {slide.task}",
            "figures": figures,
            "grid": self._cells(slide) if stop.takes_clicks else None,
            "wait": _FRAME_SECONDS if stop.moving else None,
        }

    def _draw_matrix(self, slide: Slide, hurried: bool) -> dict[str, str]:
        set_class(self._grid, "lo-behind", slide.tableau is None)
        if slide.tableau is None:
            return {}
        self._matrix.anatomy = slide.chart is None  # beside a plot, no room is kept for a child
        self._matrix.draw(slide.tableau, hurried=hurried, play=slide.play)
        if slide.chart:
            return {"tour": f"The rows: {slide.source}."}
        return {"tour": f"The rows are {', '.join(bit_strings(slide.tableau.bits))}."}

    def _cells(self, slide: Slide) -> dict[str, Any] | None:
        """For the keyboard's cursor: the first cell's box in shares of the picture, and the bits."""
        if slide.tableau is None:
            return None
        at = self._matrix.picture.layout
        return {
            "name": self._matrix.name,
            "left": at.left / at.width,
            "top": at.top / at.height,
            "width": at.cell_width / at.width,
            "height": at.row_height / at.height,
            "rows": bit_strings(slide.tableau.bits[:, at.columns]),
        }

    def _draw_plot(self, slide: Slide) -> dict[str, str]:
        set_class(self._plot.widget, "lo-behind", slide.chart is None)
        if slide.chart is None:
            return {}
        self._plot.draw(slide.chart)
        return {"diversity": slide.chart.description}
