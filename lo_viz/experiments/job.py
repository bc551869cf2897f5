"""A batch that works in the background while a page watches."""

from __future__ import annotations

import time
from threading import Thread

from .batch import Batch
from .cores import in_classroom

_SOONEST_LOOK, _LATEST_LOOK = 0.1, 3  # seconds


class Job:
    """In a classroom it takes one thread, and leaves the other cores to the other visitors."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self.cancelled = batch, False
        if in_classroom():
            batch.workers = 1
        self.error: Exception | None = None
        self._error_is_told = False
        self.started = False
        self._thread = Thread(target=self._work, name="lo_viz job", daemon=True)

    def start(self) -> None:
        self.started, self._started_at = True, time.monotonic()
        self._thread.start()

    def cancel(self) -> None:
        if self.running:
            self.cancelled = True
            self.batch.cancel()

    def wait(self) -> None:
        self._thread.join()
        if self.error:
            self._error_is_told = True
            raise self.error

    def raise_error(self) -> None:
        """Raise, once, what went wrong in the background."""
        if self.error and not self._error_is_told:
            self._error_is_told = True
            raise self.error

    @property
    def has_more_to_tell(self) -> bool:
        """Whether an error is still to be raised, or may yet come."""
        return self._thread.is_alive() or (self.error is not None and not self._error_is_told)

    @property
    def finished(self) -> bool:
        """Whether all the runs are in."""
        return self.started and not (self._thread.is_alive() or self.cancelled or self.error)

    @property
    def look_again(self) -> float | None:
        """The seconds until a page should look again. A class that watches a long job must leave it the CPU."""
        if not self.running:
            return None
        return min(max((time.monotonic() - self._started_at) / 4, _SOONEST_LOOK), _LATEST_LOOK)

    @property
    def running(self) -> bool:
        return self._thread.is_alive() and not self.cancelled

    def _work(self) -> None:
        try:
            self.batch.work()
        except Exception as error:
            self.error = error
