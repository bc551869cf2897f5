"""A batch that works in the background while a page watches."""

from __future__ import annotations

import time
from threading import Thread

from .batch import Batch
from .cores import in_classroom, yield_to_others


class Job:
    """In a classroom it takes one thread at low priority, so that other visitors' pages go first."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self.cancelled = batch, False
        if in_classroom():
            batch.workers = 1
        self._error: Exception | None = None
        self._started_at: float | None = None
        self._thread = Thread(target=self._work, name="lo_viz job", daemon=True)

    def start(self) -> None:
        self._started_at = time.monotonic()
        self._thread.start()

    def cancel(self) -> None:
        self.cancelled = self.running
        self.batch.cancel()

    def wait(self) -> None:
        self._thread.join()
        self.raise_error()

    def raise_error(self) -> None:
        """Raise, once, what went wrong in the background."""
        error, self._error = self._error, None
        if error:
            raise error

    @property
    def started(self) -> bool:
        return self._started_at is not None

    @property
    def running(self) -> bool:
        return self._thread.is_alive() and not self.cancelled

    @property
    def seconds_left(self) -> float:
        done = self.batch.progress
        if self._started_at is None or done == 0:
            return self.batch.estimated_seconds
        return (time.monotonic() - self._started_at) * (1 - done) / done

    def _work(self) -> None:
        if in_classroom():
            yield_to_others()
        try:
            self.batch.work()
        except Exception as error:
            self._error = error
