"""Is it really faster than the first setting, or than the (1+1) EA?"""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial

import pandas as pd

from .. import theory
from ..model.config import Config
from .batch import Batch
from .chunk import Runs
from .intervals import Estimate, estimate
from .ledger import TERMS, ledger_holds
from .measures import MEASURES, is_unbiased, relative_runtime, yardstick


def speed_verdict(ratio: Estimate, undecided: str = "cannot tell yet") -> str:
    """Rests on the watched interval, so that looking again and again finds nothing that is not there."""
    low, high = ratio.watched_interval()
    if high < 1:
        return "faster"
    if low > 1:
        return "slower"
    return undecided


def against_first(runs: Runs, first: Runs, ledger: bool = False) -> Estimate:
    """The ratio of the mean runtimes. Run i of each may share its luck, so they are taken in pairs."""
    pairs = min(len(runs), len(first))
    return estimate(runs.runtimes(ledger)[:pairs], first.runtimes(ledger)[:pairs])


def _runtime(runs: Runs, ledger: bool) -> dict[str, object]:
    ratio = relative_runtime(runs, ledger)
    low, high = ratio.interval()
    watched_low, watched_high = ratio.watched_interval()
    return {
        "runs": len(runs),
        "evaluations": estimate(runs["evaluations"]).mean,
        "ratio": ratio.mean,
        "low": low,
        "high": high,
        "watched_low": watched_low,
        "watched_high": watched_high,
        "verdict": speed_verdict(ratio),
    }


def _extra_free_riders(runs: Runs) -> dict[str, object]:
    m = MEASURES["extra_free_riders"].of(runs)
    low, high = m.interval()
    predicted = theory.runtime_factor(m.mean) if is_unbiased(runs.config) else math.nan
    return {"m": m.mean, "m_low": low, "m_high": high, "predicted_ratio": predicted}


def _versus(runs: Runs, first: Runs, ledger: bool) -> dict[str, object]:
    ratio = against_first(runs, first, ledger)
    low, high = ratio.watched_interval()
    verdict = "" if runs is first else speed_verdict(ratio, undecided="cannot tell")
    return {"versus_first": ratio.mean, "versus_low": low, "versus_high": high, "versus_verdict": verdict}


def _split(runs: Runs, ledger: bool) -> dict[str, object]:
    """`ratio` in two parts: the steps of a consolidated population, and all other evaluations."""
    waiting_steps = runs["waiting_steps"]
    if ledger and ledger_holds(runs.config):
        luck = runs["evaluations"] - runs["ledger"]
        waiting_steps = waiting_steps - luck
    waiting = estimate(waiting_steps).mean / yardstick(runs.config)
    return {"waiting": waiting, "takeovers": relative_runtime(runs, ledger).mean - waiting}


def comparison_table(results: Sequence[Runs], ledger: bool = False) -> pd.DataFrame:
    rows = []
    for runs in results:
        found = _runtime(runs, ledger) | _extra_free_riders(runs) | _versus(runs, results[0], ledger)
        row = runs.table_row(found | _split(runs, ledger))
        if ledger:
            row |= {name: estimate(runs[name]).mean for name in TERMS}
        rows.append(row)
    return pd.DataFrame(rows)


def compare(
    configs: Sequence[Config],
    runs: int = 1_000,
    *,
    ledger: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """A row per setting: its runtime against the exact (1+1) EA and against the first setting, with verdicts.

    With `ledger`, the luck of the waits is taken out wherever the ledger holds, and its mean terms are added.
    """
    return Batch(configs, runs, workers, executor).table(partial(comparison_table, ledger=ledger), progress)
