"""System limits that affect the server: open files, ZeroMQ sockets, and the length of a socket's path."""

from __future__ import annotations

import os
import sys
import tempfile
from contextlib import suppress

_SERVER_FILES = 48
_FILES_PER_VISITOR = 24  # the kernel's sockets, plus the browser's while it loads
_MAX_SOCKET_FOLDER_BYTES = 40  # file names need the rest of the 107 bytes allowed in a socket's path
# All pages share ZeroMQ's 1,023 sockets. Each page uses six, and two or three more while it connects.
SOCKETS_PER_VISITOR = 6
_MAX_SOCKETS, _SPARE_SOCKETS = 1_023, 63
MAX_VISITORS = (_MAX_SOCKETS - _SPARE_SOCKETS) // SOCKETS_PER_VISITOR


def visitor_limit(wanted: int) -> tuple[int, str]:
    """The number of visitors that the system can support, up to `wanted`, and a warning if it is lower."""
    by_sockets = min(wanted, MAX_VISITORS)
    visitors = _limit_by_open_files(by_sockets)
    if visitors < by_sockets:
        reason = "the system limits the number of open files. `ulimit -Hn` shows that limit."
    elif visitors < wanted:
        reason = f"ZeroMQ allows {_MAX_SOCKETS:,} sockets per server. For more, start a second lo-viz on another port."
    else:
        return visitors, ""
    return visitors, f"The visitor limit is {visitors} instead of {wanted}, because {reason}"


def _limit_by_open_files(visitors: int) -> int:
    """Raise the open-file limit as far as needed and allowed, and return how many of the visitors it supports."""
    if sys.platform == "win32":
        return visitors
    import resource

    needed, (soft, hard) = _SERVER_FILES + _FILES_PER_VISITOR * visitors, resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return visitors
    with suppress(ValueError, OSError):
        wanted = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        soft = wanted
    return max(1, (soft - _SERVER_FILES) // _FILES_PER_VISITOR)


def socket_folder() -> str | None:
    """A folder for the kernels' Unix sockets, or None to use TCP.

    Unix sockets are preferred because kernels that start at the same time can pick the same TCP port.
    """
    folders = (tempfile.gettempdir(), "/tmp") if sys.platform == "linux" else ()
    return next((f for f in folders if len(os.fsencode(f)) <= _MAX_SOCKET_FOLDER_BYTES and os.access(f, os.W_OK)), None)
