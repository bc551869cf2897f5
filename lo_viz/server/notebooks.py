"""Checks the notebook folder to be served, and copies the built-in notebooks for editing."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from ..model.errors import InputError
from ..presenters.lessons.catalogue import BUILT_IN_FOLDER, DASHBOARD, read_lessons, read_notebooks


def describe_folder(folder: Path) -> list[str]:
    """List the lessons in a folder as lines for the terminal. Raises InputError if there is nothing to serve."""
    if folder.is_file():
        raise InputError(f"--notebooks needs a folder, but {folder} is a file")
    if not folder.is_dir():
        raise InputError(
            f"there is no folder {folder}; `lo-viz notebooks FOLDER` creates one with the built-in lessons"
        )
    if not os.access(folder, os.R_OK | os.X_OK):
        raise InputError(f"the folder {folder} cannot be read")
    lessons = read_lessons(folder)
    if not lessons and not (folder / DASHBOARD).is_file():
        raise InputError(f"{folder} has no notebooks to serve; `lo-viz notebooks FOLDER` adds the built-in ones")
    lines = [f"Lessons in {folder}:" if lessons else f"There are no lessons in {folder} yet."]
    return lines + [f"  {lesson.error or f'{lesson.file}: {lesson.title}'}" for lesson in lessons]


def served_file(folder: Path, name: str) -> Path | None:
    """The file to serve under `name`, or None unless it is the dashboard or a lesson.

    A folder without a dashboard uses the built-in one.
    """
    if name == DASHBOARD:
        return folder / name if (folder / name).is_file() else BUILT_IN_FOLDER / name
    return folder / name if name in [lesson.file for lesson in read_lessons(folder)] else None


def copy_notebooks(folder: Path) -> list[Path]:
    """Copy the built-in notebooks into a folder. Nothing is copied if that would overwrite a file."""
    names = [DASHBOARD, *(notebook.file for notebook in read_notebooks(BUILT_IN_FOLDER))]
    if existing := [folder / name for name in names if (folder / name).exists()]:
        raise InputError(f"{existing[0]} already exists; choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        shutil.copyfile(BUILT_IN_FOLDER / name, folder / name)  # copyfile drops the permissions of a read-only install
    return [folder / name for name in names]
