"""A low-priority process that fills the run cache while the server is running."""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import threading
import time
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path

import psutil
from filelock import Timeout

from ..model.errors import InputError
from ..presenters.lessons.catalogue import read_lessons
from .processes import start_python


def prepare_in_background(folder: Path) -> subprocess.Popen[bytes]:
    """Start the background process. It exits by itself if the server is killed."""
    return start_python("-m", __name__, str(os.getpid()), cwd=folder)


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
                Path("/proc/self/autogroup").write_text("19", encoding="ascii")


def _exit_with_server(server_pid: int) -> None:
    """Poll the server's process. Waiting on a pipe would be simpler, but on Windows that blocks NumPy's import."""
    with suppress(psutil.NoSuchProcess):
        server = psutil.Process(server_pid)
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(0)


def _main(server_pid: int) -> None:
    _set_lowest_priority()
    threading.Thread(target=_exit_with_server, args=[server_pid], daemon=True).start()
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # Windows' default encoding lacks the μ in the figures' titles
    from ..experiments.cache import cache_folder
    from ..experiments.shared_files import shared_lock

    folder = Path.cwd()
    try:
        lock = shared_lock(cache_folder() / f"preparing-{hashlib.sha256(bytes(folder)).hexdigest()[:16]}.lock")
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
    _main(int(sys.argv[1]))
