"""Computes a chunk of whole runs and reduces each run to sums. A chunk is one task for a thread or a worker."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from threading import Event
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..model.arrays import Bits
from ..model.config import OPERATORS, Config
from ..model.engine import NEVER, Counts, Engine
from ..model.event_log import EventLog, StepEvent
from .ledger import TERMS, ledger_holds, ledger_terms, level_changes, steps_since_previous

LEVEL_BINS = 10
FREE_RIDER_BINS = 6  # 0 to 4 free riders, then 5 or more
D_BANDS = (0.0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)  # where each band of d begins
_MIN_LONG_TAIL = 20  # on a shorter tail, the end of the string would truncate the free riders
COUNTS = ("evaluations", "essential_levels", "free_riders", "extra_free_riders", "strange_levels")
Sums = dict[str, NDArray[Any]]


def run_seed(seed: int, index: int) -> int:
    """The seed of a batch's run. It has at most 15 digits, which spreadsheets keep.

    Each batch counts up from a hashed offset, so two batches of r runs overlap with probability 2r/10^15.
    """
    offset = int.from_bytes(hashlib.sha256(f"lo_viz batch {seed}".encode()).digest()[:8], "big")
    return (offset + index) % 10**15


@dataclass(frozen=True)
class Runs:
    """The results of some runs of one setting.

    Every array in `sums` has a row for each run, and some have a column for each bin. `names` holds, by field, the name
    that distinguishes each rule from those of the batch's other settings.
    """

    config: Config
    sums: Sums
    names: dict[str, str] = field(default_factory=dict)
    from_cache: bool = False  # read from a file, and not computed by this batch

    def __len__(self) -> int:
        return len(self.sums["seed"])

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.sums[name]

    @classmethod
    def joined(cls, config: Config, parts: Sequence[Runs]) -> Runs:
        parts = [part for part in parts if len(part)]
        if not parts:
            return cls(config, empty_sums())
        return cls(config, {name: np.concatenate([part[name] for part in parts]) for name in parts[0].sums})

    def runtimes(self, ledger: bool) -> NDArray[Any]:
        """An unbiased estimate of the mean runtime from each run.

        It is the time ledger if that is requested and applies, and otherwise the number of evaluations.
        """
        if ledger and ledger_holds(self.config):
            return self["ledger"]
        return self["evaluations"]

    def table_row(self, results: dict[str, Any]) -> dict[str, Any]:
        """A row with the settings and the results. The operators come last, so that older columns do not move."""
        settings = self.config.record() | self.names
        operators = {name: settings.pop(name) for name in OPERATORS}
        return settings | results | operators

    def frame(self) -> pd.DataFrame:
        """A table with a row for each run: its settings, the seed that replays it, its counts and its ledger."""
        counts = {name: self[name] for name in ("seed", *COUNTS, "start_fitness", "near_misses")}
        return pd.DataFrame(self.table_row(counts) | {name: self[name] for name in TERMS})


def run_chunk(
    config: Config,
    first: int,
    count: int,
    cancelled: Event | None = None,
    start: Bits | None = None,
    wait_for_turn: Callable[[], bool] = lambda: True,
) -> Runs:
    """Compute runs `first` to `first + count − 1` of a batch. If cancelled, return those that have finished.

    With a `start`, every run begins with that population, and the time ledger does not apply. `wait_for_turn`
    is called before each slice of work. It may block, and it ends the chunk by returning False.
    """
    if not wait_for_turn():
        return Runs(config, empty_sums())
    engine, offset = Engine(config), run_seed(config.seed, first)
    seeds, counts, logs = [], [], []
    for index in range(count):
        seed = (offset + index) % 10**15
        engine.begin(seed, start)
        parts = [engine.advance(NEVER).copy()]
        while not engine.done and not (cancelled and cancelled.is_set()) and wait_for_turn():
            parts.append(engine.advance(NEVER).copy())
        if not engine.done:
            break
        seeds.append(seed)
        counts.append(engine.counts)
        logs.append(parts[0] if len(parts) == 1 else EventLog.concatenate(config, parts))
    return Runs(config, _sums(config, seeds, counts, logs))


@cache
def empty_sums() -> Sums:
    """The sums of zero runs, which give each array's name, type and width."""
    return _sums(Config(), [], [], [])


def _sums(config: Config, seeds: list[int], counts: list[Counts], logs: list[EventLog]) -> Sums:
    table = np.array(counts, np.int64).reshape(-1, len(Counts._fields))
    count = dict(zip(Counts._fields, table.T, strict=True))
    sums = {
        "seed": np.array(seeds, np.int64),
        "evaluations": config.mu + count["steps"],
        "essential_levels": count["essential_levels"],
        "free_riders": count["free_riders"],
        "extra_free_riders": count["extra_free_riders"],
        "strange_levels": count["strange_levels"],
        "start_fitness": config.n - count["essential_levels"] - count["free_riders"] - count["extra_free_riders"],
        "near_misses": count["near_misses"],
    }
    return sums | _level_sums(config, logs) | ledger_terms(config, logs)


class _Changes:
    """The improvements and consolidations of some runs. Every array has an entry for each such event."""

    def __init__(self, config: Config, logs: list[EventLog]) -> None:
        self.n, self.runs = config.n, len(logs)
        log, self.run = level_changes(config, logs)
        self.log = log
        level = log.best_before
        self.gain = log.best - level
        self.tail = config.n - level - 1
        self.d = log.diversity_before
        self.level_bin = level * LEVEL_BINS // config.n

        self.improved = self.gain > 0
        self.won = log.has(StepEvent.EXTRA_FREE_RIDER)
        self.essential = self.improved & ~self.won
        self.ended_a_wait = self.improved & (log.worst_before == level)
        has_diversity = (self.tail > 0) & (config.mu > 1)
        self.normal = self.essential & self.ended_a_wait & has_diversity
        self.long_tail = self.essential & (self.tail >= _MIN_LONG_TAIL)

    def total(self, where: Any, values: Any = None, bins: Any = 0, width: int = 1) -> NDArray[np.float32]:
        """Sum `values` over the selected events, by run and bin. Without `values`, count the events."""
        weights = None if values is None else values[where]
        cells = self.run * width + bins
        sums = np.bincount(cells[where], weights, self.runs * width).astype(np.float32)
        return sums.reshape(self.runs, width) if width > 1 else sums

    def by_level(self, where: Any, values: Any = None) -> NDArray[np.float32]:
        return self.total(where, values, self.level_bin, LEVEL_BINS)


def _level_sums(config: Config, logs: list[EventLog]) -> Sums:
    changes = _Changes(config, logs)
    return _diversity_sums(changes) | _time_sums(changes) | _free_rider_sums(changes) | _win_sums(changes)


def _diversity_sums(changes: _Changes) -> Sums:
    """The population's diversity at each improving mutation that ended a wait."""
    normal = changes.normal
    varied_share = changes.log.varying_columns_before / np.maximum(changes.tail, 1)
    has_donor = changes.log.donors > 0
    return {
        "normal_levels": changes.total(normal),
        "leaving_diversity": changes.total(normal, changes.d),
        "varied_share": changes.total(normal, varied_share),
        "with_donor": changes.total(normal & has_donor),
        "normal_by_level": changes.by_level(normal),
        "diversity_by_level": changes.by_level(normal, changes.d),
    }


def _time_sums(changes: _Changes) -> Sums:
    """The lengths of the waits and of the takeovers."""
    log, waited = changes.log, changes.ended_a_wait
    since_last = steps_since_previous(log, changes.run)
    until_next = np.diff(log.t, append=0)
    takeover = np.where(log.has(StepEvent.CONSOLIDATION), 0, until_next)
    reached_a_level = changes.improved & (log.best < changes.n)
    return {
        "waiting_steps": np.bincount(changes.run[waited], since_last[waited], changes.runs).astype(float),
        "waits_by_level": changes.by_level(waited),
        "waiting_by_level": changes.by_level(waited, since_last),
        "levels_reached": changes.total(reached_a_level),
        "consolidation_steps": changes.total(reached_a_level, takeover),
    }


def _free_rider_sums(changes: _Changes) -> Sums:
    free_riders = changes.gain - 1
    bins = np.clip(free_riders, 0, FREE_RIDER_BINS - 1)
    return {
        "long_tail_levels": changes.total(changes.long_tail),
        "long_tail_free_riders": changes.total(changes.long_tail, free_riders),
        "free_rider_counts": changes.total(changes.long_tail, bins=bins, width=FREE_RIDER_BINS),
        "essential_by_level": changes.by_level(changes.essential),
        "extra_by_level": changes.by_level(changes.won, changes.gain),
    }


def _win_sums(changes: _Changes) -> Sums:
    """The improving mutations in each band of d, the donors that they found, and the wins that followed."""
    counted = changes.normal & changes.long_tail
    bands = np.searchsorted(D_BANDS, changes.d, side="right") - 1
    times = changes.log.t
    next_is_in_this_run = (np.roll(changes.run, -1) == changes.run) & (np.roll(times, -1) > times)
    # A win needs a takeover, so no consolidation lies between it and the improvement before it.
    win_follows = np.roll(changes.won, -1) & next_is_in_this_run
    return {
        "wins": changes.total(changes.won),
        "flips_by_d": changes.total(counted, bins=bands, width=len(D_BANDS)),
        "wins_by_d": changes.total(counted & win_follows, bins=bands, width=len(D_BANDS)),
        "diversity_by_d": changes.total(counted, changes.d, bins=bands, width=len(D_BANDS)),
        "donors_by_d": changes.total(counted, changes.log.donors, bins=bands, width=len(D_BANDS)),
    }
