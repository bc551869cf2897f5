"""Benchmark of rewinding: the slowest of 200 seeks, and the memory that a whole run's history needs."""

from __future__ import annotations

import random
import time
import tracemalloc

from lo_viz import Config, Simulation

CASES = {
    "n = 200, mu = 8": Config(n=200),
    "n = 2,000, mu = 8": Config(n=2_000),
    "n = 2,000, mu = 128": Config(n=2_000, mu=128),
    "the same, greedy tie-breaking": Config(n=2_000, mu=128, tie_breaker="greedy"),
    "the same, vanilla, chi = 0.07": Config(n=2_000, mu=128, chi=0.07),
}


def main() -> None:
    Simulation().step()
    for name, config in CASES.items():
        tracemalloc.start()
        sim = Simulation(config)
        sim.run_until("optimum")
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        started = time.perf_counter()
        Simulation(config).run_until("optimum")
        replay, steps, slowest = time.perf_counter() - started, sim.t, 0.0
        for t in random.Random(1).sample(range(steps), 200):
            started = time.perf_counter()
            sim.seek(t)
            slowest = max(slowest, time.perf_counter() - started)
        seek = f"slowest seek {1_000 * slowest:5.1f} ms = {slowest / replay:6.1%} of a replay"
        print(f"{name:29} {steps:>11,} steps   {seek}   peak {peak:4.1f} MB")


if __name__ == "__main__":
    main()
