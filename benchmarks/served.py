"""What the browser benchmarks share: the tests' driver, and a look at a server's kernels."""

from __future__ import annotations

import sys
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "browser"))
from driver import Server, Visitor, chromium, kernels, lo_viz, wait_for

__all__ = ["Server", "Visitor", "chromium", "kernels", "lo_viz", "megabytes", "wait_for"]


def megabytes(process: psutil.Process) -> float:
    """Resident memory, counting in full the libraries that kernels share."""
    return process.memory_info().rss / 2**20
