"""Estimates the time that a batch still needs from its measured speed."""

from __future__ import annotations

import time
from typing import NamedTuple

_WARM_UP_SECONDS = 1  # cached runs arrive in this time, at a speed that says nothing about the rest
_MIN_MEASURED_SECONDS = 2


class _Sample(NamedTuple):
    """The amount of work that was finished at one time."""

    time: float
    finished_work: float


class TimeEstimator:
    """Measures the speed of a batch after its warm-up, and extrapolates from it."""

    def __init__(self) -> None:
        self._started_at = time.monotonic()
        self._samples: tuple[_Sample, _Sample] | None = None  # the first and the latest, replaced as one

    def start(self) -> None:
        """Begin a new measurement, at the start of the batch and after a pause."""
        self._started_at, self._samples = time.monotonic(), None

    def record(self, finished_work: float) -> None:
        latest = _Sample(time.monotonic(), finished_work)
        if self._samples is None or latest.time < self._started_at + _WARM_UP_SECONDS:
            self._samples = latest, latest
        else:
            self._samples = self._samples[0], latest

    def seconds_left(self, total_work: float) -> float | None:
        """The time until `total_work` is finished, or None while the speed is still unknown."""
        if (samples := self._samples) is None:
            return None
        first, latest = samples
        seconds, work = latest.time - first.time, latest.finished_work - first.finished_work
        if seconds < _MIN_MEASURED_SECONDS or work == 0:
            return None
        since_latest = time.monotonic() - latest.time
        return max(0.0, (total_work - latest.finished_work) * seconds / work - since_latest)
