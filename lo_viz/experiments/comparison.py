"""Is it really faster than the (1+1) EA?"""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import asdict

import pandas as pd

from .. import theory
from ..model.config import Config
from .batch import Batch
from .chunk import Runs
from .intervals import Estimate, estimate
from .measures import MEASURES, relative_runtime


def speed_verdict(ratio: Estimate) -> str:
    """Rests on the watched interval, so that looking again and again finds nothing that is not there."""
    low, high = ratio.watched_interval()
    return "faster" if high < 1 else "slower" if low > 1 else "cannot tell yet"


def comparison_table(results: Sequence[Runs]) -> pd.DataFrame:
    rows = []
    for runs in results:
        ratio, m = relative_runtime(runs), MEASURES["extra_free_riders"].of(runs)
        m_low, m_high = m.interval()
        rows.append(
            asdict(runs.config)
            | {"runs": len(runs), "evaluations": estimate(runs["evaluations"]).mean, "ratio": ratio.mean}
            | dict(zip(("low", "high"), ratio.interval(), strict=True))
            | dict(zip(("watched_low", "watched_high"), ratio.watched_interval(), strict=True))
            | {"verdict": speed_verdict(ratio), "m": m.mean, "m_low": m_low, "m_high": m_high}
            | {"predicted_ratio": theory.runtime_factor(m.mean) if math.isfinite(m.mean) else math.nan}
        )
    return pd.DataFrame(rows)


def compare(
    configs: Sequence[Config], runs: int = 1_000, *, workers: int | None = None, executor: Executor | None = None,
    progress: bool = False,
) -> pd.DataFrame:  # fmt: skip
    """A row per setting: its runtime relative to the exact (1+1) EA, a verdict, and what m predicts."""
    return Batch(configs, runs, workers, executor).table(comparison_table, progress)
