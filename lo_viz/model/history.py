"""What a run remembers: a log for the plots, and sparse checkpoints to replay from."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np

from . import kernel
from .engine import Engine, Snapshot
from .kernel import Ints

_CHECKPOINT_BYTES = 16 << 20
_MOST_CHECKPOINTS = 2_048
_ROWS_PER_CALL = 256


class History:
    """Everything up to time `horizon` is on record; replaying it records nothing twice."""

    def __init__(self, origin: Snapshot) -> None:
        self.horizon = -1
        self._columns = np.zeros((kernel.LOG_WIDTH, 1_024), np.int64)
        self._size = 0
        self._checkpoints = [origin]  # the origin precedes the interventions at t = 0
        self._capacity = min(_MOST_CHECKPOINTS, max(4, _CHECKPOINT_BYTES // origin.words.nbytes))
        self._calls_apart = 1

    def log(self, until: int | None = None) -> Ints:
        """The rows up to time `until`, indexed [column, row] with the kernel's column names."""
        log = self._columns[:, : self._size]
        return log if until is None else log[:, : np.searchsorted(log[kernel.AT], until, side="right")]

    def record(self, rows: Ints, engine: Engine) -> None:
        """Take the rows that brought the engine to its present time."""
        if engine.t <= self.horizon:
            return
        rows = rows[rows[:, kernel.AT] > self.horizon]
        size = self._size + len(rows)
        if size > self._columns.shape[1]:
            self._columns = np.pad(self._columns[:, : self._size], ((0, 0), (0, size + size // 2 - self._size)))
        self._columns[:, self._size : size] = rows.T
        self._size, self.horizon = size, engine.t
        # Replaying costs by the step and, where samples are dense, by the row.
        last = self._checkpoints[-1].t
        replay_cost = (engine.t - last) / engine.steps_per_call + (size - self.log(last).shape[1]) / _ROWS_PER_CALL
        if replay_cost >= self._calls_apart:
            self._checkpoints.append(engine.snapshot())
            if len(self._checkpoints) > self._capacity:
                del self._checkpoints[1::2]
                self._calls_apart *= 2

    def checkpoint_before(self, t: int) -> Snapshot:
        """The latest checkpoint from which step t is still to be taken; the origin for t = 0."""
        return self._checkpoints[self._count_before(t) - 1]

    def forget_from(self, t: int) -> None:
        self._size = self.log(t - 1).shape[1]
        self.horizon = min(self.horizon, t - 1)
        del self._checkpoints[self._count_before(t) :]

    def _count_before(self, t: int) -> int:
        return max(1, bisect_left(self._checkpoints, t, key=lambda checkpoint: checkpoint.t))
