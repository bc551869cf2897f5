"""A low-priority process that fills the run cache while the server is running."""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import threading
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path

import psutil
from filelock import FileLock, Timeout

from ..model.errors import InputError
from ..presenters.lessons.catalogue import read_lessons


def prepare_in_background(folder: Path) -> subprocess.Popen[bytes]:
    """Start the background process. It exits when its standard input closes, so it never outlives the server."""
    command = [sys.executable, "-P", "-m", __name__]
    return subprocess.Popen(
        command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
    )


def prepare_folder(folder: Path, background: bool = False) -> None:
    """Cache the runs for the Lab and for a folder's lessons.

    The lessons' code runs in that folder, as it does in their kernels, so that it can import local modules.
    """
    from .prepare import prepare  # this loads numba, so import it only after lowering the priority

    with chdir(folder):
        sys.path.append(os.getcwd())
        prepare([Path(lesson.file) for lesson in read_lessons(Path())], background, partial(print, flush=True))


def resolve_cache_folder() -> None:
    """Make LO_VIZ_CACHE an absolute path, because kernels have a different working directory."""
    if folder := os.environ.get("LO_VIZ_CACHE"):
        os.environ["LO_VIZ_CACHE"] = os.path.abspath(os.path.expanduser(folder))


def _set_lowest_priority() -> None:
    if sys.platform == "win32":
        psutil.Process().nice(psutil.IDLE_PRIORITY_CLASS)
        return
    os.nice(19)
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        with suppress(OSError):  # autogroups divide the CPU among sessions first, and each kernel is a session
            if os.getsid(0) == os.getpid():
                Path("/proc/self/autogroup").write_text("19")


def _exit_with_server() -> None:
    os.read(0, 1)
    os._exit(0)


def _main() -> None:
    _set_lowest_priority()
    threading.Thread(target=_exit_with_server, daemon=True).start()
    from ..experiments.cache import cache_folder

    folder = Path.cwd()
    lock = FileLock(cache_folder() / f"preparing-{hashlib.sha256(bytes(folder)).hexdigest()[:16]}.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:  # another server is preparing the same lessons
        return
    except (OSError, NotImplementedError):  # the cache may work without locks; if not, `prepare` reports why
        pass
    try:
        prepare_folder(folder, background=True)
    except InputError as error:
        print(f"lo-viz: {error}. Until then, each page computes any runs that are not cached.", file=sys.stderr)


if __name__ == "__main__":
    _main()
