"""The notebooks that ship with the package."""

from __future__ import annotations

import shutil
from pathlib import Path

from ..model.refusal import Refusal
from ..presenters.lessons.catalogue import CHALLENGE, LESSONS

DASHBOARD = "dashboard.ipynb"


def notebook_folder() -> Path:
    """Inside the package when it is installed from a wheel; beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"


def shipped_notebooks() -> list[Path]:
    """Only these are served: other notebooks in a checkout's folder are the teacher's own, or need editing."""
    return [notebook_folder() / name for name in (DASHBOARD, *(lesson.file for lesson in LESSONS))]


def copy_notebooks(folder: Path) -> list[Path]:
    """Copy the notebooks for editing. Nothing is copied if that would overwrite a file."""
    copies = {source: folder / source.name for source in (*shipped_notebooks(), notebook_folder() / CHALLENGE.file)}
    if existing := [target for target in copies.values() if target.exists()]:
        raise Refusal(f"{existing[0]} exists already; choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for source, target in copies.items():
        shutil.copyfile(source, target)  # without the permissions of a read-only install
    return list(copies.values())
