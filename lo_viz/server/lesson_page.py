"""What a notebook gets on its way into Voila: styles, links to its neighbours, its pictures, and words for a failure.

Our server and the extension for hubs both use this, so a lesson holds only its prose and its code.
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
from .embedding import with_pictures

_log = logging.getLogger("lo_viz")
_STYLE = Path(__file__).with_name("lesson_page.css")
# A link that names the Lab would compare two rows by default, and the lessons use eight.
_LAB = "tab=lab&lab_view=gain&lab_set=8:1:0.6:offspring,8:1:0.6:diversity"
_TABS = {"Live": "scene=explore", "Lab": _LAB, "Lessons": "tab=lessons", "Theory": "tab=theory"}
# Copies that `lo-viz notebooks` made with release 0.1 have fixed links, and a rule that needs a quiz on the page.
_PASTED = re.compile(
    r'<nav class="lo-lesson-tabs".*?</nav>'
    r"|^body:not\(:has\(\.lo-quiz\)\)[^\n]*\n"
    r"|^---\n\n(?:Back|Next): [^\n]*\[The dashboard\]\(dashboard\.ipynb\?scene=explore\)$",
    re.DOTALL | re.MULTILINE,
)


def dress(notebook: NotebookNode, path: Path) -> None:
    """Change the notebook that was read from `path` into the page that visitors get."""
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type == "code":
            cell.metadata["lo_viz_place"] = f"Cell {number} of “{path.name}”"
        elif cell.cell_type == "markdown":
            cell.source = with_pictures(_PASTED.sub("", cell.source), path.parent, cell.get("attachments", {}))
    lessons = read_lessons(path.parent)
    files = [lesson.file for lesson in lessons]
    if path.name not in files:
        return
    place = files.index(path.name)
    before = lessons[place - 1] if place > 0 else None
    after = lessons[place + 1] if place + 1 < len(lessons) else None
    notebook.metadata["title"] = lessons[place].title
    top = f"<style>{_STYLE.read_text(encoding='utf-8')}</style>\n\n{_top(before, after)}"
    notebook.cells = [new_markdown_cell(top), *notebook.cells, new_markdown_cell(_foot(before, after))]


def explain_failure(cell: NotebookNode, execute_reply: dict[str, Any], **_: Any) -> None:
    """The page gets the cause, and the terminal the traceback too: its code may hold a quiz's answers."""
    if place := cell.metadata.get("lo_viz_place"):
        error = execute_reply["content"]
        _log.error("%s failed.\n%s", place, "\n".join(error["traceback"]))
        cause = escape(f"{error['ename']}: {error['evalue']}").replace("\n", "&#10;")  # a blank line would end the HTML
        cell.cell_type = "markdown"  # which shows with no script and no kernel
        cell.source = f'<div class="lo-failure" role="alert"><b>{escape(place)} failed.</b><pre>{cause}</pre></div>'


def _link(address: str, words: str, more: str = "") -> str:
    return f'<a href="{escape(address)}"{more}>{escape(words)}</a>'


def _short_name(lesson: Lesson) -> str:
    number = re.match(r"(\d+)[.:)]? ", lesson.title)
    return f"Lesson {number[1]}" if number else lesson.title


def _top(before: Lesson | None, after: Lesson | None) -> str:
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


def _foot(before: Lesson | None, after: Lesson | None) -> str:
    parts = [f"Back: {_link(before.address, before.title)}"] if before else []
    parts.append(f"Next: {_link(after.address, after.title)}" if after else "That was the last lesson.")
    parts.append(_link(f"{DASHBOARD}?{_TABS['Live']}", "The dashboard"))
    return f"<hr><p>{' · '.join(parts)}</p>"
