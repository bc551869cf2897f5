"""The panel for one stop: its caption, picture, buttons and tally."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial
from typing import Any

from ...formats.saved import bit_strings
from ...presenters.chart_layout import PlotSize
from ...presenters.live.matrix_view import Cue
from ...presenters.tour.stop import Slide, StopHistory, Tally
from ..live.matrix import MatrixPanel
from ..parts.build import box, set_class, text
from ..parts.plot import Plot
from ..shell.shell import Shell, StaticPage
from . import markup

_FRAME_SECONDS = 0.08
_LARGE_LINE = 64  # CSS pixels, for a chart's line with large labels
_USUAL_LINE = 48  # CSS pixels, below which the labels are small
_MIN_PLOT_WIDTH = 420  # CSS pixels; the longest label needs this much at the usual size
_FINGER_WIDTH = 44  # CSS pixels
_MAX_TICK_SECONDS = 0.6  # seconds; a hidden tab's time does not count


class StopPanel(StaticPage):
    """The widgets that show the current state of a stop, and pass clicks on to its history."""

    def __init__(self, shell: Shell, history: StopHistory) -> None:
        self._shell, self.history = shell, history
        self._drawn_at = 0.0
        self._caption, self._coins = shell.slot("lo-tour"), shell.slot("lo-coins")
        self._tally, self._progress = shell.slot("lo-tally"), shell.slot("lo-progress")
        self._matrix = MatrixPanel(shell, "tour", anatomy=True, on_cell=None)
        self._cursor = shell.button("", None, "The arrow keys move, and Enter clicks", "lo-cursor")
        self._grid = box("lo-grid", self._matrix.figure, self._cursor)
        shell.on("click tour", self._click)
        self._plot = Plot(shell, "diversity")
        self._buttons: dict[str, Any] = {}
        self._guesses, self._actions = box("lo-guesses"), box("lo-actions")
        stage = box("lo-stage", self._grid, self._plot.widget)
        board = box("lo-board", self._guesses, self._coins.widget, self._tally.widget, self._progress.widget)
        self.widget = box("lo-touring", self._caption.widget, stage, box("lo-controls-area", board, self._actions))
        self.slide = history.stop.slide  # the one being shown

    def _click(self, x: float, y: float) -> None:
        layout, target = self._matrix.picture.layout, self.slide.target
        x, y = x * layout.width, y * layout.height
        if target is not None and abs(x - (middle := layout.x(target) + layout.cell_width / 2)) <= layout.px(
            _FINGER_WIDTH / 2
        ):
            x = middle
        if cell := layout.cell_at(x, y):
            self.history.click(*cell)
        elif beside := layout.cell_at(layout.left, y):
            self.history.click(beside[0], None)
        elif layout.step_top <= y < layout.step_top + 2 * layout.step_height:
            self.history.click_offspring()

    def _press(self, name: str) -> None:
        self.history.press(name)

    def _button(self, name: str) -> Any:
        if name not in self._buttons:
            self._buttons[name] = self._shell.button(name, partial(self._press, name), classes="lo-action")
            self._shell.owned_widgets.append(self._buttons[name])
        return self._buttons[name]

    def tick(self) -> None:
        self.history.tick(min(time.monotonic() - self._drawn_at, _MAX_TICK_SECONDS))

    def pause(self) -> None:
        self.history.pause()

    def draw(self) -> dict[str, Any]:
        self._drawn_at = time.monotonic()
        stop = self.history.stop
        self.slide = slide = stop.slide
        self._caption.value, self._progress.value = markup.caption(slide), text(slide.progress)
        tally = slide.tally or Tally(())
        self._coins.value, self._tally.value = markup.coins(tally), markup.tally(tally)
        self._guesses.children = [self._button(name) for name in stop.guesses]
        self._actions.children = [self._button(name) for name in stop.buttons]
        for name, action in stop.buttons.items():
            self._button(name).disabled = action is None
        set_class(self._matrix.figure, "lo-clickable", stop.takes_clicks)
        set_class(self._cursor, "lo-gone", not stop.takes_clicks)
        figures = self._draw_matrix(slide, fast_forwarding=stop.animating and not slide.play) | self._draw_plot(slide)
        return {
            "say": f"{slide.caption} {slide.task} {slide.progress}",
            "figures": figures,
            "grid": self._cells(slide) if stop.takes_clicks else None,
            "wait": _FRAME_SECONDS if stop.animating else slide.poll_interval,
        }

    def _draw_matrix(self, slide: Slide, fast_forwarding: bool) -> dict[str, str]:
        set_class(self._grid, "lo-behind", slide.matrix_view is None)
        if slide.matrix_view is None:
            return {}
        self._matrix.anatomy = (
            Cue.COUNTS not in slide.matrix_view.cues and slide.chart is None
        )  # room for the offspring
        self._matrix.draw(slide.matrix_view, fast_forwarding=fast_forwarding, play=slide.play)
        return {"tour": markup.matrix_description(slide.matrix_view)}

    def _cells(self, slide: Slide) -> dict[str, Any] | None:
        """The data for the keyboard cursor: the first cell's box as fractions of the picture, and the bits."""
        if slide.matrix_view is None:
            return None
        layout = self._matrix.picture.layout
        return {
            "name": self._matrix.name,
            "left": layout.left / layout.width,
            "top": layout.top / layout.height,
            "width": layout.cell_width / layout.width,
            "height": layout.row_height / layout.height,
            "rows": bit_strings(slide.matrix_view.bits[:, layout.columns]),
        }

    def _draw_plot(self, slide: Slide) -> dict[str, str]:
        set_class(self._plot.widget, "lo-behind", slide.chart is None)
        if slide.chart is None:
            return {}
        lines = max(len(slide.chart.y.names), 4)  # of text that must fit one above the other
        size = self._shell.plot_sizes.get(self._plot.name, PlotSize())
        is_cramped = size.width < _MIN_PLOT_WIDTH or size.height < lines * _USUAL_LINE
        self._plot.draw(replace(slide.chart, large=size.height >= lines * _LARGE_LINE), small=is_cramped)
        return {"diversity": slide.chart.description}
