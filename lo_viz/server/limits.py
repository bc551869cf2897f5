"""What the operating system limits: open files, and the length of a socket's path."""

from __future__ import annotations

import os
import sys
import tempfile
from contextlib import suppress

_OWN_FILES, _FILES_PER_SEAT = 48, 24  # a kernel's sockets, and a browser's while it loads
_LONGEST_SOCKET_FOLDER = 40  # bytes; the names in it take the rest of the 107 that a path may have


def seats_that_fit(seats: int) -> int:
    """Raise the limit on open files as far as these seats need and the system allows."""
    if sys.platform == "win32":
        return seats
    import resource

    needed, (soft, hard) = _OWN_FILES + _FILES_PER_SEAT * seats, resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return seats
    with suppress(ValueError, OSError):
        wanted = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        soft = wanted
    return max(1, (soft - _OWN_FILES) // _FILES_PER_SEAT)


def socket_folder() -> str | None:
    """Where kernels' Unix sockets can lie. None means TCP, on which kernels that start at once may collide."""
    folders = (tempfile.gettempdir(), "/tmp") if sys.platform == "linux" else ()
    return next((f for f in folders if len(os.fsencode(f)) <= _LONGEST_SOCKET_FOLDER and os.access(f, os.W_OK)), None)
