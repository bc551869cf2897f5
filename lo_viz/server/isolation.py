"""Keeps what a user has set up for their own Jupyter and IPython away from our pages and kernels."""

from __future__ import annotations

import os
import site
from importlib import metadata
from pathlib import Path

from jupyter_core import paths

_WITH_BROWSER_FILES = ("bqplot", "bqscales", "anywidget", "jupyterlab_widgets", "voila", "nbconvert")


def isolate(empty_folder: Path) -> None:
    """From now on this process and its kernels find only the extensions and templates of their own installation.

    They find no Jupyter settings, no IPython profile and no start-up file.
    """
    for name in ("JUPYTER_CONFIG_PATH", "PYTHONSTARTUP"):
        os.environ.pop(name, None)
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        (folder := empty_folder / name.lower()).mkdir()
        os.environ[name] = str(folder)
    os.environ["JUPYTER_PATH"] = os.pathsep.join(_own_data_folders())
    # No variable turns off the remaining places: pip's folder for --user, and those of the whole machine.
    site.ENABLE_USER_SITE = False
    for places in (paths.SYSTEM_JUPYTER_PATH, paths.SYSTEM_CONFIG_PATH, paths.ENV_CONFIG_PATH):
        places.clear()


def _own_data_folders() -> list[str]:
    """Where the very packages that Python imports have put their files for the browser."""
    found = [folder for name in _WITH_BROWSER_FILES if (folder := _data_folder(name))]
    return list(dict.fromkeys(found + paths.ENV_JUPYTER_PATH))


def _data_folder(package: str) -> str | None:
    try:
        installed = metadata.distribution(package)
    except metadata.PackageNotFoundError:
        return None
    for line in (installed.read_text("RECORD") or "").splitlines():
        prefix, found, _ = line.partition("share/jupyter/")
        if found and (folder := Path(str(installed.locate_file(prefix + found)))).is_dir():
            return str(folder.resolve())
    return None
