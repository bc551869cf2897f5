"""Benchmark of variance reduction: the paper's result up to n = 1,600, with the time ledger and with plain means."""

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


def compare_with_plain_means() -> None:
    ratios = []
    for seed in SEEDS:
        (plain, plain_table), (reduced, ledger_table) = timed_gain(seed, ledger=False), timed_gain(seed, ledger=True)
        widest = [(table.high - table.ratio).max() for table in (plain_table, ledger_table)]
        print(
            f"seed {seed}: plain {plain:.1f} s, ±{widest[0]:.4f}; ledger {reduced:.1f} s, ±{widest[1]:.4f}", flush=True
        )
        ratios.append(reduced / plain)
    print(f"ledger / plain: {statistics.median(ratios):.3f} ({min(ratios):.3f} to {max(ratios):.3f})")


if __name__ == "__main__":
    run_many(Config(), 1)  # warm up, which compiles the kernel
    compare_with_plain_means()
