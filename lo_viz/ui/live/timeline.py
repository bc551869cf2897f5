"""The Live page's timeline."""

from __future__ import annotations

import ipywidgets as widgets

from ...model.event_log import EventLog
from ...presenters.live import series
from ...presenters.live.charts import GLYPHS
from ...presenters.live.session import Session
from ..parts.build import box, label, make
from ..shell.shell import Shell

_TITLES = {"hand": "Change by hand", "extra": "Win"}


def _event_marks(log: EventLog, end: int, name: str, run: str = "") -> str:
    """HTML for the marks of one kind of event. In a race, `run` is "A" or "B"."""
    title, glyph = _TITLES[name], GLYPHS[name]
    if run:
        title += f" in {run}"
    if run == "B" and name == "extra":
        glyph = GLYPHS["rival"]
    return "".join(
        f'<b class="lo-mark-{name} lo-of-{run.lower()}" data-t="{t}" '
        f'title="{title} at t = {t:,}" style="left:{t / end:.2%}">{glyph}</b>'
        for t in series.marked(log, series.MARKED[name], 0, end, 50).t
    )


class Timeline:
    """A slider over the steps of a run, with marks for the wins and the changes by hand so far."""

    def __init__(self, shell: Shell, session: Session) -> None:
        self._session = session
        self._slider = make(widgets.IntSlider, description="Timeline", readout=False, tooltip="Drag to any step")
        shell.watch(self._slider, session.seek)
        self._marks = label("lo-marks")
        self.widget = box("lo-timeline", self._marks, self._slider)

    def draw(self) -> None:
        session, end = self._session, series.extent(self._session)
        # Send the maximum and the value separately, each within range. If they arrived together, the browser
        # would clamp the value to the old maximum and report that as a drag.
        self._slider.max = max(self._slider.max, end)
        if not session.busy:  # during a seek, leave the handle where it was dropped
            self._slider.value = session.t
        self._slider.max = max(self._slider.value, end)
        logs = series.logs_seen(session)
        if session.open_question:
            marks = []
        elif len(logs) == 1:
            marks = [_event_marks(logs[0], end, name) for name in _TITLES]
        else:
            runs = zip("AB", logs, strict=True)
            marks = [_event_marks(log, end, name, run) for run, log in runs for name in _TITLES]
        self._marks.value = f'<div aria-hidden="true">{"".join(marks)}</div>'
