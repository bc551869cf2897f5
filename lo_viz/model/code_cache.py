"""A cache of compiled code that also works for users who cannot write to the installation.

numba ignores a cache folder that it cannot write to, so each user of a shared installation would compile the kernel
again. This cache reads such folders too. Its files are pickles, which run code when they are loaded, so it reads only:

1. The package's `__pycache__`, from which Python runs bytecode anyway.
2. The folder `compiled` in `LO_VIZ_CACHE`, if nobody but an administrator can change it. An administrator is root or
   the owner of the installation, either of whom could change the package itself.
3. numba's usual folder for the current user.

New code is saved in the first of these that is writable. A writable `NUMBA_CACHE_DIR` replaces all three.
"""

from __future__ import annotations

import os
import stat
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

_PACKAGE_FOLDER = Path(__file__).with_name("__pycache__")
_WRITABLE_BY_OTHERS = stat.S_IWGRP | stat.S_IWOTH


def _administrators() -> set[int]:
    return {0, os.stat(__file__).st_uid}


def only_administrators_can_change(folder: Path, administrators: set[int]) -> bool:
    """Whether these users own a folder, its files and all folders above it, and nobody else can change any of them."""
    try:
        contents = [path.lstat() for path in (folder, *folder.iterdir())]
        above = [path.lstat() for path in folder.parents]
    except OSError:
        return False
    if any(status.st_uid not in administrators or stat.S_ISLNK(status.st_mode) for status in contents + above):
        return False
    # In a sticky folder, such as /tmp, others can add entries but cannot replace ours.
    unprotected = contents + [status for status in above if not status.st_mode & stat.S_ISVTX]
    return not any(status.st_mode & _WRITABLE_BY_OTHERS for status in unprotected)


def _shared_folder() -> Path | None:
    """The folder for compiled code in `LO_VIZ_CACHE`, if it can be trusted. An administrator creates it."""
    if sys.platform == "win32" or not (setting := os.environ.get("LO_VIZ_CACHE")):
        return None  # on Windows, a file's owner and mode do not tell who can change it
    folder = Path(os.path.realpath(os.path.expanduser(setting)), "compiled")
    if os.geteuid() in _administrators():
        with suppress(OSError):
            folder.parent.mkdir(0o755, parents=True, exist_ok=True)
            folder.mkdir(0o755)
            folder.chmod(0o755)  # whatever the umask is
    return folder if only_administrators_can_change(folder, _administrators()) else None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if sys.platform == "win32":  # there, tempfile retries almost endlessly if it is denied access
            (probe := folder / f"probe-{os.getpid()}").touch()
            probe.unlink()
        else:
            tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def _common_folders() -> tuple[list[Path], bool]:
    """The folders to read that are common to all users, and whether the last of them takes new code."""
    if numba.config.CACHE_DIR and _is_writable(Path(numba.config.CACHE_DIR)):
        return [], False
    if _is_writable(_PACKAGE_FOLDER):
        return [_PACKAGE_FOLDER], True
    if shared := _shared_folder():
        return [_PACKAGE_FOLDER, shared], _is_writable(shared)
    return [_PACKAGE_FOLDER], False


def is_saved_for_all_users() -> bool:
    """Whether the code that this process compiles is saved where other users of the installation look for it."""
    return _common_folders()[1]


def _cache_in(folder: Path, function: Callable[..., Any]) -> Any:
    """numba's cache for a function, in a folder that does not have to be writable."""
    in_tree: Any = getattr(caching, "InTreeCacheLocator", None) or caching._InTreeCacheLocator  # renamed in 0.62

    class Locator(in_tree):
        def get_cache_path(self) -> str:
            return str(folder)

        def ensure_cache_path(self) -> None:
            pass

    class Implementation(caching.CompileResultCacheImpl):
        _locator_classes = (Locator,)

    class FolderCache(caching.FunctionCache):
        _impl_class = Implementation

    return FolderCache(function)


class CodeCache(caching.NullCache):
    """The cache of one function, with the interface that numba's dispatcher expects."""

    def __init__(self, function: Callable[..., Any]) -> None:
        folders, is_writable = _common_folders()
        self._readable = [_cache_in(folder, function) for folder in folders]
        if not is_writable:
            with suppress(RuntimeError):  # the user's own folder is not writable either
                self._readable.append(caching.FunctionCache(function))
                is_writable = True
        self._writable = self._readable[-1] if is_writable else caching.NullCache()

    @property
    def cache_path(self) -> Any:
        return self._writable.cache_path

    def load_overload(self, signature: Any, context: Any) -> Any:
        for candidate in self._readable:
            with suppress(OSError):
                if (compiled := candidate.load_overload(signature, context)) is not None:
                    return compiled
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk should cost only time
            self._writable.save_overload(signature, compiled)
            if is_saved_for_all_users():
                for path in Path(self.cache_path).glob("*.nb[ic]"):
                    path.chmod(0o644)  # whatever the umask is, all users can read the code and none can change it
