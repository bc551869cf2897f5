"""The Lab's result on one core: with the ledger against plain means, its first points, and its last."""

from __future__ import annotations

import statistics
import time

import pandas as pd

from lo_viz import Config, crossover_gain, run_many
from lo_viz.experiments.gain import SHARP, gain_table
from lo_viz.formats.options import LabOptions
from lo_viz.presenters.lab.bench import Bench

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


def as_on_the_page() -> None:
    job = Bench(LabOptions(view="gain")).job(watched=False)
    job.batch.workers = 1
    started, sharp_at, told = time.perf_counter(), {}, []
    job.start()
    running = True
    while running:
        time.sleep(0.1)
        running, now = job.running, time.perf_counter() - started
        table = gain_table(job.batch.results(), ledger=True)
        for n, points in table.groupby("n"):
            if (points.high - points.low <= 2 * SHARP).all():
                sharp_at.setdefault(n, now)
        if (left := job.batch.seconds_left) is not None:
            told.append(now + left)
    print("sharp after:", ", ".join(f"n = {n:,}: {seconds:.1f} s" for n, seconds in sharp_at.items()))
    print(f"done after {now:.0f} s; the first estimate of that was {told[0]:.0f} s, and the largest {max(told):.0f} s")
    print(table[["n", "tie_breaker", "runs", "runs_without", "ratio", "low", "high"]].round(3).to_string(index=False))


if __name__ == "__main__":
    run_many(Config(), 1)  # compiles
    as_on_the_page()
    against_plain_means()
