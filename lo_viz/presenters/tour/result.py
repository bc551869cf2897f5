"""The end of the tour: the Lab's own figure, and why it looks as it does."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator

import pandas as pd

from ...experiments.batch import Batch
from ...formats.options import OPENING_LAB
from ..lab import views
from ..lab.bench import Bench
from ..lab.progress import progress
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


def _origin(batch: Batch) -> str:
    kept = ", done earlier and kept" if batch.kept_runs == batch.finished_runs else ""
    return f"From {batch.finished_runs:,} runs{kept}; the Lab can run them afresh. Each bar is a 95% interval."


class Result(Stop):
    """Its runs start when its slide is first asked for. Runs that are kept arrive at once."""

    takes_clicks = False

    def __init__(self) -> None:
        self._bench = Bench(OPENING_LAB)
        self._reported: object = None

    def demonstrated(self) -> Stop | None:
        return None

    def rest(self) -> None:
        self._bench.cancel()

    @property
    def slide(self) -> Slide:
        if self._bench.job().cancelled:
            self._bench.start()
        job = self._bench.job()
        look_again = job.look_again  # read first: results that arrive meanwhile then get another frame
        running = look_again is not None
        self._bench.raise_errors()
        if job.error:
            return Slide(f"There is no result, because of an error: {job.error}", "Press Undo and Next to try again.")
        if (news := (job, job.batch.news, running)) != self._reported:
            self._report, self._reported = views.report(OPENING_LAB, job.batch.results(), not running), news
        return Slide(
            _UNFINISHED if running else f"{_saved(self._report.numbers)} {WHY}",
            chart=self._report.charts[0],
            source=f"whole runs of {OPENING_LAB.gain.mu} rows, with crossover and without",
            progress=progress(job, running) if running else _origin(job.batch),
            look_again=look_again,
        )

    def work(self) -> Iterator[float]:
        """Giving up on the wait stops the runs."""
        job = self._bench.job()
        try:
            while job.running:
                time.sleep(0.05)
                yield job.batch.progress
            job.wait()
        finally:
            self.rest()
