"""m and d along the run, and the runtime that the paper's integral makes of m."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np
import pandas as pd

from .. import theory
from ..model.config import Config
from .batch import Batch
from .chunk import LEVEL_BINS, Runs
from .intervals import estimate


def level_table(results: Sequence[Runs]) -> pd.DataFrame:
    tables = []
    for runs in results:
        n, rows = runs.config.n, []
        for part in range(LEVEL_BINS):
            first, end = (math.ceil(edge * n / LEVEL_BINS) for edge in (part, part + 1))
            row: dict[str, float] = {"runs": len(runs), "first_level": first, "last_level": end - 1}
            for name, top, bottom in (
                ("m", "extra", "essential"),
                ("d", "diversity", "normal"),
                ("wait", "waiting", "waits"),
            ):
                found = estimate(runs[f"{top}_by_level"][:, part], runs[f"{bottom}_by_level"][:, part])
                row |= dict(zip((name, f"{name}_low", f"{name}_high"), (found.mean, *found.interval()), strict=True))
            rows += [row] * (end > first)
        table = pd.DataFrame(rows)
        integral = theory.runtime_integral(runs.config, table.m, np.append(table.first_level, n) / n)
        table.insert(table.columns.tolist().index("wait"), "integral", integral)
        table.insert(table.columns.tolist().index("wait"), "evaluations", estimate(runs["evaluations"]).mean)
        tables.append(pd.DataFrame(runs.table_row({str(name): column for name, column in table.items()})))
    return pd.concat(tables, ignore_index=True)


def by_level(
    config: Config,
    runs: int = 1_000,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """A row per tenth of the levels, with m, d and the wait. `integral` and `evaluations` are for the whole run."""
    return Batch([config], runs, workers, executor).table(level_table, progress)
