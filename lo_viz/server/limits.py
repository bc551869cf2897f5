"""What the system limits: open files, ZeroMQ's sockets, and the length of a socket's path."""

from __future__ import annotations

import os
import sys
import tempfile
from contextlib import suppress

_OWN_FILES, _FILES_PER_SEAT = 48, 24  # a kernel's sockets, and a browser's while it loads
_LONGEST_SOCKET_FOLDER = 40  # bytes; the names in it take the rest of the 107 that a path may have
# All pages share ZeroMQ's 1,023 sockets. Each holds six, and two or three more while it connects.
SOCKETS_PER_SEAT = 6
_SOCKETS, _SPARE_SOCKETS = 1_023, 63
MOST_SEATS = (_SOCKETS - _SPARE_SOCKETS) // SOCKETS_PER_SEAT


def seats_that_fit(wanted: int) -> tuple[int, str]:
    """With what to tell the host, if they are fewer than wanted."""
    by_sockets = min(wanted, MOST_SEATS)
    seats = _seats_with_open_files(by_sockets)
    if seats < by_sockets:
        reason = "the system limits open files. `ulimit -Hn` shows how far."
    elif seats < wanted:
        reason = f"ZeroMQ gives a server {_SOCKETS:,} sockets. For more, start a second lo-viz on another port."
    else:
        return seats, ""
    return seats, f"Only {seats} pages fit, not {wanted}: {reason}"


def _seats_with_open_files(seats: int) -> int:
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
