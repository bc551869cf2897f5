"""A Jupyter Server extension that adds the lessons' styles and links when stock Voila serves them.

It is used on Binder and JupyterHub. extension.json, which is installed with the package, enables it.
"""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from ..presenters.lessons.catalogue import DASHBOARD
from .content_types import register_content_types
from .lesson_page import decorate_notebook, show_cell_error
from .loading_screen import EARLY_SCRIPTS

# A hidden first cell. The server renders Markdown, so it reaches even a browser that is too old for Voila's script.
_SCRIPT_CELL = f'<style>[cell-index="1"] {{ display: none }}</style>\n\n{EARLY_SCRIPTS}'


def _decorate_if_lesson(request: Any, notebook: NotebookNode, cwd: str) -> None:
    """Decorate a notebook only if its folder contains the lo_viz dashboard, so other Voila pages are unaffected."""
    path = Path(request.contents_manager.root_dir, request.path_args[0].strip("/"))
    if _has_dashboard(path.parent):
        decorate_notebook(notebook, path)
        notebook.cells.insert(0, new_markdown_cell(_SCRIPT_CELL))


def _has_dashboard(folder: Path) -> bool:
    with suppress(OSError):
        return b"lo_viz" in (folder / DASHBOARD).read_bytes()
    return False


def _link_jupyter_server_extension(server: Any) -> None:
    """Register the hooks, unless the host has set its own. This runs before any extension, including Voila, loads."""
    register_content_types()
    server.config.VoilaConfiguration.setdefault("prelaunch_hook", _decorate_if_lesson)
    server.config.VoilaExecutor.setdefault("on_cell_error", show_cell_error)


def _load_jupyter_server_extension(server: Any) -> None:
    """Do nothing. Jupyter Server requires this function, but the extension adds no routes."""


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
