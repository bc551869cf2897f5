"""A slider over the run's steps, with the wins and the changes by hand so far marked above it."""

from __future__ import annotations

import ipywidgets as widgets

from ...model.event_log import EventLog
from ...presenters.live import series
from ...presenters.live.charts import GLYPHS
from ...presenters.live.session import Session
from ..parts.build import box, label, make
from ..shell.shell import Shell

_TITLES = {"hand": "Change by hand", "extra": "Win"}


def _events(log: EventLog, end: int, name: str, racer: str = "") -> str:
    """`racer` is A or B in a race."""
    title, glyph = _TITLES[name], GLYPHS[name]
    if racer:
        title += f" of {racer}"
    if racer == "B" and name == "extra":
        glyph = GLYPHS["rival"]
    return "".join(
        f'<b class="lo-mark-{name} lo-of-{racer.lower()}" data-t="{t}" '
        f'title="{title} at t = {t:,}" style="left:{t / end:.2%}">{glyph}</b>'
        for t in series.marked(log, series.MARKED[name], 0, end, 50).t
    )


class Timeline:
    def __init__(self, shell: Shell, session: Session) -> None:
        self._session = session
        self._slider = make(widgets.IntSlider, description="Timeline", readout=False, tooltip="Drag to any step")
        shell.watch(self._slider, session.seek)
        self._marks = label("lo-marks")
        self.widget = box("lo-timeline", self._marks, self._slider)

    def draw(self) -> None:
        session, end = self._session, series.extent(self._session)
        # One message at a time, each within range: the browser would clamp a value that came with
        # its new maximum to the old one, and report that as a drag.
        self._slider.max = max(self._slider.max, end)
        if not session.busy:  # the handle stays where it was dragged to
            self._slider.value = session.t
        self._slider.max = max(self._slider.value, end)
        logs = series.logs_seen(session)
        if session.open_question:
            marks = []
        elif len(logs) == 1:
            marks = [_events(logs[0], end, name) for name in _TITLES]
        else:
            racers = zip("AB", logs, strict=True)
            marks = [_events(log, end, name, racer) for racer, log in racers for name in _TITLES]
        self._marks.value = f'<div aria-hidden="true">{"".join(marks)}</div>'
