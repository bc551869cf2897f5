"""The folder of notebooks that is served, ours or a teacher's, and copies of ours for editing."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from ..model.errors import InputError
from ..presenters.lessons.catalogue import DASHBOARD, OUR_FOLDER, read_lessons, read_notebooks


def describe_folder(folder: Path) -> list[str]:
    """Lines that tell a teacher what visitors will get. A folder that has nothing to serve is refused."""
    if folder.is_file():
        raise InputError(f"--notebooks takes a folder, and {folder} is a file")
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}; `lo-viz notebooks FOLDER` makes one with copies of ours")
    if not os.access(folder, os.R_OK | os.X_OK):
        raise InputError(f"the folder {folder} cannot be read")
    lessons = read_lessons(folder)
    if not lessons and not (folder / DASHBOARD).is_file():
        raise InputError(f"{folder} holds no notebook to serve; `lo-viz notebooks FOLDER` puts copies of ours there")
    lines = [f"Lessons in {folder}:" if lessons else f"There is no lesson in {folder} yet."]
    return lines + [f"  {lesson.fault or f'{lesson.file}: {lesson.title}'}" for lesson in lessons]


def served_file(folder: Path, name: str) -> Path | None:
    """Only the dashboard and the lessons are served. A folder with no dashboard of its own gets ours."""
    if name == DASHBOARD:
        return folder / name if (folder / name).is_file() else OUR_FOLDER / name
    return folder / name if name in [lesson.file for lesson in read_lessons(folder)] else None


def copy_notebooks(folder: Path) -> list[Path]:
    """Copy our notebooks for editing. Nothing is copied if that would overwrite a file."""
    names = [DASHBOARD, *(notebook.file for notebook in read_notebooks(OUR_FOLDER))]
    if existing := [folder / name for name in names if (folder / name).exists()]:
        raise InputError(f"{existing[0]} exists already; choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        shutil.copyfile(OUR_FOLDER / name, folder / name)  # without the permissions of a read-only install
    return [folder / name for name in names]
