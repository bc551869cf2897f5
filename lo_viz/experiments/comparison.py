"""Compares the mean runtimes of several settings with the first setting and with the (1+1) EA."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial

import pandas as pd

from .. import theory
from ..model.config import Config, as_list
from .batch import Batch
from .chunk import Runs
from .intervals import Estimate, estimate
from .ledger import TERMS, ledger_holds
from .measures import MEASURES, baseline_runtime, is_unbiased, relative_runtime
from .tables import run_to_table
from .verdicts import Interval, Verdict, judge

# The sums that `comparison_table` reads.
SUMS = ("evaluations", "essential_levels", "extra_free_riders", "wins", "waiting_steps", *TERMS)


def anytime_interval(ratio: Estimate) -> Interval:
    """The estimate with its confidence sequence, which stays valid however often it is inspected."""
    return Interval(ratio.mean, *ratio.anytime_interval())


def _faster_or_slower(ratio: Estimate, otherwise: str) -> str:
    verdict = judge(anytime_interval(ratio).minus(1))
    return verdict.value if verdict in (Verdict.LESS, Verdict.MORE) else otherwise


def against_first(runs: Runs, first: Runs, ledger: bool = False) -> Estimate:
    """The ratio of the mean runtimes. The runs are paired, because run i of each setting may use the same seed."""
    pairs = min(len(runs), len(first))
    return estimate(runs.runtimes(ledger)[:pairs], first.runtimes(ledger)[:pairs])


def _runtime(runs: Runs, ledger: bool) -> dict[str, object]:
    ratio = relative_runtime(runs, ledger)
    low, high = ratio.interval()
    watched_low, watched_high = ratio.anytime_interval()
    return {
        "runs": len(runs),
        "evaluations": estimate(runs["evaluations"]).mean,
        "ratio": ratio.mean,
        "low": low,
        "high": high,
        "watched_low": watched_low,
        "watched_high": watched_high,
        "verdict": _faster_or_slower(ratio, otherwise="cannot tell yet"),
    }


def _extra_free_riders(runs: Runs) -> dict[str, object]:
    m = MEASURES["extra_free_riders"].of(runs)
    low, high = m.interval()
    predicted = theory.runtime_factor(m.mean) if is_unbiased(runs.config) else math.nan
    return {"m": m.mean, "m_low": low, "m_high": high, "predicted_ratio": predicted}


def _versus(runs: Runs, first: Runs, ledger: bool) -> dict[str, object]:
    ratio = against_first(runs, first, ledger)
    low, high = ratio.anytime_interval()
    verdict = "" if runs is first else _faster_or_slower(ratio, otherwise="cannot tell")
    return {"versus_first": ratio.mean, "versus_low": low, "versus_high": high, "versus_verdict": verdict}


def _runtime_parts(runs: Runs, ledger: bool) -> dict[str, object]:
    """Split `ratio` into the steps spent in waits and all other evaluations."""
    waiting_steps = runs["waiting_steps"]
    if ledger and ledger_holds(runs.config):
        luck = runs["evaluations"] - runs["ledger"]
        waiting_steps = waiting_steps - luck
    waiting = estimate(waiting_steps).mean / baseline_runtime(runs.config)
    return {"waiting": waiting, "takeovers": relative_runtime(runs, ledger).mean - waiting}


def comparison_table(results: Sequence[Runs], ledger: bool = False) -> pd.DataFrame:
    rows = []
    for runs in results:
        found = _runtime(runs, ledger) | _extra_free_riders(runs) | _versus(runs, results[0], ledger)
        row = runs.table_row(found | _runtime_parts(runs, ledger))
        if ledger:
            row |= {name: estimate(runs[name]).mean for name in TERMS}
        rows.append(row)
    return pd.DataFrame(rows)


def compare(
    configs: Iterable[Config],
    runs: int = 1_000,
    *,
    ledger: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Compare the mean runtime of each setting with the (1+1) EA and with the first setting.

    Parameters
    ----------
    configs : list of Config
        The settings.
    runs : int
        The number of runs of each setting.
    ledger : bool
        Whether to reduce the variance with the time ledger (see `run_many`), where it applies. Ratios, intervals and
        verdicts then use it, and the means of its five columns are added. ``evaluations`` stays the plain mean.
    workers, executor, progress
        See `run_many`. They do not affect the result.

    Returns
    -------
    pandas.DataFrame
        A row for each setting. ``ratio`` is its mean runtime divided by the exact one of the (1+1) EA, and equals
        ``waiting`` plus ``takeovers``. ``low`` to ``high`` is its 95% confidence interval. ``watched_low`` to
        ``watched_high`` is a confidence sequence, which holds for all numbers of runs at once. It decides the
        ``verdict``: "faster", "slower" or "cannot tell yet".

        ``versus_first``, ``versus_low``, ``versus_high`` and ``versus_verdict`` compare with the first setting in
        the same way, but say "cannot tell". ``m``, with the interval ``m_low`` to ``m_high``, is the number of extra
        free riders per essential level (a fitness level left by mutation), and ``predicted_ratio`` is 2/(2+m).

    Examples
    --------
    >>> from lo_viz import Config, compare
    >>> compare([Config(), Config(tie_breaker="diversity")], runs=200).versus_verdict.tolist()
    ['', 'faster']
    """
    batch = Batch(as_list("configs", configs), runs, workers, executor)
    return run_to_table(batch, partial(comparison_table, ledger=ledger), progress)
