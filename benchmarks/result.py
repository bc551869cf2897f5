"""The result up to n = 1,600 on one core: with the ledger against plain means."""

from __future__ import annotations

import statistics
import time

import pandas as pd

from lo_viz import Config, crossover_gain, run_many

SEEDS = (1, 2, 3)


def timed_gain(seed: int, ledger: bool) -> tuple[float, pd.DataFrame]:
    started = time.perf_counter()
    table = crossover_gain(Config(seed=seed), ledger=ledger, workers=1)
    return time.perf_counter() - started, table


def against_plain_means() -> None:
    shares = []
    for seed in SEEDS:
        (plain, blurred), (quick, sharp) = timed_gain(seed, ledger=False), timed_gain(seed, ledger=True)
        widest = [(table.high - table.ratio).max() for table in (blurred, sharp)]
        print(f"seed {seed}: plain {plain:.1f} s, ±{widest[0]:.4f}; ledger {quick:.1f} s, ±{widest[1]:.4f}", flush=True)
        shares.append(quick / plain)
    print(f"ledger / plain: {statistics.median(shares):.3f} ({min(shares):.3f} to {max(shares):.3f})")


if __name__ == "__main__":
    run_many(Config(), 1)  # compiles
    against_plain_means()
