"""Finds the number of CPU cores that this process may use."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

CLASSROOM = "LO_VIZ_CLASSROOM"  # set for the kernels of a server that visitors share


def usable_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """The number of usable cores: the minimum of the CPU affinity, a container's quota and JupyterHub's CPU_LIMIT."""
    limits: list[float] = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such cgroup, or a quota of "max"
            quota, period = " ".join((cgroup / name).read_text() for name in files).split()
            limits.append(int(quota) / int(period))
    with suppress(KeyError, ValueError):
        limits.append(float(os.environ["CPU_LIMIT"]))
    return max(1, int(min(limit for limit in limits if limit > 0)))


def in_classroom() -> bool:
    return CLASSROOM in os.environ
