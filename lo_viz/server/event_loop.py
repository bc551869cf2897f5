"""The server's event loop, which on Windows must watch more sockets than one call of `select` accepts."""

from __future__ import annotations

import asyncio
import math
import selectors
import sys
import time
from collections.abc import Collection

_BATCH_SIZE = 512  # the most sockets that Python's `select` accepts on Windows; a page needs about twelve
_POLL_SECONDS = 0.005

_Sockets = Collection[int]


def new_event_loop() -> asyncio.AbstractEventLoop:
    if sys.platform == "win32":
        return asyncio.SelectorEventLoop(BatchedSelector())  # Tornado and ZeroMQ cannot work without `select` there
    return asyncio.new_event_loop()


class BatchedSelector(selectors.SelectSelector):
    """A selector for any number of sockets.

    With too many for one call of `select`, it polls them in batches, and pauses briefly whenever none is ready.
    """

    def _select(
        self, readers: _Sockets, writers: _Sockets, _: _Sockets, timeout: float | None = None
    ) -> tuple[list[int], list[int], list[int]]:
        if len(readers) <= _BATCH_SIZE and len(writers) <= _BATCH_SIZE:
            return *self._select_batch(readers, writers, timeout), []
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while True:
            readable, writable = self._poll(list(readers), list(writers))
            remaining = deadline - time.monotonic()
            if readable or writable or remaining <= 0:
                return readable, writable, []
            time.sleep(min(remaining, _POLL_SECONDS))

    def _poll(self, readers: list[int], writers: list[int]) -> tuple[list[int], list[int]]:
        readable, writable = [], []
        for start in range(0, max(len(readers), len(writers)), _BATCH_SIZE):
            batch = slice(start, start + _BATCH_SIZE)
            can_read, can_write = self._select_batch(readers[batch], writers[batch], 0)
            readable += can_read
            writable += can_write
        return readable, writable

    def _select_batch(self, readers: _Sockets, writers: _Sockets, timeout: float | None) -> tuple[list[int], list[int]]:
        readable, writable, _ = super()._select(readers, writers, [], timeout)  # type: ignore[misc]
        return readable, writable
