"""The end of the tour: the Lab's main figure, and the reason for its shape."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator

import pandas as pd

from ...experiments.job import JobState, JobStatus
from ...formats.options import OPENING_LAB
from ..lab.progress import progress
from ..lab.state import LabState
from .stop import Slide, Stop

CONCLUSION = (
    "Wins need diversity, so the vanilla GA's speed-up vanishes with d*. "
    "Cerf and Lengler analyse this in “How Population Diversity Influences the Efficiency of Crossover”."
)
_UNFINISHED = (
    "Many complete runs measure how much runtime crossover saves with each tie-breaker, compared with no crossover. "
    "The figure is not finished yet: the runs for larger n are still being computed."
)


def _runtime_saved(numbers: pd.DataFrame) -> str:
    largest = numbers[numbers.n == numbers.n.max()].set_index("tie_breaker")
    at_most = max(math.ceil(100 * (1 - largest.low["offspring"])), 1)
    return (
        f"At n = {numbers.n.max():,}, crossover saves at most {at_most}% of the runtime in the vanilla GA, "
        f"but still {1 - largest.ratio['diversity']:.0%} with diversity tie-breaking."
    )


def _origin(status: JobStatus) -> str:
    runs = "cached runs" if status.cached_runs == status.finished_runs else "runs"
    return f"Measured on {status.finished_runs:,} {runs}, which the Lab can repeat. Each bar is a 95% interval."


class ResultStop(Stop):
    """The last part of stop 8. Its runs start when its slide is first requested, unless they are cached."""

    takes_clicks = False
    stage = 4

    def __init__(self) -> None:
        self._state = LabState(OPENING_LAB)

    def next_action(self) -> Stop | None:
        return None

    def suspend(self) -> None:
        self._state.cancel()

    @property
    def slide(self) -> Slide:
        if self._state.job().state is JobState.CANCELLED:
            self._state.start()
        status, report = self._state.poll()
        if status.error:
            return Slide(
                f"There is no result, because of an error: {status.error}", "Press Undo and Next to try again."
            )
        return Slide(
            f"{_runtime_saved(report.numbers)} {CONCLUSION}" if status.finished else _UNFINISHED,
            chart=report.charts[0],
            source=f"complete runs with μ = {OPENING_LAB.gain.mu}, with crossover and without",
            progress=_origin(status) if status.finished else progress(status),
            poll_interval=status.poll_interval,
        )

    def work(self) -> Iterator[float]:
        """Wait for the runs, and cancel them if the caller stops waiting."""
        job = self._state.job()
        try:
            while job.state is JobState.RUNNING:
                time.sleep(0.05)
                yield job.poll().progress
            job.wait()
        finally:
            self.suspend()
