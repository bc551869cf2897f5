"""Does the runs that the pages open with while the server runs, with only the CPU time that nobody else wants."""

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
    """The process ends when its input closes: with this one, however that ends."""
    command = [sys.executable, "-P", "-m", __name__]
    return subprocess.Popen(
        command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
    )


def prepare_folder(folder: Path, background: bool = False) -> None:
    """The lessons' code runs as in their kernels: in their folder, where it finds its own modules."""
    from .prepare import prepare  # after the priority is lowered, as it loads numba

    with chdir(folder):
        sys.path.append(os.getcwd())
        prepare([Path(lesson.file) for lesson in read_lessons(Path())], background, partial(print, flush=True))


def pin_cache_folder() -> None:
    """Kernels start in another folder than this process, where a relative name would mean another place."""
    if folder := os.environ.get("LO_VIZ_CACHE"):
        os.environ["LO_VIZ_CACHE"] = os.path.abspath(os.path.expanduser(folder))


def _take_lowest_priority() -> None:
    if sys.platform == "win32":
        psutil.Process().nice(psutil.IDLE_PRIORITY_CLASS)
        return
    os.nice(19)
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        with suppress(OSError):  # desktops share the CPU out among sessions first, and each kernel is one
            if os.getsid(0) == os.getpid():
                Path("/proc/self/autogroup").write_text("19")


def _end_with_the_server() -> None:
    os.read(0, 1)
    os._exit(0)


def _main() -> None:
    _take_lowest_priority()
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    from ..experiments.cache import cache_folder

    folder = Path.cwd()
    lock = FileLock(cache_folder() / f"preparing-{hashlib.sha256(bytes(folder)).hexdigest()[:16]}.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:  # another server prepares the same lessons
        return
    except (OSError, NotImplementedError):  # a folder with no locks may still keep runs, and else `prepare` says why
        pass
    try:
        prepare_folder(folder, background=True)
    except InputError as refusal:
        print(f"lo-viz: {refusal}. Until then, pages compute the runs that are not there.", file=sys.stderr)


if __name__ == "__main__":
    _main()
