"""File permissions for a cache folder that several users share.

The permissions of the folder decide who may use the cache. The files in it therefore ignore their creator's umask.
"""

from __future__ import annotations

import stat
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock

_READABLE, _WRITABLE = 0o644, 0o666


def _others_can_add_files(folder: Path) -> bool:
    return bool(folder.stat().st_mode & (stat.S_IWGRP | stat.S_IWOTH))


def _others_can_replace_files(folder: Path) -> bool:
    return _others_can_add_files(folder) and not folder.stat().st_mode & stat.S_ISVTX


def make_folder(folder: Path) -> None:
    """Create a folder if it is missing. Inside a folder whose users could replace it anyway, it is shared with them."""
    if folder.is_dir():
        return
    if folder.parent != folder:
        make_folder(folder.parent)
    folder.mkdir(exist_ok=True)
    with suppress(OSError):
        if _others_can_replace_files(folder.parent):
            folder.chmod(stat.S_IMODE(folder.parent.stat().st_mode))


def share_file(path: Path) -> None:
    """Let all users of a file's folder read it. Those who could replace it may also write it, to mark it as used."""
    with suppress(OSError):  # some file systems have no permissions
        path.chmod(_WRITABLE if _others_can_replace_files(path.parent) else _READABLE)


def shared_lock(path: Path) -> BaseFileLock:
    """A lock that every user of its folder can take. This creates the folder, and raises an OSError if that fails."""
    folder = path.parent
    make_folder(folder)
    if not _others_can_add_files(folder):
        return FileLock(path, timeout=0)
    if not _others_can_replace_files(folder):
        # In a sticky folder, a lock file serves only its owner. These locks protect no data and only save time, so
        # they can live in a subfolder in which all users are equal.
        path = folder / "locks" / path.name
        with suppress(FileExistsError):
            path.parent.mkdir()
            path.parent.chmod(stat.S_IMODE(folder.stat().st_mode) & ~stat.S_ISVTX)
    return FileLock(path, timeout=0, mode=_WRITABLE)
