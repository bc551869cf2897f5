"""The paper's result: what crossover saves as n grows, with the diversity rule and without."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import pandas as pd

from ..model.config import Config, Rule, listed_rules, max_chi
from ..model.rule_names import same_rule
from .batch import Batch, BatchBySize
from .chunk import Runs, run_seed
from .comparison import against_first
from .cost import thrift
from .intervals import FEWEST_IN_A_RATIO, Estimate, estimate, ratio_interval
from .ledger import ledger_holds

SIZES = (50, 100, 200, 400, 800, 1_600)
RULES = ("offspring", "diversity")
SHARP = 0.01  # the half-width that a point's interval should reach
_BITS_PER_POINT = 160_000  # n × runs: a runtime's scatter falls as 1/√n, so all points come out about as sharp
_FEWEST_RUNS = 10
_PILOT_SHARE = 20  # with the ledger, the smallest n begins with this fraction of the plain runs


def gain_plan(
    config: Config,
    sizes: Sequence[int] = SIZES,
    tie_breakers: Sequence[Rule] = RULES,
    runs: int | None = None,
    ledger: bool = False,
) -> tuple[list[Config], list[int]]:
    """Pairs of settings, with crossover and without, small n first; and the runs that plain means need of each."""
    configs, counts = [], []
    for n in sorted(sizes):
        for rule in listed_rules(tie_breakers):
            crossing = replace(config, n=n, chi=min(config.chi, max_chi(max(n, 2))), tie_breaker=rule)
            copying = replace(crossing, p_c=0)
            if ledger:  # the two get unequal numbers of runs, so they cannot be paired and must share no luck
                copying = replace(copying, seed=run_seed(config.seed, 0))
            count = max(_FEWEST_RUNS, round(thrift(crossing) * _BITS_PER_POINT / n)) if runs is None else runs
            configs += [crossing, copying]
            counts += [count, count]
    return configs, counts


def runs_needed(top_scatter: float, bottom_scatter: float) -> tuple[int, int]:
    """The runs on each side that make a ratio sharp, given what one run of each adds to its standard deviation.

    The total is least when each side gets runs in proportion to its own scatter.
    """
    whole = top_scatter + bottom_scatter
    runs = math.ceil((2 * whole / SHARP) ** 2)
    while True:
        top = max(FEWEST_IN_A_RATIO, math.ceil(runs * top_scatter / whole) if whole else 0)
        bottom = max(FEWEST_IN_A_RATIO, runs - top)
        low, high = ratio_interval(
            Estimate(1, top_scatter / math.sqrt(top), top), Estimate(1, bottom_scatter / math.sqrt(bottom), bottom)
        )
        if high - low <= 2 * SHARP:
            return top, bottom
        runs += 1


class SharpeningBatch(BatchBySize):
    """Runs each pair of `gain_plan` until its ratio of ledgers is sharp, and at most as often as planned there.

    A point that stopped as soon as it looked sharp would stop early by chance, with too narrow an interval. So it
    first gets the runs that the scatter at the size before it calls for, and only then more if it needs them.
    """

    def __init__(
        self,
        configs: Sequence[Config],
        most: Sequence[int],
        workers: int | None = None,
        executor: Executor | None = None,
    ) -> None:
        self._most = list(most)
        pilots = [max(FEWEST_IN_A_RATIO, count // _PILOT_SHARE) for count in most]
        super().__init__(configs, pilots, workers, executor)

    def _rounds(self) -> Iterator[Sequence[int]]:
        for settings in super()._rounds():
            pairs = settings[::2]
            planned = 0
            while planned < self.total_runs:
                planned = self.total_runs
                yield settings
                for pair in pairs:
                    self._top_up(pair)
            for pair in pairs:
                self._plan_larger_sizes(pair)

    def _sides(self, pair: int) -> tuple[Estimate, Estimate]:
        crossing, copying = self.results()[pair : pair + 2]
        return estimate(crossing.runtimes(ledger=True)), estimate(copying.runtimes(ledger=True))

    def _scatters(self, pair: int) -> tuple[float, float]:
        top, bottom = self._sides(pair)
        ratio = top.mean / bottom.mean
        top_scatter = top.error * math.sqrt(top.runs) / bottom.mean
        bottom_scatter = ratio * bottom.error * math.sqrt(bottom.runs) / bottom.mean
        return top_scatter, bottom_scatter

    def _top_up(self, pair: int) -> None:
        low, high = ratio_interval(*self._sides(pair))
        if high - low > 2 * SHARP:
            for index, needed in enumerate(runs_needed(*self._scatters(pair)), pair):
                self.runs[index] = max(self.runs[index], min(needed, self._most[index]))

    def _plan_larger_sizes(self, pair: int) -> None:
        measured, (top, bottom) = self.configs[pair], self._scatters(pair)
        for later in range(pair + 2, len(self.configs), 2):
            config = self.configs[later]
            if config.n > measured.n and same_rule(config.tie_breaker, measured.tie_breaker):
                shrinks = math.sqrt(measured.n / config.n)
                for index, needed in enumerate(runs_needed(top * shrinks, bottom * shrinks), later):
                    self.runs[index] = min(needed, self._most[index])


def _plain_point(crossing: Runs, copying: Runs) -> dict[str, object]:
    ratio = against_first(crossing, copying)
    low, high = ratio.interval()
    watched_low, watched_high = ratio.watched_interval()
    found = {"runs": ratio.runs, "ratio": ratio.mean, "low": low, "high": high}
    return crossing.table_row(found | {"watched_low": watched_low, "watched_high": watched_high})


def _ledger_point(crossing: Runs, copying: Runs) -> dict[str, object]:
    top, bottom = estimate(crossing.runtimes(ledger=True)), estimate(copying.runtimes(ledger=True))
    low, high = ratio_interval(top, bottom)
    row = crossing.table_row({"runs": len(crossing), "ratio": top.over(bottom).mean, "low": low, "high": high})
    return row | {"runs_without": len(copying), "by_ledger": ledger_holds(crossing.config)}


def gain_table(results: Sequence[Runs], ledger: bool = False) -> pd.DataFrame:
    point = _ledger_point if ledger else _plain_point
    return pd.DataFrame(map(point, results[::2], results[1::2]))


def crossover_gain(
    config: Config | None = None,
    sizes: Sequence[int] = SIZES,
    tie_breakers: Sequence[Rule] = RULES,
    runs: int | None = None,
    *,
    ledger: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """A row for each n and tie-breaker: the mean runtime with crossover over that with p_c = 0, and its 95% interval.

    Without `runs`, each point gets enough for about ±0.01. With `ledger`, the luck of the waits is taken out
    wherever the ledger holds, so that far fewer are enough.
    """
    configs, counts = gain_plan(config or Config(), sizes, tie_breakers, runs, ledger)
    kind = SharpeningBatch if ledger and runs is None else Batch
    return kind(configs, counts, workers, executor).table(partial(gain_table, ledger=ledger), progress)
