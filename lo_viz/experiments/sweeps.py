"""One setting varied, with a curve for each tie-breaker."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import pandas as pd

from ..model.config import Config, Rule, listed_rules, max_chi, one_of
from .batch import Batch
from .chunk import Runs
from .measures import KINDS, MEASURES

DEFAULT_VALUES: dict[str, tuple[float, ...]] = {
    "n": (25, 50, 100, 200, 400),
    "mu": (1, 2, 4, 8, 16, 32),
    "chi": (0.25, 0.5, 1, 1.6, 2, 3, 4),
    "p_c": (0, 0.2, 0.4, 0.6, 0.8, 1),
}


def sweep_configs(
    config: Config, vary: str, values: Sequence[Any] | None, tie_breakers: Sequence[Rule]
) -> list[Config]:
    one_of("vary", vary, tuple(DEFAULT_VALUES))
    if values is None or len(values) == 0:
        values = [value for value in DEFAULT_VALUES[vary] if vary != "chi" or value <= max_chi(config.n)]
    ties = listed_rules(tie_breakers) or [config.tie_breaker]
    configs = [replace(config, tie_breaker=tie, **{vary: value}) for tie in ties for value in values]
    return list(dict.fromkeys(configs))  # without repeats


def sweep_table(results: Sequence[Runs]) -> pd.DataFrame:
    rows = []
    for runs in results:
        for name, measure in MEASURES.items():
            found = measure.of(runs)
            low, high = found.interval()
            row = {"measure": name, "runs": len(runs), "mean": found.mean, "low": low, "high": high}
            predicted = dict.fromkeys(KINDS, math.nan) | {p.kind: p.value for p in measure.predictions(runs.config)}
            rows.append(runs.table_row(row | predicted))
    return pd.DataFrame(rows)


def sweep(
    config: Config,
    vary: str,
    values: Sequence[Any] | None = None,
    tie_breakers: Sequence[Rule] = (),
    runs: int = 200,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """A row for each value, tie-breaker and measure: the mean, its 95% interval, and theory by kind."""
    configs = sweep_configs(config, vary, values, tie_breakers)
    return Batch(configs, runs, workers, executor).table(sweep_table, progress)
