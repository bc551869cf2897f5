"""Shared helpers of the browser benchmarks: the tests' driver and relay, the two servers, and memory measurement."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "browser"))
from driver import Server, Visitor, as_on_binder, chromium, kernels, lo_viz, wait_for
from relay import Relay

__all__ = ["HOSTS", "Relay", "Server", "Visitor", "chromium", "host", "kernels", "lo_viz", "megabytes", "wait_for"]
HOSTS = ("lo-viz", "stock Voila")


@contextmanager
def host(name: str) -> Iterator[tuple[Server, str]]:
    """Start a server on loopback. Yield it and the dashboard's URL, to which more keys can be appended with &."""
    if name == "lo-viz":
        with lo_viz("--classroom", "127.0.0.1") as server:
            yield server, server.url
    else:
        with tempfile.TemporaryDirectory() as home, as_on_binder(Path(home)) as server:
            yield server, f"{server.url}voila/render/notebooks/dashboard.ipynb?token=SECRET"


def megabytes(process: psutil.Process) -> float:
    """A process's resident memory in MB, including all of the libraries that it shares with other kernels."""
    return process.memory_info().rss / 2**20
