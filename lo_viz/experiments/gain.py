"""The paper's result: what crossover saves as n grows, with the diversity rule and without."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

import pandas as pd

from ..model.config import Config, Rule, max_chi
from .batch import Batch, seconds_per_run
from .chunk import Runs, table_row
from .comparison import against_first

SIZES = (50, 100, 200, 400, 800, 1_600)
RULES = ("offspring", "diversity")
_BITS_PER_POINT = 160_000  # n × runs: a runtime's scatter falls as 1/√n, so all points come out about as sharp
_FEWEST_RUNS = 10


def gain_plan(
    config: Config, sizes: Sequence[int] = SIZES, tie_breakers: Sequence[Rule] = RULES, runs: int | None = None
) -> tuple[list[Config], list[int]]:
    """Pairs of settings, with crossover and without, small n first; and the runs of each."""
    rules = [tie_breakers] if isinstance(tie_breakers, str) or callable(tie_breakers) else tie_breakers
    configs, counts = [], []
    for n in sorted(sizes):
        for rule in rules:
            crossing = replace(config, n=n, chi=min(config.chi, max_chi(max(n, 2))), tie_breaker=rule)
            thrift = min(1, seconds_per_run(Config(n, tie_breaker="diversity")) / seconds_per_run(crossing))
            configs += [crossing, replace(crossing, p_c=0)]
            counts += [max(_FEWEST_RUNS, round(thrift * _BITS_PER_POINT / n)) if runs is None else runs] * 2
    return configs, counts


def gain_table(results: Sequence[Runs]) -> pd.DataFrame:
    rows = []
    for crossing, copying in zip(results[::2], results[1::2], strict=True):
        ratio = against_first(crossing, copying)
        low, high = ratio.interval()
        watched = dict(zip(("watched_low", "watched_high"), ratio.watched_interval(), strict=True))
        rows.append(
            table_row(crossing.config, {"runs": ratio.runs, "ratio": ratio.mean, "low": low, "high": high} | watched)
        )
    return pd.DataFrame(rows)


def crossover_gain(
    config: Config | None = None, sizes: Sequence[int] = SIZES, tie_breakers: Sequence[Rule] = RULES,
    runs: int | None = None, *, workers: int | None = None, executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:  # fmt: skip
    """A row for each n and tie-breaker: the mean runtime with crossover over that with p_c = 0, and its 95% interval.

    Without `runs`, small n get more of them, for intervals of about ±0.01.
    """
    return Batch(*gain_plan(config or Config(), sizes, tie_breakers, runs), workers, executor).table(
        gain_table, progress
    )
