"""A few whole runs, reduced to sums: the unit of work that a thread or a cluster's worker does."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from threading import Event
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..model import kernel
from ..model.config import OPERATORS, Config
from ..model.engine import NEVER, Engine, normalised_distance
from .ledger import TERMS, ledger_holds, ledger_terms, level_changes, stretches

LEVEL_BINS = 10
FREE_RIDER_BINS = 6  # 0 to 4 free riders, then 5 or more
D_BANDS = (0.0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)  # where each band of d begins
_ROOM_FOR_FREE_RIDERS = 20  # nearer to the end of the string, its end would cut them short
COUNTS = ("evaluations", "essential_levels", "free_riders", "extra_free_riders", "strange_levels")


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
    sums: dict[str, NDArray[Any]]
    names: dict[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.sums["seed"])

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.sums[name]

    @classmethod
    def joined(cls, config: Config, parts: Sequence[Runs]) -> Runs:
        parts = parts or [run_chunk(config, 0, 0)]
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


def run_chunk(config: Config, first: int, count: int, cancelled: Event | None = None) -> Runs:
    """Runs `first` to `first + count − 1` of the batch; on cancelling, those that were finished."""
    engine, offset = Engine(config), run_seed(config.seed, first)
    seeds, tallies, logs = [], [], []
    for index in range(count):
        seed = (offset + index) % 10**15
        engine.begin(seed)
        parts = [engine.advance(NEVER).copy()]
        while not engine.done and not (cancelled and cancelled.is_set()):
            parts.append(engine.advance(NEVER).copy())
        if not engine.done:
            break
        seeds.append(seed)
        tallies.append(engine.tally.copy())
        logs.append(np.concatenate(parts))
    tally = np.array(tallies, np.int64).reshape(-1, kernel.TALLY_SIZE).T
    sums = {
        "seed": np.array(seeds, np.int64),
        "evaluations": config.mu + tally[kernel.T],
        "essential_levels": tally[kernel.ESSENTIAL],
        "free_riders": tally[kernel.FREE],
        "extra_free_riders": tally[kernel.EXTRA],
        "strange_levels": tally[kernel.STRANGE],
        "start_fitness": config.n - tally[kernel.ESSENTIAL] - tally[kernel.FREE] - tally[kernel.EXTRA],
        "near_misses": tally[kernel.NEAR_MISSES],
    }
    return Runs(config, sums | _level_sums(config, logs) | ledger_terms(config, logs))


def _level_sums(config: Config, logs: list[kernel.Ints]) -> dict[str, NDArray[Any]]:
    n, runs = config.n, len(logs)
    log, run = level_changes(logs)
    kind, best, left = log[kernel.KIND], log[kernel.BEST], log[kernel.OLD_BEST]
    gain, tail = best - left, n - left - 1
    extra = kind & kernel.EXTRA_FREE_RIDER != 0
    essential = (gain > 0) & ~extra
    normal = essential & (log[kernel.OLD_WORST] == left) & (tail > 0) & (config.mu > 1)
    reached, roomy = (gain > 0) & (best < n), essential & (tail >= _ROOM_FOR_FREE_RIDERS)
    since_last = stretches(log, run)
    waited = (gain > 0) & (log[kernel.OLD_WORST] == left)  # the stretch before it was consolidated
    until_next = np.where(kind & kernel.CONSOLIDATION, 0, np.diff(log[kernel.AT], append=0))
    d = normalised_distance(log[kernel.OLD_DISTANCE], left, n, config.mu)
    level_bin = left * LEVEL_BINS // n
    flipped, d_band = normal & roomy, np.searchsorted(D_BANDS, d, side="right") - 1
    # A win needs a takeover, so no consolidation lies between it and the improvement before it.
    win_follows = np.roll(extra, -1) & (np.roll(run, -1) == run) & (np.roll(log[kernel.AT], -1) > log[kernel.AT])

    def total(where: Any, values: Any = None, bins: Any = 0, width: int = 1) -> NDArray[np.float32]:
        weights = None if values is None else values[where]
        sums = np.bincount((run * width + bins)[where], weights, runs * width).astype(np.float32)
        return sums.reshape(runs, width) if width > 1 else sums

    return {
        "normal_levels": total(normal),
        "leaving_diversity": total(normal, d),
        "varied_share": total(normal, log[kernel.OLD_VARIED] / np.maximum(tail, 1)),
        "with_donor": total(normal & (log[kernel.DONORS] > 0)),
        "waiting_steps": np.bincount(run[waited], since_last[waited], runs),
        "waits_by_level": total(waited, None, level_bin, LEVEL_BINS),
        "waiting_by_level": total(waited, since_last, level_bin, LEVEL_BINS),
        "levels_reached": total(reached),
        "consolidation_steps": total(reached, until_next),
        "roomy_levels": total(roomy),
        "roomy_free_riders": total(roomy, gain - 1),
        "free_rider_counts": total(roomy, None, np.clip(gain - 1, 0, FREE_RIDER_BINS - 1), FREE_RIDER_BINS),
        "essential_by_level": total(essential, None, level_bin, LEVEL_BINS),
        "extra_by_level": total(extra, gain, level_bin, LEVEL_BINS),
        "normal_by_level": total(normal, None, level_bin, LEVEL_BINS),
        "diversity_by_level": total(normal, d, level_bin, LEVEL_BINS),
        "wins": total(extra),
        "flips_by_d": total(flipped, None, d_band, len(D_BANDS)),
        "wins_by_d": total(flipped & win_follows, None, d_band, len(D_BANDS)),
        "diversity_by_d": total(flipped, d, d_band, len(D_BANDS)),
    }
