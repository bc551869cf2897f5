"""Parameter sweeps: one setting is varied, with a curve for each tie-breaker."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import pandas as pd

from ..model.config import Config, as_list, as_rule_list, max_chi, one_of
from ..model.rules import Rule
from .batch import Batch
from .chunk import Runs
from .measures import KINDS, MEASURES
from .tables import run_to_table

# The sums that `sweep_table` reads.
SUMS = (
    *("evaluations", "extra_free_riders", "essential_levels", "consolidation_steps", "levels_reached"),
    *("normal_levels", "leaving_diversity", "with_donor", "varied_share"),
)
DEFAULT_VALUES: dict[str, tuple[float, ...]] = {
    "n": (25, 50, 100, 200, 400),
    "mu": (1, 2, 4, 8, 16, 32),
    "chi": (0.25, 0.5, 1, 1.6, 2, 3, 4),
    "p_c": (0, 0.2, 0.4, 0.6, 0.8, 1),
}


def sweep_configs(
    config: Config, vary: str, values: Iterable[Any] | None, tie_breakers: Iterable[Rule]
) -> list[Config]:
    one_of("vary", vary, tuple(DEFAULT_VALUES))
    values = [] if values is None else as_list("values", values)
    if not values:
        values = [value for value in DEFAULT_VALUES[vary] if vary != "chi" or value <= max_chi(config.n)]
    ties = as_rule_list(tie_breakers) or [config.tie_breaker]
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
    values: Iterable[Any] | None = None,
    tie_breakers: Iterable[Rule] = (),
    runs: int = 200,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Vary one setting, and tabulate the measurements beside the theoretical predictions.

    Parameters
    ----------
    config : Config
        The settings that stay fixed.
    vary : {"n", "mu", "chi", "p_c"}
        The setting to vary.
    values : list of numbers, optional
        Its values. By default, a typical range.
    tie_breakers : list of str or callable
        The tie-breakers to measure. By default, only that of `config`.
    runs : int
        The number of runs for each value and tie-breaker.
    workers, executor, progress
        See `run_many`. They do not affect the result.

    Returns
    -------
    pandas.DataFrame
        A row for each value, tie-breaker and ``measure``, with its ``mean`` and 95% confidence interval, ``low`` to
        ``high``. The measures are "runtime" (evaluations divided by n²), "extra_free_riders" (m),
        "consolidation_time", and three that are taken at the end of a wait: "leaving_diversity", "donor_chance" and
        "varied_columns".

        A prediction is NaN where no formula is known. ``exact`` holds at the given n, and so does the ``bound`` on
        "consolidation_time". The other bounds and ``asymptotic`` are for large n. ``yardstick`` is the runtime of the
        (1+1) EA, for a setting that is not the (1+1) EA itself.

    Examples
    --------
    >>> from lo_viz import Config, sweep
    >>> table = sweep(Config(n=40), "mu", [2, 8], runs=100)
    >>> table[table.measure == "leaving_diversity"][["mu", "mean", "asymptotic"]].round(2).to_numpy().tolist()
    [[2.0, 0.05, 0.05], [8.0, 0.13, 0.15]]
    """
    configs = sweep_configs(config, vary, values, tie_breakers)
    return run_to_table(Batch(configs, runs, workers, executor), sweep_table, progress)
