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
    """Only a panel that is `clickable` takes clicks on its rows."""

    def __init__(self, shell: Shell, visit: Visit, clickable: bool = True) -> None:
        self._shell, self.visit = shell, visit
        self._drawn_at = 0.0
        self._caption, self._coins = shell.slot("lo-tour"), shell.slot("lo-coins")
        self._tally, self._bars = shell.slot("lo-tally"), shell.slot("lo-bars")
        self._matrix = MatrixPanel(shell, "tour", True, self._click if clickable else None, on_label=self._click_label)
        self._plot = Plot(shell, "diversity")
        self._buttons: dict[str, Any] = {}
        self._undo = shell.button("Undo", lambda: self.visit.undo(), "Take back the last thing that you did here")
        self._actions = box("lo-actions")
        self.stage = box("lo-stage", self._matrix.with_cursor(), self._plot.widget, self._bars.widget)
        self.bench = box("lo-bench", self._actions, self._coins.widget, self._tally.widget)
        self.widget = box("lo-touring", self._caption.widget, self.stage, self.bench)

    def _click(self, row: int, column: int) -> None:
        self.visit.click(row, column)

    def _click_label(self, row: int) -> None:
        self.visit.click(row, None)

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
        return {
            "say": f"{slide.caption} {slide.task}",
            "figures": self._draw_matrix(slide, stop.moving) | self._draw_plot(slide),
            "wait": _FRAME_SECONDS if stop.moving else None,
        }

    def _draw_matrix(self, slide: Slide, hurried: bool) -> dict[str, str]:
        set_class(self._matrix.with_cursor(), "lo-behind", slide.tableau is None)
        if slide.tableau is None:
            return {}
        self._matrix.draw(slide.tableau, hurried=hurried, play=slide.play)
        if slide.chart:
            return {"tour": f"The rows: {slide.source}."}
        return {"tour": f"The rows are {', '.join(bit_strings(slide.tableau.bits))}."}

    def _draw_plot(self, slide: Slide) -> dict[str, str]:
        set_class(self._plot.widget, "lo-behind", slide.chart is None)
        if slide.chart is None:
            return {}
        self._plot.draw(slide.chart)
        return {"diversity": slide.chart.description}
