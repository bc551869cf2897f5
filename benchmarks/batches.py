"""Batches on one core and on two, the Lab's first drawing, futures, and how soon a job stops."""

from __future__ import annotations

import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

from lo_viz import Config, Lab, Simulation, level_futures, run_many
from lo_viz.presenters.lab import bench as lab

ROUNDS = 7


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def first_drawing() -> None:
    page = Lab(Config(), Config(tie_breaker="diversity"), runs=200)
    page.table()
    page.close()


def ctrl_c() -> float:
    command = [sys.executable, "-m", "lo_viz", "run", "--n", "20000", "--runs", "4"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(5)
        process.send_signal(signal.SIGINT)
        return seconds(process.wait)


def main() -> None:
    first_drawing()
    for config, runs in ((Config(), 4_000), (Config(n=1_000), 60)):
        ratios = sorted(
            seconds(partial(run_many, config, runs, workers=1)) / seconds(partial(run_many, config, runs, workers=2))
            for _ in range(ROUNDS)
        )
        print(
            f"n = {config.n}: two cores are {statistics.median(ratios):.2f}× one ({ratios[0]:.2f} to {ratios[-1]:.2f})"
        )
    lab.Batch = partial(lab.Batch, workers=1)
    sim = Simulation()
    sim.seek(3_000)
    sim.run_until("consolidation")
    for name, action in {
        "200 runs of two settings, drawn, one core": first_drawing,
        "300 futures": partial(level_futures, sim),
    }.items():
        print(f"{name}: {statistics.median(seconds(action) for _ in range(ROUNDS)):.2f} s")
    print(f"Ctrl-C in the middle of long runs: {ctrl_c():.2f} s")


if __name__ == "__main__":
    main()
