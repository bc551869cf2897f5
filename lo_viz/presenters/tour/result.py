"""The end of the tour: the Lab's own figure, and why it looks as it does."""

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

WHY = (
    "Wins need diversity, so the saving follows d: the vanilla rule spreads a few differences over ever more bits, "
    "while the diversity rule lets their number grow."
)
_UNFINISHED = (
    "Many whole runs measure how much time crossover saves under each rule, against the same rows with no crossover. "
    "The figure is not finished yet: longer rows are on their way."
)


def _saved(numbers: pd.DataFrame) -> str:
    longest = numbers[numbers.n == numbers.n.max()].set_index("tie_breaker")
    most = math.ceil(100 * (1 - longest.low["offspring"]))
    return (
        f"With {OPENING_LAB.gain.mu} rows of {numbers.n.max():,} bits, crossover saves at most {max(most, 1)}% of a "
        f"run's time under the vanilla rule, and {1 - longest.ratio['diversity']:.0%} under the diversity rule."
    )


def _origin(status: JobStatus) -> str:
    kept = ", done earlier and kept" if status.cached_runs == status.finished_runs else ""
    return f"From {status.finished_runs:,} runs{kept}; the Lab can run them afresh. Each bar is a 95% interval."


class Result(Stop):
    """Its runs start when its slide is first asked for. Runs that are kept arrive at once."""

    takes_clicks = False

    def __init__(self) -> None:
        self._state = LabState(OPENING_LAB)

    def demonstrated(self) -> Stop | None:
        return None

    def rest(self) -> None:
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
            f"{_saved(report.numbers)} {WHY}" if status.finished else _UNFINISHED,
            chart=report.charts[0],
            source=f"whole runs of {OPENING_LAB.gain.mu} rows, with crossover and without",
            progress=_origin(status) if status.finished else progress(status),
            poll_interval=status.poll_interval,
        )

    def work(self) -> Iterator[float]:
        """Giving up on the wait stops the runs."""
        job = self._state.job()
        try:
            while job.state is JobState.RUNNING:
                time.sleep(0.05)
                yield job.batch.progress
            job.wait()
        finally:
            self.rest()
