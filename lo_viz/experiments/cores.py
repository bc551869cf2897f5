"""Finds the number of CPU cores that this process may use, and how many of them background jobs get."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

CLASSROOM = "LO_VIZ_CLASSROOM"  # set for the kernels of a server that visitors share
_CGROUP = Path("/sys/fs/cgroup")


def _machine_cores(cgroup: Path) -> int:
    """The cores of this machine or container: the minimum of the CPU affinity and the container's quota."""
    limits: list[float] = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such cgroup, or a quota of "max"
            quota, period = " ".join((cgroup / name).read_text(encoding="utf-8") for name in files).split()
            limits.append(int(quota) / int(period))
    return max(1, int(min(limit for limit in limits if limit > 0)))


def usable_cores(cgroup: Path = _CGROUP) -> int:
    """The number of cores that this process may use, which JupyterHub's CPU_LIMIT can lower."""
    cores = _machine_cores(cgroup)
    with suppress(KeyError, ValueError):
        if (limit := float(os.environ["CPU_LIMIT"])) > 0:
            return max(1, int(min(cores, limit)))
    return cores


def shares_machine() -> bool:
    """Whether this kernel belongs to one of many visitors, in a classroom or on a JupyterHub."""
    return CLASSROOM in os.environ or "JUPYTERHUB_USER" in os.environ


def job_slots() -> int:
    """The number of background jobs that may compute at once.

    On a shared machine each job has one thread, and half the cores stay free for the pages. Elsewhere one job at a time
    uses all cores.
    """
    return max(1, _machine_cores(_CGROUP) // 2) if shares_machine() else 1
