"""Isolates the server and its kernels from the user's Jupyter and IPython configuration."""

from __future__ import annotations

import os
import site
from importlib import metadata
from pathlib import Path

from jupyter_core import paths

_FRONTEND_PACKAGES = ("bqplot", "bqscales", "anywidget", "jupyterlab_widgets", "voila", "nbconvert")


def isolate(empty_folder: Path) -> None:
    """Restrict this process and its kernels to the extensions and templates of the current installation.

    Afterwards they load no Jupyter settings, no IPython profile and no start-up file.
    """
    for name in ("JUPYTER_CONFIG_PATH", "PYTHONSTARTUP"):
        os.environ.pop(name, None)
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        (folder := empty_folder / name.lower()).mkdir()
        os.environ[name] = str(folder)
    os.environ["JUPYTER_PATH"] = os.pathsep.join(_package_data_folders())
    # No environment variable disables pip's --user folder or the system-wide folders.
    site.ENABLE_USER_SITE = False
    for search_path in (paths.SYSTEM_JUPYTER_PATH, paths.SYSTEM_CONFIG_PATH, paths.ENV_CONFIG_PATH):
        search_path.clear()


def _package_data_folders() -> list[str]:
    """The folders in which the packages that Python imports have installed their front-end files."""
    found = [folder for name in _FRONTEND_PACKAGES if (folder := _data_folder(name))]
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
