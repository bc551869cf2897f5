"""Starts the server's helper processes."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path


def start_python(*arguments: str, cwd: Path | None = None) -> subprocess.Popen[bytes]:
    """Start Python apart from the terminal, so that Ctrl-C reaches only the server, which then stops the process."""
    flags = 0
    if sys.platform == "win32":  # Windows has no sessions
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
    return subprocess.Popen(
        [sys.executable, "-P", *arguments],
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=flags,
    )
