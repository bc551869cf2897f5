"""Turns a notebook into a lesson page by adding styles, navigation links, embedded images and error messages.

Both the lo-viz server and the hub extension use this module, so a lesson file needs only its text and its code.
"""

from __future__ import annotations

import logging
import re
from html import escape
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from ..presenters.lessons.catalogue import DASHBOARD, Lesson, read_lessons
from .embedding import embed_images

_log = logging.getLogger("lo_viz")
_STYLE = Path(__file__).with_name("lesson_page.css")
# A link to the Lab defaults to μ = 2, whereas the lessons use μ = 8.
_LAB = "tab=lab&lab_view=gain&lab_set=8:1:0.6:offspring,8:1:0.6:diversity"
_TABS = {"Live": "scene=explore", "Lab": _LAB, "Lessons": "tab=lessons", "Theory": "tab=theory"}
# Notebooks copied from release 0.1 contain hard-coded links, and a CSS rule that requires a quiz on the page.
_LEGACY_MARKUP = re.compile(
    r'<nav class="lo-lesson-tabs".*?</nav>'
    r"|^body:not\(:has\(\.lo-quiz\)\)[^\n]*\n"
    r"|^---\n\n(?:Back|Next): [^\n]*\[The dashboard\]\(dashboard\.ipynb\?scene=explore\)$",
    re.DOTALL | re.MULTILINE,
)


def decorate_notebook(notebook: NotebookNode, path: Path) -> None:
    """Convert the notebook that was read from `path` into the page that visitors see, in place."""
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type == "code":
            cell.metadata["lo_viz_location"] = f"Cell {number} of “{path.name}”"
        elif cell.cell_type == "markdown":
            cell.source = embed_images(_LEGACY_MARKUP.sub("", cell.source), path.parent, cell.get("attachments", {}))
    lessons = read_lessons(path.parent)
    files = [lesson.file for lesson in lessons]
    if path.name not in files:
        return
    index = files.index(path.name)
    before = lessons[index - 1] if index > 0 else None
    after = lessons[index + 1] if index + 1 < len(lessons) else None
    notebook.metadata["title"] = lessons[index].title
    header = f"<style>{_STYLE.read_text(encoding='utf-8')}</style>\n\n{_header(before, after)}"
    notebook.cells = [new_markdown_cell(header), *notebook.cells, new_markdown_cell(_footer(before, after))]


def show_cell_error(cell: NotebookNode, execute_reply: dict[str, Any], **_: Any) -> None:
    """Replace a failed cell with its error message.

    The traceback goes only to the terminal, because the code in it may contain a quiz's answers.
    """
    if location := cell.metadata.get("lo_viz_location"):
        error = execute_reply["content"]
        _log.error("%s failed.\n%s", location, "\n".join(error["traceback"]))
        cause = escape(f"{error['ename']}: {error['evalue']}").replace("\n", "&#10;")  # a blank line ends an HTML block
        cell.cell_type = "markdown"  # Markdown renders without JavaScript or a kernel
        cell.source = f'<div class="lo-failure" role="alert"><b>{escape(location)} failed.</b><pre>{cause}</pre></div>'


def _link(address: str, label: str, attributes: str = "") -> str:
    return f'<a href="{escape(address)}"{attributes}>{escape(label)}</a>'


def _short_name(lesson: Lesson) -> str:
    number = re.match(r"(\d+)[.:)]? ", lesson.title)
    return f"Lesson {number[1]}" if number else lesson.title


def _header(before: Lesson | None, after: Lesson | None) -> str:
    tabs = [
        _link(f"{DASHBOARD}?{query}", name, ' aria-current="true"' if name == "Lessons" else "")
        for name, query in _TABS.items()
    ]
    neighbours = []
    if before:
        neighbours.append(_link(before.address, f"← {_short_name(before)}"))
    if after:
        neighbours.append(_link(after.address, f"{_short_name(after)} →"))
    return f'<nav class="lo-lesson-tabs" aria-label="Tabs">{"".join(tabs)}<span>{"".join(neighbours)}</span></nav>'


def _footer(before: Lesson | None, after: Lesson | None) -> str:
    parts = [f"Back: {_link(before.address, before.title)}"] if before else []
    parts.append(f"Next: {_link(after.address, after.title)}" if after else "That was the last lesson.")
    parts.append(_link(f"{DASHBOARD}?{_TABS['Live']}", "The dashboard"))
    return f"<hr><p>{' · '.join(parts)}</p>"
