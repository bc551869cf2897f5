"""The list of lessons."""

from __future__ import annotations

from ...presenters.lessons.catalogue import CHALLENGE, LESSONS, Lesson
from ..parts.build import label, text
from ..shell.shell import StillPage


def _item(lesson: Lesson, served: bool, on_binder: bool) -> str:
    title, where = text(lesson.title), ""
    if served:
        title = f'<a href="{lesson.file}">{title}</a>'
        if on_binder:
            where = f'<a href="../../../lab/tree/notebooks/{lesson.file}" target="_blank">as a notebook</a>'
    else:
        where = f"<code>{lesson.file}</code>"
    return f"<li><b>{title}</b><br>{text(lesson.question)} {where}</li>"


class LessonsTab(StillPage):
    """Served by Voila, the lessons lie beside the dashboard. In a notebook, their address is unknown."""

    def __init__(self, served: bool, on_binder: bool) -> None:
        items = [_item(lesson, served, on_binder) for lesson in LESSONS]
        challenge = f"<code>{CHALLENGE.file}</code>"
        if served and on_binder:
            challenge = f'<a href="../../../lab/tree/notebooks/{CHALLENGE.file}" target="_blank">on Binder</a>'
        self.widget = label(
            "lo-reading lo-lessons",
            "<h2>Six lessons, about ten minutes each</h2><p>You need basic probability and nothing else. "
            f"Each asks you to predict, lets you look, and then explains.</p><ol>{''.join(items)}</ol>"
            "<p>To change them in JupyterLab, run <code>lo-viz notebooks</code>, which copies them into a folder. "
            f"There is one more for those who write Python, {challenge}: {text(CHALLENGE.question)}</p>",
        )
