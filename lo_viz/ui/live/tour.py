"""The tour's page: a caption, and only the panels that it speaks of."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ...experiments.job import Job
from ...formats.options import TOUR_STOPS
from ...formats.saved import bit_strings
from ...presenters.live import tour
from ...presenters.live.session import Session
from ..parts.build import box, label, set_class, text
from ..parts.plot import Plot
from ..shell.shell import Shell
from . import words
from .matrix import MatrixPanel

_MOVES = {"step": 1, "toggle": 1, "next": 1, "back": -1}


class TourPage:
    def __init__(self, shell: Shell, session: Session, explore: Callable[[], None]) -> None:
        self._session = session
        self._job: Job | None = None
        self._caption, self._place, self._bars = label("lo-tour"), label("lo-status"), label("lo-bars")
        self._back = shell.button("Back", partial(self.press, "back"), "The stop before (key: ←)")
        self._next = shell.button("Next", partial(self.press, "step"), "The next stop (key: →)", "lo-primary")
        self._explore = shell.button("Explore", explore, "Leave the tour for the full page")
        self._matrix, self._plot = MatrixPanel(shell, "tour", True, None), Plot(shell, "diversity")
        self._stage = box("lo-stage", self._matrix.figure, self._plot.widget, self._bars)
        self.widget = box(
            "lo-touring", self._caption, self._stage, box("lo-nav", self._place, self._back, self._next, self._explore)
        )

    def tick(self) -> None:
        """The last stop's job works by itself; a tick only brings a redraw."""

    def pause(self) -> None:
        if self._job and self._job.running:
            self._job.cancel()
            self._job = None

    def press(self, action: str) -> None:
        self._session.show(stop=min(max(self._session.view.stop + _MOVES.get(action, 0), 1), TOUR_STOPS))

    def draw(self) -> dict[str, Any]:
        number = self._session.view.stop
        last = number == TOUR_STOPS
        stop = tour.stops()[min(number, TOUR_STOPS - 1) - 1]
        frame = self._draw_comparison() if last else self._draw_stop(stop)
        self._caption.value = f"<p>{text(frame['say'])}</p>"
        run = "" if last else f" · one real run, at step {words.clock(stop.t)}"
        self._place.value = f"<b>Stop {number} of {TOUR_STOPS}</b>{run}"
        self._back.disabled, self._next.disabled = number == 1, last
        set_class(self._explore, "lo-primary", last)
        set_class(self._next, "lo-primary", not last)
        set_class(self._matrix.figure, "lo-behind", last)
        set_class(self._plot.widget, "lo-behind", last or stop.chart is None)
        set_class(self._bars, "lo-gone", not last)
        return frame | {"keys": True}

    def _draw_stop(self, stop: tour.Stop) -> dict[str, Any]:
        self._matrix.draw(stop.tableau)
        figures = {"tour": f"The rows are {', '.join(bit_strings(stop.tableau.bits))}. {stop.caption}"}
        if stop.chart:
            self._plot.draw(stop.chart)
            figures["diversity"] = stop.chart.description
        return {"say": stop.caption, "figures": figures}

    def _draw_comparison(self) -> dict[str, Any]:
        if self._job is None:
            self._job = Job(tour.comparison_batch())
            self._job.start()
        running = self._job.running
        self._job.raise_error()
        found, sections = tour.comparison(self._job.batch.results()), []
        for title, bars in found.bars.items():
            longest = max(bar.value for bar in bars)
            rows = "".join(
                f'<span>{text(bar.rule)}</span><div><i style="width:{0.75 * max(bar.value, 0) / longest:.1%}"></i>'
                f"<b>{text(bar.text)}</b></div>"
                for bar in bars
            )
            sections.append(f"<section><h2>{text(title)}</h2>{rows}</section>")
        self._bars.value = f'<p class="lo-aside">{text(found.method)}</p>{"".join(sections)}'
        return {"say": found.caption, "wait": 0.25 if running else None}
