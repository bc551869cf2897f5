"""The contents manager, through which Voila reads every notebook."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import nbformat

from ..model.errors import InputError
from ..presenters.lessons.catalogue import read_notebook
from .large_images import ImageStore
from .lesson_page import decorate_notebook
from .notebooks import served_file

_KERNEL_SPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}


class LessonContentsManager:
    """A replacement for Jupyter's contents manager that opens only the dashboard and the lessons."""

    def __init__(self, folder: Path, base_url: str = "/") -> None:
        self.folder = folder
        self.image_store = ImageStore(base_url)

    def get(self, path: str) -> dict[str, Any]:
        """Load a notebook's cells and title, ignoring its saved kernel name, outputs and widget state."""
        file = served_file(self.folder, path)
        if file is None:
            raise InputError(f"{path} no longer exists")
        stored = read_notebook(file)
        notebook = nbformat.v4.new_notebook(metadata={"kernelspec": _KERNEL_SPEC})
        notebook.cells = [_without_outputs(cell) for cell in stored["cells"]]
        if title := stored.get("metadata", {}).get("title"):
            notebook.metadata.title = title
        self._extract_large_images(notebook)  # those in the text, which would slow down the next step
        decorate_notebook(notebook, file)
        self._extract_large_images(notebook)  # those that it has embedded
        return {"type": "notebook", "path": path, "content": notebook}

    def file_exists(self, path: str) -> bool:
        """Return False. Voila calls this only for images, and every image that exists is already embedded."""
        return False

    def _extract_large_images(self, notebook: nbformat.NotebookNode) -> None:
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = self.image_store.extract(cell.source)


def _without_outputs(cell: dict[str, Any]) -> nbformat.NotebookNode:
    fresh = {"metadata": {}, **cell, "source": "".join(cell["source"])}
    if cell["cell_type"] == "code":
        fresh |= {"outputs": [], "execution_count": None}
    node: nbformat.NotebookNode = nbformat.from_dict(fresh)
    return node
