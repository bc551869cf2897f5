"""Benchmark of batches on one and two cores, the Lab's first figures, futures, files, and stopping a job."""

from __future__ import annotations

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from lo_viz import Config, Lab, Simulation, export, level_futures, run_many
from lo_viz.experiments.claims import CLAIMS
from lo_viz.experiments.cores import CLASSROOM
from lo_viz.formats.population import parse_population

ROUNDS = 7
_SCRATCH = tempfile.TemporaryDirectory()


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def use_empty_cache() -> None:
    os.environ["LO_VIZ_CACHE"] = tempfile.mkdtemp(dir=_SCRATCH.name)


def draw_comparison() -> None:
    use_empty_cache()
    page = Lab(Config(), Config(tie_breaker="diversity"), runs=200)
    page.table()
    page.close()


def wait_for_first_point(**options: object) -> None:
    """Open the Lab with an empty cache, and wait until its figure shows the first measured point."""
    use_empty_cache()
    page = Lab(**options)
    page.tick()
    while not any(
        mark.name.startswith("dots") and np.isfinite(mark.y).any() for mark in page.page.report.charts[0].marks
    ):
        time.sleep(0.05)
        page.refresh()
    page.close()


def export_html() -> None:
    with tempfile.TemporaryDirectory() as folder:
        export(Simulation(), Path(folder, "run.html"), progress=False)


def parse_invalid_file(content: bytes) -> None:
    with suppress(ValueError):
        parse_population(content)


def ctrl_c() -> float:
    """The seconds from Ctrl-C until `lo-viz run` exits."""
    command = [sys.executable, "-m", "lo_viz", "run", "--n", "20000", "--runs", "4"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(5)
        process.send_signal(signal.SIGINT)
        return seconds(process.wait)


def main() -> None:
    draw_comparison()
    for config, runs in ((Config(), 4_000), (Config(n=1_000), 60)):
        ratios = sorted(
            seconds(partial(run_many, config, runs, workers=1)) / seconds(partial(run_many, config, runs, workers=2))
            for _ in range(ROUNDS)
        )
        speed_up = f"{statistics.median(ratios):.2f}× ({ratios[0]:.2f} to {ratios[-1]:.2f})"
        print(f"n = {config.n}: the speed-up from two cores is {speed_up}")
    os.environ[CLASSROOM] = "1"  # so that a job uses one thread
    sim = Simulation()
    sim.seek(3_000)
    sim.run_until("consolidation")
    for name, action in {
        "200 runs of two settings, drawn, one core": draw_comparison,
        "A whole default run as HTML": export_html,
        "Rejecting 600,000 short rows": partial(parse_invalid_file, b"01\n" * 600_000),
        "Rejecting a list of 300,000 rows": partial(parse_invalid_file, b"[" + b"[0,1]," * 300_000 + b"]"),
        "300 futures": partial(level_futures, sim),
    }.items():
        print(f"{name}: {statistics.median(seconds(action) for _ in range(ROUNDS)):.2f} s")
    slowest = max(seconds(partial(wait_for_first_point, claim=number)) for number in range(1, len(CLAIMS) + 1))
    print(f"The first point of the slowest claim, one core: {slowest:.2f} s")
    if sys.platform != "win32":  # Windows cannot send this signal to one process
        print(f"Ctrl-C in the middle of long runs: {ctrl_c():.2f} s")


if __name__ == "__main__":
    main()
