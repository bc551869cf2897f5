"""Benchmark of the run cache: the Lab's result for one student, for a student who finds it cached, and for thirty.

The students are the lightweight clients of crowd.py, on `lo-viz --classroom`. The cost is the CPU time of the server
and all kernels, from the click on Lab to the finished figure.
"""

from __future__ import annotations

import asyncio
import os
import statistics
import tempfile
import time
from pathlib import Path

import psutil
from crowd import VISITORS, LightClient
from served import Server, kernels, lo_viz
from tornado.httpclient import AsyncHTTPClient

ROUNDS = 5
QUERY = "&t=0&lab_view=gain&lab_gain=8:1:0.5:offspring&lab_gain_seed=2"


def cpu_seconds(server: Server) -> float:
    processes = [psutil.Process(server.process.pid), *kernels(server)]
    return sum(sum(process.cpu_times()[:2]) for process in processes)


async def open_lab(server: Server, url: str, students: int) -> tuple[float, float, int]:
    """Open the Lab for each student.

    Return the CPU seconds, the wall-clock seconds, and the smallest number of progress updates that any student saw.
    """
    clients = await asyncio.gather(*(LightClient().open(url, QUERY) for _ in range(students)))
    cpu, started = cpu_seconds(server), time.monotonic()
    seen = await asyncio.gather(*map(LightClient.watch_lab, clients))
    return cpu_seconds(server) - cpu, time.monotonic() - started, min(map(len, seen))


async def frame_rate(players: list[LightClient]) -> float:
    return statistics.mean(rate for rate, _ in await asyncio.gather(*(player.play(4) for player in players)))


async def measure_preparation_cost(server: Server, url: str) -> None:
    """Compare the frame rates with the background preparation running and suspended, and leave it suspended.

    There are enough players to keep both cores busy.
    """
    players = await asyncio.gather(*(LightClient().open(url, "&n=400&speed=100") for _ in range(8)))
    (preparing,) = set(psutil.Process(server.process.pid).children()) - set(kernels(server))
    ratios = []
    for _ in range(ROUNDS):
        preparing.resume()
        rate_while_preparing = await frame_rate(players)
        preparing.suspend()
        ratios.append(rate_while_preparing / await frame_rate(players))
    assert preparing.status() == psutil.STATUS_STOPPED  # so it had not finished
    print(f"during preparation, the frame rate is {statistics.median(ratios):.2f} of normal", sorted(ratios))


async def measure(server: Server, url: str, folder: Path) -> None:
    AsyncHTTPClient.configure(None, max_clients=3)
    await measure_preparation_cost(server, url)
    one_cpu, one_clock, _ = await open_lab(server, url, 1)
    print(f"one student: {one_cpu:.1f} s of CPU, done after {one_clock:.1f} s", flush=True)
    for _ in range(ROUNDS):
        cpu, clock, _ = await open_lab(server, url, 1)
        print(f"cached: done after {clock:.2f} s, {clock / one_clock:.3f} of that; CPU {cpu / one_cpu:.3f}", flush=True)
    for path in folder.iterdir():
        path.unlink()
    cpu, clock, updates = await open_lab(server, url, VISITORS)
    print(f"{VISITORS} at once: {cpu / one_cpu:.2f} times the CPU and {clock / one_clock:.2f} times the wait")
    print(f"each saw at least {updates} progress updates")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["LO_VIZ_CACHE"] = cache
        with lo_viz("--classroom", "127.0.0.1", "--max-visitors", "60") as served:
            asyncio.run(measure(served, served.url, Path(cache)))
