"""Measures m, d and the waits by fitness level, and evaluates the paper's runtime integral for the measured m."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor

import numpy as np
import pandas as pd

from .. import theory
from ..model.config import Config
from .batch import Batch
from .chunk import LEVEL_BINS, Runs
from .intervals import estimate
from .tables import run_to_table

# For each column, the two sums whose quotient it is.
_QUOTIENTS = {
    "m": ("extra_by_level", "essential_by_level"),
    "d": ("diversity_by_level", "normal_by_level"),
    "wait": ("waiting_by_level", "waits_by_level"),
}


def _rows(runs: Runs) -> Iterator[dict[str, float]]:
    for part in range(LEVEL_BINS):
        first = math.ceil(part * runs.config.n / LEVEL_BINS)
        end = math.ceil((part + 1) * runs.config.n / LEVEL_BINS)
        if end == first:  # a short string has fewer levels than there are bins
            continue
        row: dict[str, float] = {"runs": len(runs), "first_level": first, "last_level": end - 1}
        for name, (numerator, denominator) in _QUOTIENTS.items():
            found = estimate(runs[numerator][:, part], runs[denominator][:, part])
            low, high = found.interval()
            row |= {name: found.mean, f"{name}_low": low, f"{name}_high": high}
        yield row


def _table(runs: Runs) -> pd.DataFrame:
    table, n = pd.DataFrame(_rows(runs)), runs.config.n
    edges = np.append(table.first_level, n) / n
    place = table.columns.tolist().index("wait")
    table.insert(place, "integral", theory.runtime_integral(runs.config, table.m, edges))
    table.insert(place + 1, "evaluations", estimate(runs["evaluations"]).mean)
    columns = {str(name): column for name, column in table.items()}
    return pd.DataFrame(runs.table_row(columns))


def level_table(results: Sequence[Runs]) -> pd.DataFrame:
    return pd.concat([_table(runs) for runs in results], ignore_index=True)


def by_level(
    config: Config,
    runs: int = 1_000,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Measure the extra free riders, the diversity and the length of a wait, by fitness level.

    Parameters
    ----------
    config : Config
        The setting.
    runs : int
        The number of runs.
    workers, executor, progress
        See `run_many`. They do not affect the result.

    Returns
    -------
    pandas.DataFrame
        A row for each tenth of the fitness levels, ``first_level`` to ``last_level``. ``m`` is the number of extra
        free riders per essential level (a fitness level left by mutation), ``d`` is the diversity at the end of a
        wait, and ``wait`` is a wait's length in steps. Each has a 95% confidence interval, such as ``m_low`` to
        ``m_high``. Two columns describe the whole run: ``integral`` is the runtime that the paper's formula predicts
        from m, and ``evaluations`` is the measured runtime.

    Examples
    --------
    >>> from lo_viz import Config, by_level
    >>> by_level(Config(n=30), runs=20).first_level.tolist()
    [0, 3, 6, 9, 12, 15, 18, 21, 24, 27]
    """
    return run_to_table(Batch([config], runs, workers, executor), level_table, progress)
