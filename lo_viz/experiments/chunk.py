"""A few whole runs, reduced to sums: the unit of work that a thread or a cluster's worker does."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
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
from .ledger import TERMS, ledger_holds, ledger_terms, level_changes, stretches

LEVEL_BINS = 10
FREE_RIDER_BINS = 6  # 0 to 4 free riders, then 5 or more
D_BANDS = (0.0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)  # where each band of d begins
_ROOM_FOR_FREE_RIDERS = 20  # nearer to the end of the string, its end would cut them short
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
    """Runs of one setting. Every array has a row per run; some have a column per bin.

    `names` tells the rules from those of the batch's other settings, by field.
    """

    config: Config
    sums: Sums
    names: dict[str, str] = field(default_factory=dict)
    from_cache: bool = False  # they come from a file, and were not computed here

    def __len__(self) -> int:
        return len(self.sums["seed"])

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.sums[name]

    @classmethod
    def joined(cls, config: Config, parts: Sequence[Runs]) -> Runs:
        parts = [part for part in parts if len(part)]
        if not parts:
            return cls(config, no_sums())
        return cls(config, {name: np.concatenate([part[name] for part in parts]) for name in parts[0].sums})

    def runtimes(self, ledger: bool) -> NDArray[Any]:
        """A number per run whose mean is the mean runtime: the ledger if it is wanted and holds, else evaluations."""
        if ledger and ledger_holds(self.config):
            return self["ledger"]
        return self["evaluations"]

    def table_row(self, results: dict[str, Any]) -> dict[str, Any]:
        """The settings and then the results. The operators come last, so that older columns keep their places."""
        settings = self.config.record() | self.names
        operators = {name: settings.pop(name) for name in OPERATORS}
        return settings | results | operators

    def frame(self) -> pd.DataFrame:
        """A row per run: the settings, the seed that replays it, its counts and its ledger."""
        counts = {name: self[name] for name in ("seed", *COUNTS, "start_fitness", "near_misses")}
        return pd.DataFrame(self.table_row(counts) | {name: self[name] for name in TERMS})


def run_chunk(
    config: Config, first: int, count: int, cancelled: Event | None = None, start: Bits | None = None
) -> Runs:
    """Runs `first` to `first + count − 1` of the batch; on cancelling, those that were finished.

    With a `start` they all begin with those rows, for which their ledgers do not hold.
    """
    engine, offset = Engine(config), run_seed(config.seed, first)
    seeds, counts, logs = [], [], []
    for index in range(count):
        seed = (offset + index) % 10**15
        engine.begin(seed, start)
        parts = [engine.advance(NEVER).copy()]
        while not engine.done and not (cancelled and cancelled.is_set()):
            parts.append(engine.advance(NEVER).copy())
        if not engine.done:
            break
        seeds.append(seed)
        counts.append(engine.counts)
        logs.append(parts[0] if len(parts) == 1 else EventLog.concatenate(config, parts))
    return Runs(config, _sums(config, seeds, counts, logs))


@cache
def no_sums() -> Sums:
    """The sums of no run: their names, types and widths."""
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
    """The improvements and consolidations of some runs. Every array has an entry for each."""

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
        self.lucky_flip = self.improved & ~self.won
        self.ended_a_wait = self.improved & (log.worst_before == level)
        has_diversity = (self.tail > 0) & (config.mu > 1)
        self.normal = self.lucky_flip & self.ended_a_wait & has_diversity
        self.roomy = self.lucky_flip & (self.tail >= _ROOM_FOR_FREE_RIDERS)

    def total(self, where: Any, values: Any = None, bins: Any = 0, width: int = 1) -> NDArray[np.float32]:
        """For each run, and each of `width` bins: the sum of the chosen changes' values, or else their number."""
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
    """How the rows stood when a lucky flip ended a wait."""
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
    since_last = stretches(log, changes.run)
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
        "roomy_levels": changes.total(changes.roomy),
        "roomy_free_riders": changes.total(changes.roomy, free_riders),
        "free_rider_counts": changes.total(changes.roomy, bins=bins, width=FREE_RIDER_BINS),
        "essential_by_level": changes.by_level(changes.lucky_flip),
        "extra_by_level": changes.by_level(changes.won, changes.gain),
    }


def _win_sums(changes: _Changes) -> Sums:
    """The lucky flips by their d, and how many of them a win followed."""
    flipped = changes.normal & changes.roomy
    bands = np.searchsorted(D_BANDS, changes.d, side="right") - 1
    times = changes.log.t
    next_is_in_this_run = (np.roll(changes.run, -1) == changes.run) & (np.roll(times, -1) > times)
    # A win needs a takeover, so no consolidation lies between it and the improvement before it.
    win_follows = np.roll(changes.won, -1) & next_is_in_this_run
    return {
        "wins": changes.total(changes.won),
        "flips_by_d": changes.total(flipped, bins=bands, width=len(D_BANDS)),
        "wins_by_d": changes.total(flipped & win_follows, bins=bands, width=len(D_BANDS)),
        "diversity_by_d": changes.total(flipped, changes.d, bins=bands, width=len(D_BANDS)),
    }
