"""Is it really faster than the first setting, or than the (1+1) EA?"""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor

import pandas as pd

from .. import theory
from ..model.config import Config
from .batch import Batch
from .chunk import Runs, table_row
from .intervals import Estimate, estimate
from .measures import MEASURES, is_unbiased, relative_runtime, yardstick


def speed_verdict(ratio: Estimate) -> str:
    """Rests on the watched interval, so that looking again and again finds nothing that is not there."""
    low, high = ratio.watched_interval()
    return "faster" if high < 1 else "slower" if low > 1 else "cannot tell yet"


def against_first(runs: Runs, first: Runs) -> Estimate:
    """The ratio of the mean runtimes. Run i of each may share its luck, so they are taken in pairs."""
    pairs = min(len(runs), len(first))
    return estimate(runs["evaluations"][:pairs], first["evaluations"][:pairs])


def _versus(runs: Runs, first: Runs) -> dict[str, object]:
    ratio = against_first(runs, first)
    low, high = ratio.watched_interval()
    verdict = "" if runs is first else speed_verdict(ratio).removesuffix(" yet")
    return {"versus_first": ratio.mean, "versus_low": low, "versus_high": high, "versus_verdict": verdict}


def _split(runs: Runs) -> dict[str, object]:
    """`ratio` in two parts: the steps of a consolidated population, and all other evaluations."""
    waiting = estimate(runs["waiting_steps"]).mean / yardstick(runs.config)
    return {"waiting": waiting, "takeovers": relative_runtime(runs).mean - waiting}


def comparison_table(results: Sequence[Runs]) -> pd.DataFrame:
    rows = []
    for runs in results:
        ratio, m = relative_runtime(runs), MEASURES["extra_free_riders"].of(runs)
        m_low, m_high = m.interval()
        row = (
            {"runs": len(runs), "evaluations": estimate(runs["evaluations"]).mean, "ratio": ratio.mean}
            | dict(zip(("low", "high"), ratio.interval(), strict=True))
            | dict(zip(("watched_low", "watched_high"), ratio.watched_interval(), strict=True))
            | {"verdict": speed_verdict(ratio), "m": m.mean, "m_low": m_low, "m_high": m_high}
            | {"predicted_ratio": theory.runtime_factor(m.mean) if is_unbiased(runs.config) else math.nan}
        )
        rows.append(table_row(runs.config, row | _versus(runs, results[0]) | _split(runs)))
    return pd.DataFrame(rows)


def compare(
    configs: Sequence[Config], runs: int = 1_000, *, workers: int | None = None, executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:  # fmt: skip
    """A row per setting: its runtime against the exact (1+1) EA and against the first setting, with verdicts."""
    return Batch(configs, runs, workers, executor).table(comparison_table, progress)
