"""Runs a batch in a background thread, and reports its status to the page that polls it."""

from __future__ import annotations

import time
from dataclasses import dataclass
from enum import Enum, auto
from threading import Thread

from .batch import Batch
from .chunk import Runs
from .cores import shares_machine
from .job_queue import Ticket

_MIN_POLL_SECONDS, _MAX_POLL_SECONDS = 0.1, 3
_WAITING_POLL_SECONDS = 1  # at least, while the job waits for its turn
_OVERDUE_SECONDS = 3  # a page whose poll is this late is hidden or closed


class JobState(Enum):
    """The stages in the life of a job. A job that waits or is paused is still running. The last three are final."""

    NOT_STARTED = auto()
    RUNNING = auto()
    FINISHED = auto()
    CANCELLED = auto()
    FAILED = auto()


@dataclass(frozen=True)
class JobStatus:
    """A snapshot of a job, from which a page draws one frame.

    `results` is the same object as in the previous snapshot unless a figure of the runs would change. A page can
    therefore skip redrawing, which matters when thirty pages watch one job.
    """

    state: JobState
    results: list[Runs]
    total_runs: int
    finished_runs: int
    cached_runs: int
    progress: float  # from 0 to 1
    seconds_left: float | None  # an estimate before the start, and None until the speed has been measured
    poll_interval: float | None  # seconds until the page should poll again; None unless the job is running
    error: Exception | None
    jobs_ahead: int = 0  # in the queue, while this job waits for its turn

    @property
    def running(self) -> bool:
        return self.state is JobState.RUNNING

    @property
    def finished(self) -> bool:
        return self.state is JobState.FINISHED


class Job:
    """A batch that runs in the background, in turns with the other jobs on this machine.

    Once a page has polled it, the job runs only while the polls keep coming. It pauses a few seconds after the last
    one, and continues at the next. On a shared machine it uses one thread.
    """

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self._ticket = batch.ticket = Ticket()
        if shares_machine():
            batch.workers = 1
        self._thread = Thread(target=self._run, name="lo_viz job", daemon=True)
        self._started_at: float | None = None
        self._cancelled = False
        self._error: Exception | None = None
        self._error_was_raised = False
        self._results: list[Runs] = []
        self._results_version: object = None

    def start(self) -> None:
        self._started_at = time.monotonic()
        self._thread.start()

    def cancel(self) -> None:
        if self.state is JobState.RUNNING:
            self._cancelled = True
            self.batch.cancel()

    def pause(self) -> None:
        """Pause at once, until the next `poll` or `wait`."""
        if self.state is JobState.RUNNING:
            self.batch.pause_in(0)

    def wait(self) -> None:
        """Block until the job has ended, and raise its error if it failed."""
        while self._thread.is_alive():
            self.batch.pause_in(_OVERDUE_SECONDS)
            self._thread.join(_MIN_POLL_SECONDS)
        if self._error:
            self._error_was_raised = True
            raise self._error

    @property
    def state(self) -> JobState:
        if self._started_at is None:
            return JobState.NOT_STARTED
        is_alive = self._thread.is_alive()  # read before the error, which the thread sets just before it ends
        if self._error:
            return JobState.FAILED
        if self._cancelled:
            return JobState.CANCELLED
        return JobState.RUNNING if is_alive else JobState.FINISHED

    def poll(self) -> JobStatus:
        """Take a snapshot of the job. The first poll after a failure raises the error instead."""
        # The state is read before the results. Runs that finish in between are then drawn after the next poll.
        state, batch = self.state, self.batch
        self.raise_error()
        if (version := (state, batch.revision)) != self._results_version:
            self._results, self._results_version = batch.results(), version
        poll_interval, jobs_ahead = None, 0
        if state is JobState.RUNNING:
            jobs_ahead = self._ticket.jobs_ahead
            poll_interval = self._poll_interval(_WAITING_POLL_SECONDS if jobs_ahead else _MIN_POLL_SECONDS)
            batch.pause_in(poll_interval + _OVERDUE_SECONDS)
        return JobStatus(
            state=state,
            results=self._results,
            total_runs=batch.total_runs,
            finished_runs=batch.finished_runs,
            cached_runs=batch.cached_runs,
            progress=batch.progress,
            seconds_left=batch.estimated_seconds if state is JobState.NOT_STARTED else batch.seconds_left,
            poll_interval=poll_interval,
            error=self._error if state is JobState.FAILED else None,
            jobs_ahead=jobs_ahead,
        )

    def raise_error(self) -> None:
        """Raise the error of the background thread, unless it has been raised before."""
        if self._error and not self._error_was_raised:
            self._error_was_raised = True
            raise self._error

    @property
    def may_raise(self) -> bool:
        """Whether an error has yet to be raised, or could still occur."""
        return self._thread.is_alive() or (self._error is not None and not self._error_was_raised)

    def _poll_interval(self, minimum: float) -> float:
        """The interval grows with the job's age, so that a class that watches a long job leaves it the CPU."""
        assert self._started_at is not None
        return min(max((time.monotonic() - self._started_at) / 4, minimum), _MAX_POLL_SECONDS)

    def _run(self) -> None:
        try:
            self.batch.run()
        except Exception as error:
            self._error = error
