"""A batch that works in the background while a page watches."""

from __future__ import annotations

from threading import Thread

from .batch import Batch
from .cores import in_classroom


class Job:
    """In a classroom it takes one thread, and leaves the other cores to the other visitors."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self.cancelled = batch, False
        if in_classroom():
            batch.workers = 1
        self._error: Exception | None = None
        self.started = False
        self._thread = Thread(target=self._work, name="lo_viz job", daemon=True)

    def start(self) -> None:
        self.started = True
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
    def running(self) -> bool:
        return self._thread.is_alive() and not self.cancelled

    def _work(self) -> None:
        try:
            self.batch.work()
        except Exception as error:
            self._error = error
