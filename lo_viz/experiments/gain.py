"""The paper's result: what crossover saves as n grows, with the diversity rule and without."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from ..model.config import Config, as_list, as_rule_list, max_chi
from ..model.rule_names import same_rule
from ..model.rules import Rule
from .batch import Batch
from .chunk import Runs, run_seed
from .comparison import against_first
from .cost import runs_per_point
from .intervals import FEWEST_IN_A_RATIO, Estimate, estimate, ratio_interval
from .ledger import ledger_holds
from .tables import run_to_table

SIZES = (50, 100, 200, 400, 800, 1_600)
RULES = ("offspring", "diversity")
TARGET_PRECISION = 0.01  # the half-width that a point's interval should reach
_PILOT_SHARE = 20  # with the ledger, the smallest n begins with this fraction of the plain runs


def gain_plan(
    config: Config,
    sizes: Iterable[int] = SIZES,
    tie_breakers: Iterable[Rule] = RULES,
    runs: int | None = None,
    ledger: bool = False,
) -> tuple[list[Config], list[int]]:
    """Pairs of settings, with crossover and without, small n first; and the runs that plain means need of each."""
    configs, counts = [], []
    rules = as_rule_list(tie_breakers)
    for n in sorted(Config(size).n for size in as_list("sizes", sizes)):
        for rule in rules:
            crossing = replace(config, n=n, chi=min(config.chi, max_chi(n)), tie_breaker=rule)
            copying = replace(crossing, p_c=0)
            if ledger:  # the two get unequal numbers of runs, so they cannot be paired and must share no luck
                copying = replace(copying, seed=run_seed(config.seed, 0))
            count = runs_per_point(crossing) if runs is None else runs
            configs += [crossing, copying]
            counts += [count, count]
    return configs, counts


def runs_needed(top_scatter: float, bottom_scatter: float) -> tuple[int, int]:
    """The runs on each side that make a ratio sharp, given what one run of each adds to its standard deviation.

    The total is least when each side gets runs in proportion to its own scatter.
    """
    whole = top_scatter + bottom_scatter
    runs = math.ceil((2 * whole / TARGET_PRECISION) ** 2)
    while True:
        top = max(FEWEST_IN_A_RATIO, math.ceil(runs * top_scatter / whole) if whole else 0)
        bottom = max(FEWEST_IN_A_RATIO, runs - top)
        low, high = ratio_interval(
            Estimate(1, top_scatter / math.sqrt(top), top), Estimate(1, bottom_scatter / math.sqrt(bottom), bottom)
        )
        if high - low <= 2 * TARGET_PRECISION:
            return top, bottom
        runs += 1


class SequentialBatch(Batch):
    """Runs each pair of `gain_plan` until its ratio of ledgers is sharp, and at most as often as planned there.

    Short rows come first, so that a figure against n grows from the left, sharp as it goes.

    A point that stopped as soon as it looked sharp would stop early by chance, with too narrow an interval. So it
    first gets the runs that the scatter at the size before it calls for, and only then more if it needs them.
    """

    def __init__(
        self,
        configs: Sequence[Config],
        most: Sequence[int],
        workers: int | None = None,
        executor: Executor | None = None,
        **options: Any,
    ) -> None:
        self._most = list(most)
        pilots = [max(FEWEST_IN_A_RATIO, count // _PILOT_SHARE) for count in most]
        super().__init__(configs, pilots, workers, executor, **options)

    @property
    def revision(self) -> int:
        """The points of a size are shown once the next size has begun."""
        return max(
            (config.n for config, runs in zip(self.configs, self._collector.counts, strict=True) if runs), default=0
        )

    def _rounds(self) -> Iterator[Sequence[int]]:
        for n in sorted({config.n for config in self.configs}):
            settings = [index for index, config in enumerate(self.configs) if config.n == n]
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
        if high - low > 2 * TARGET_PRECISION:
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
    sizes: Iterable[int] = SIZES,
    tie_breakers: Iterable[Rule] = RULES,
    runs: int | None = None,
    *,
    ledger: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Measure the paper's result: the runtime with crossover over that without, as n grows.

    Parameters
    ----------
    config : Config, optional
        The setting with crossover. Its n and its tie rule are replaced, and p_c = 0 makes the other side.
    sizes : list of int
        The values of n.
    tie_breakers : list of str or callable
        A curve for each.
    runs : int, optional
        The runs on each side of a point. By default, enough for about ±0.01.
    ledger : bool
        Take the luck out of the means wherever the ledger of `run_many` holds. Without `runs`, a point then stops
        as soon as it is sharp, which takes far fewer.
    workers, executor, progress
        Who does the work, and whether a bar shows it, as for `run_many`. The table depends on none of them.

    Returns
    -------
    pandas.DataFrame
        A row for each n and tie rule, with the ``ratio`` of the mean runtimes and its 95% interval, ``low`` to
        ``high``. The share of time that crossover saves is 1 − ``ratio``. Without `ledger`, ``watched_low`` and
        ``watched_high`` hold at all numbers of runs at once. With it, ``runs`` counts the runs with crossover and
        ``runs_without`` the others, and ``by_ledger`` says whether the ledger held.

    Examples
    --------
    >>> from lo_viz import crossover_gain
    >>> table = crossover_gain(sizes=[50], runs=300, ledger=True)
    >>> table.set_index("tie_breaker").ratio.round(2).to_dict()
    {'offspring': 0.93, 'diversity': 0.83}
    """
    configs, counts = gain_plan(config or Config(), sizes, tie_breakers, runs, ledger)
    kind = SequentialBatch if ledger and runs is None else Batch
    return run_to_table(kind(configs, counts, workers, executor), partial(gain_table, ledger=ledger), progress)
