"""The log of a run's events, with named columns.

The kernel writes its log as a table of integers. Code outside `model` reads that table only through `EventLog`.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntFlag
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import kernel
from .arrays import Ints
from .config import Config


class StepEvent(IntFlag):
    """The things that can happen in a step. Combine them with `|`."""

    NONE = 0
    IMPROVEMENT = kernel.IMPROVEMENT  # the best fitness rose
    EXTRA_FREE_RIDER = kernel.EXTRA_FREE_RIDER  # it rose by crossover
    CONSOLIDATION = kernel.CONSOLIDATION  # a takeover ended
    NEAR_MISS = kernel.NEAR_MISS  # only the first on each level is logged
    DONOR = kernel.DONOR  # a donor appeared; a run can stop on this, but it is not logged
    INTERVENTION = kernel.INTERVENTION
    SAMPLE = kernel.SAMPLE  # an entry that is only there for the plots
    ANY = IMPROVEMENT | EXTRA_FREE_RIDER | CONSOLIDATION | NEAR_MISS | INTERVENTION


def normalised_distance(distance: Any, best: Any, n: int, mu: int) -> Any:
    """The diversity d, given the tails' Hamming distance summed over ordered pairs. NaN where d is undefined."""
    pairs_times_tail = mu * (mu - 1) * (n - np.asarray(best) - 1)
    return distance / np.where(pairs_times_tail > 0, pairs_times_tail, np.nan)


class EventLog:
    """A sequence of log entries. Each property is an array with one value for each entry.

    An entry describes the population after step `t`. The properties that end in `_before` describe it before that
    step, and are valid for improvements; the two fitness values are valid for consolidations too.
    """

    def __init__(self, config: Config, columns: Ints) -> None:
        self.config, self.columns = config, columns

    @classmethod
    def concatenate(cls, config: Config, logs: Sequence[EventLog]) -> EventLog:
        empty = np.zeros((kernel.LOG_WIDTH, 0), np.int64)
        return cls(config, np.concatenate([empty, *(log.columns for log in logs)], axis=1))

    def __len__(self) -> int:
        return int(self.columns.shape[1])

    def __getitem__(self, entries: slice | NDArray[Any]) -> EventLog:
        """Select entries by a slice, a boolean mask or an array of indices."""
        return EventLog(self.config, self.columns[:, entries])

    def copy(self) -> EventLog:
        return EventLog(self.config, self.columns.copy(order="K"))

    def until(self, t: int) -> EventLog:
        """The entries up to and including step t."""
        return self[: np.searchsorted(self.t, t, side="right")]

    def has(self, events: StepEvent) -> NDArray[np.bool_]:
        """A mask of the entries with at least one of these events."""
        return np.asarray(self.columns[kernel.EVENTS] & int(events) != 0)

    def _column(self, index: int) -> Ints:
        return np.asarray(self.columns[index])

    @property
    def t(self) -> Ints:
        return self._column(kernel.TIME)

    @property
    def best(self) -> Ints:
        return self._column(kernel.BEST)

    @property
    def worst(self) -> Ints:
        return self._column(kernel.WORST)

    @property
    def donors(self) -> Ints:
        """The number of individuals with a 1 at the leaders' first zero."""
        return self._column(kernel.DONORS)

    @property
    def tail_distance(self) -> Ints:
        """The tails' Hamming distance, summed over ordered pairs. Only an engine that takes samples logs it."""
        return self._column(kernel.DISTANCE)

    @property
    def diversity(self) -> NDArray[np.float64]:
        return self._diversity(self.tail_distance, self.best)

    @property
    def best_before(self) -> Ints:
        return self._column(kernel.OLD_BEST)

    @property
    def worst_before(self) -> Ints:
        return self._column(kernel.OLD_WORST)

    @property
    def diversity_before(self) -> NDArray[np.float64]:
        return self._diversity(self._column(kernel.OLD_DISTANCE), self.best_before)

    @property
    def varying_columns_before(self) -> Ints:
        """The number of tail positions in which not all individuals agreed."""
        return self._column(kernel.OLD_VARIED)

    def _diversity(self, distance: Ints, best: Ints) -> NDArray[np.float64]:
        return np.asarray(normalised_distance(distance, best, self.config.n, self.config.mu))
