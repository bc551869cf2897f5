"""For Binder and hubs, where stock Voila serves the lessons: a Jupyter Server extension that dresses them as we do.

extension.json turns it on, and is installed with the package.
"""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from ..presenters.lessons.catalogue import DASHBOARD
from .lesson_page import dress, explain_failure


def _dress_if_ours(request: Any, notebook: NotebookNode, cwd: str) -> None:
    """Other Voila pages of the same server are left as they are."""
    path = Path(request.contents_manager.root_dir, request.path_args[0].strip("/"))
    if _has_our_dashboard(path.parent):
        dress(notebook, path)


def _has_our_dashboard(folder: Path) -> bool:
    with suppress(OSError):
        return b"lo_viz" in (folder / DASHBOARD).read_bytes()
    return False


def _link_jupyter_server_extension(server: Any) -> None:
    """Runs before any extension is loaded, so Voila finds these settings. The host's own hooks come first."""
    server.config.VoilaConfiguration.setdefault("prelaunch_hook", _dress_if_ours)
    server.config.VoilaExecutor.setdefault("on_cell_error", explain_failure)


def _load_jupyter_server_extension(server: Any) -> None:
    """Jupyter Server asks for this function. We add no address."""


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
