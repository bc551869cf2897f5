"""The list of lessons."""

from __future__ import annotations

import os
from html import escape
from pathlib import Path
from urllib.parse import urljoin

from ...presenters.lessons.catalogue import OUR_FOLDER, Lesson, read_lessons, read_notebooks
from ..parts.build import label, text
from ..shell.shell import StillPage

_ABOUT_OURS = (
    "<p>You need basic probability and nothing else. Each lesson takes about ten minutes: "
    "it asks you to predict, lets you look, and then explains.</p>"
)
_HOW_TO_EDIT = (
    "<p>To change them, <code>lo-viz notebooks FOLDER</code> copies them out, "
    "and <code>lo-viz --notebooks FOLDER</code> serves your copies.</p>"
)


def _as_notebook(lesson: Lesson) -> str:
    """On Binder, a link that opens it in JupyterLab."""
    beside = urljoin(os.environ.get("SCRIPT_NAME", ""), lesson.address)
    return f'<a href="{escape(beside.replace("/voila/render/", "/lab/tree/", 1))}" target="_blank">as a notebook</a>'


def _item(lesson: Lesson, served: bool, on_binder: bool) -> str:
    title, where = text(lesson.title), f"<code>{escape(lesson.file)}</code>"
    if served and not lesson.is_for_editing:
        title, where = f'<a href="{lesson.address}">{title}</a>', ""
    if served and on_binder:
        where = _as_notebook(lesson)
    return f"<li><b>{title}</b><br>{text(lesson.fault or lesson.opening)} {where}</li>"


class LessonsTab(StillPage):
    """Served by Voila, the lessons lie in the kernel's folder. In a notebook, ours are named, with no address."""

    def __init__(self, served: bool, on_binder: bool) -> None:
        notebooks = read_notebooks(Path.cwd() if served else OUR_FOLDER)
        lessons = [lesson for lesson in notebooks if not lesson.is_for_editing]
        for_editing = [lesson for lesson in notebooks if lesson.is_for_editing]
        are_ours = lessons == read_lessons(OUR_FOLDER)

        def as_list(some: list[Lesson]) -> str:
            return f"<ul>{''.join(_item(lesson, served, on_binder) for lesson in some)}</ul>"

        parts = ["<h2>Lessons</h2>"]
        if are_ours:
            parts.append(_ABOUT_OURS)
        parts.append(as_list(lessons) if lessons else "<p>There is no lesson here yet.</p>")
        if for_editing:
            parts.append(f"<p>For those who write Python, in JupyterLab:</p>{as_list(for_editing)}")
        if are_ours:
            parts.append(_HOW_TO_EDIT)
        self.widget = label("lo-reading lo-lessons", "".join(parts))
