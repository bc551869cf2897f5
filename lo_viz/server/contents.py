"""The only way by which our Voila reads a file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import nbformat

from ..model.errors import InputError
from ..presenters.lessons.catalogue import read_notebook
from .lesson_page import dress
from .notebooks import served_file

_OUR_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


class ServedNotebooks:
    """Takes the place of Jupyter's contents manager, which would open any file of the folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, path: str) -> dict[str, Any]:
        """Only the cells and the title are taken: not the kernel's name, nor outputs or widgets that were saved."""
        file = served_file(self.folder, path)
        if file is None:
            raise InputError(f"{path} is no longer there")
        stored = read_notebook(file)
        notebook = nbformat.v4.new_notebook(metadata={"kernelspec": _OUR_KERNEL})
        notebook.cells = [_without_outputs(cell) for cell in stored["cells"]]
        if title := stored.get("metadata", {}).get("title"):
            notebook.metadata.title = title
        dress(notebook, file)
        return {"type": "notebook", "path": path, "content": notebook}

    def file_exists(self, path: str) -> bool:
        """Voila asks this of a picture's address. `dress` has put in all those that are there."""
        return False


def _without_outputs(cell: dict[str, Any]) -> nbformat.NotebookNode:
    fresh = {"metadata": {}, **cell, "source": "".join(cell["source"])}
    if cell["cell_type"] == "code":
        fresh |= {"outputs": [], "execution_count": None}
    node: nbformat.NotebookNode = nbformat.from_dict(fresh)
    return node
