"""From d to a win: how often the flip that ends a wait is followed by a crossover that beats the leader."""

from __future__ import annotations

import math
from concurrent.futures import Executor

import pandas as pd

from ..model.config import Config
from .batch import Batch
from .chunk import Runs
from .intervals import wilson_interval
from .tables import run_to_table

COLUMNS = ["d", "chance", "low", "high", "flips"]


def _row(flips: int, wins: int, summed_d: float) -> tuple[float, float, float, float, int]:
    if flips == 0:
        return math.nan, math.nan, math.nan, math.nan, 0
    return summed_d / flips, wins / flips, *wilson_interval(wins, flips), flips


def _totals(runs: Runs) -> list[tuple[int, int, float]]:
    """For each band of d: the flips, the wins that followed, and the sum of d."""
    flips, wins, summed_d = (runs[f"{name}_by_d"].sum(axis=0, dtype=float) for name in ("flips", "wins", "diversity"))
    return [(round(f), round(w), d) for f, w, d in zip(flips, wins, summed_d, strict=True)]


def win_table(runs: Runs) -> pd.DataFrame:
    """A row for each band of d in which a flip came."""
    return pd.DataFrame([_row(*band) for band in _totals(runs) if band[0] > 0], columns=COLUMNS)


def overall(runs: Runs) -> dict[str, float]:
    """The same columns for all flips together."""
    flips, wins, summed_d = zip(*_totals(runs), strict=True)
    return dict(zip(COLUMNS, _row(sum(flips), sum(wins), sum(summed_d)), strict=True))


def win_chance(
    config: Config,
    runs: int = 1_000,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Measure the chance of a win against the diversity d.

    Each lucky flip that ends a wait counts, with the d just before it, unless fewer than 20 bits of tail are left.
    A win follows it if the next improvement is one.

    Parameters
    ----------
    config : Config
        The setting.
    runs : int
        How many runs.
    workers, executor, progress
        Who does the work, and whether a bar shows it, as for `run_many`. The table depends on none of them.

    Returns
    -------
    pandas.DataFrame
        A row for each band of d in which a flip came: the mean ``d``, the ``chance`` that a win follows with its
        95% interval ``low`` to ``high``, and the number of ``flips``.

    Examples
    --------
    >>> from lo_viz import Config, win_chance
    >>> chances = win_chance(Config(), runs=200).chance
    >>> bool(chances[0] < chances[4])
    True
    """
    return run_to_table(Batch([config], runs, workers, executor), lambda results: win_table(results[0]), progress)
