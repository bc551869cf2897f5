"""Measures the paper's result: the runtime that crossover saves as n grows, for each tie-breaker."""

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
from .intervals import MIN_RATIO_RUNS, Estimate, estimate, ratio_interval
from .ledger import ledger_holds
from .tables import run_to_table

SIZES = (50, 100, 200, 400, 800, 1_600)
RULES = ("offspring", "diversity")
TARGET_PRECISION = 0.01  # the half-width that a point's interval should reach
_PILOT_DIVISOR = 20  # with the ledger, the smallest n starts with the planned runs divided by this
_SMALL_MU = 8


def gain_plan(
    config: Config,
    sizes: Iterable[int] = SIZES,
    tie_breakers: Iterable[Rule] = RULES,
    runs: int | None = None,
    ledger: bool = False,
) -> tuple[list[Config], list[int]]:
    """The settings to run, and the number of runs that a plain mean needs for each.

    The settings come in pairs, with crossover and without, in order of increasing n.
    """
    configs, counts = [], []
    rules = as_rule_list(tie_breakers)
    for n in sorted(Config(size).n for size in as_list("sizes", sizes)):
        for rule in rules:
            with_crossover = replace(config, n=n, chi=min(config.chi, max_chi(n)), tie_breaker=rule)
            mutation_only = replace(with_crossover, p_c=0)
            if ledger:  # the sides get unequal numbers of runs, so they cannot be paired and must be independent
                mutation_only = replace(mutation_only, seed=run_seed(config.seed, 0))
            count = runs_per_point(with_crossover) if runs is None else runs
            configs += [with_crossover, mutation_only]
            counts += [count, count]
    return configs, counts


def runs_needed(numerator_sd: float, denominator_sd: float) -> tuple[int, int]:
    """The number of runs on each side that a ratio needs to reach the target precision.

    The arguments are the contributions of one run of each side to the ratio's standard deviation. The total is smallest
    when each side gets runs in proportion to its contribution.
    """
    total_sd = numerator_sd + denominator_sd
    runs = math.ceil((2 * total_sd / TARGET_PRECISION) ** 2)
    while True:
        numerator = max(MIN_RATIO_RUNS, math.ceil(runs * numerator_sd / total_sd) if total_sd else 0)
        denominator = max(MIN_RATIO_RUNS, runs - numerator)
        low, high = ratio_interval(
            Estimate(1, numerator_sd / math.sqrt(numerator), numerator),
            Estimate(1, denominator_sd / math.sqrt(denominator), denominator),
        )
        if high - low <= 2 * TARGET_PRECISION:
            return numerator, denominator
        runs += 1


class SequentialBatch(Batch):
    """A batch that runs each pair of `gain_plan` until its ratio is precise enough, or the planned runs are used up.

    The smallest n comes first, so a figure against n grows from the left, and each point is final when it appears.

    Stopping as soon as an interval looks narrow would sometimes stop too early by chance, and the interval would then
    be too narrow. So each point first gets the runs that the variance at the previous n calls for, and more only if it
    still needs them.
    """

    def __init__(
        self,
        configs: Sequence[Config],
        max_runs: Sequence[int],
        workers: int | None = None,
        executor: Executor | None = None,
        **options: Any,
    ) -> None:
        self._max_runs = list(max_runs)
        pilots = [max(MIN_RATIO_RUNS, count // _PILOT_DIVISOR) for count in max_runs]
        super().__init__(configs, pilots, workers, executor, **options)

    @property
    def revision(self) -> int:
        """The largest n that has started. A figure shows the points of one n once the next has started."""
        return max(
            (config.n for config, runs in zip(self.configs, self._collector.counts, strict=True) if runs), default=0
        )

    def _expected_runs(self) -> list[int]:
        """A rough forecast from measurements: the first runs suffice for a small μ, and a larger one needs more."""
        expected = []
        for config, first_runs, max_runs in zip(self.configs, self.runs, self._max_runs, strict=True):
            needed = round(first_runs * math.sqrt(max(config.mu / _SMALL_MU, 1)))
            expected.append(min(needed, max_runs) if ledger_holds(config) else max_runs)
        return expected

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
        with_crossover, mutation_only = self.results()[pair : pair + 2]
        return estimate(with_crossover.runtimes(ledger=True)), estimate(mutation_only.runtimes(ledger=True))

    def _standard_deviations(self, pair: int) -> tuple[float, float]:
        numerator, denominator = self._sides(pair)
        ratio = numerator.mean / denominator.mean
        numerator_sd = numerator.error * math.sqrt(numerator.runs) / denominator.mean
        denominator_sd = ratio * denominator.error * math.sqrt(denominator.runs) / denominator.mean
        return numerator_sd, denominator_sd

    def _top_up(self, pair: int) -> None:
        low, high = ratio_interval(*self._sides(pair))
        if high - low > 2 * TARGET_PRECISION:
            for index, needed in enumerate(runs_needed(*self._standard_deviations(pair)), pair):
                self.runs[index] = max(self.runs[index], min(needed, self._max_runs[index]))

    def _plan_larger_sizes(self, pair: int) -> None:
        measured, (numerator, denominator) = self.configs[pair], self._standard_deviations(pair)
        for later in range(pair + 2, len(self.configs), 2):
            config = self.configs[later]
            if config.n > measured.n and same_rule(config.tie_breaker, measured.tie_breaker):
                factor = math.sqrt(measured.n / config.n)
                for index, needed in enumerate(runs_needed(numerator * factor, denominator * factor), later):
                    self.runs[index] = min(needed, self._max_runs[index])


def _plain_point(with_crossover: Runs, mutation_only: Runs) -> dict[str, object]:
    ratio = against_first(with_crossover, mutation_only)
    low, high = ratio.interval()
    watched_low, watched_high = ratio.anytime_interval()
    found = {"runs": ratio.runs, "ratio": ratio.mean, "low": low, "high": high}
    return with_crossover.table_row(found | {"watched_low": watched_low, "watched_high": watched_high})


def _ledger_point(with_crossover: Runs, mutation_only: Runs) -> dict[str, object]:
    numerator, denominator = (
        estimate(with_crossover.runtimes(ledger=True)),
        estimate(mutation_only.runtimes(ledger=True)),
    )
    low, high = ratio_interval(numerator, denominator)
    row = with_crossover.table_row(
        {"runs": len(with_crossover), "ratio": numerator.over(denominator).mean, "low": low, "high": high}
    )
    return row | {"runs_without": len(mutation_only), "by_ledger": ledger_holds(with_crossover.config)}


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
    """Measure the paper's result: the ratio of the runtimes with and without crossover, as n grows.

    Parameters
    ----------
    config : Config, optional
        The setting with crossover. Its n and tie-breaker are replaced, and it is compared with p_c = 0.
    sizes : list of int
        The values of n.
    tie_breakers : list of str or callable
        The tie-breakers to measure.
    runs : int, optional
        The number of runs on each side of a ratio. By default, enough for a precision of about ±0.01.
    ledger : bool
        Whether to reduce the variance with the time ledger (see `run_many`), where it applies. Unless `runs` is
        given, each ratio then gets only the runs that it needs for that precision, which are far fewer.
    workers, executor, progress
        See `run_many`. They do not affect the result.

    Returns
    -------
    pandas.DataFrame
        A row for each n and tie-breaker, with the ``ratio`` of the mean runtimes and its 95% confidence interval,
        ``low`` to ``high``. Crossover saves the share 1 − ``ratio`` of the runtime. Without `ledger`, ``watched_low``
        to ``watched_high`` is an interval that holds for all numbers of runs at once. With it, ``runs`` counts the
        runs with crossover, ``runs_without`` counts the others, and ``by_ledger`` says whether the ledger applied.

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
