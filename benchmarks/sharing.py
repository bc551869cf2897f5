"""A new question to the Lab's result: one student, thirty at once, and one who comes when its runs are kept.

The students are the light clients of crowd.py, on `lo-viz --classroom`. The cost is the CPU time of the server and
all kernels, from the click on Lab to the finished figure.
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
QUESTION = "&t=0&lab_view=gain&lab_gain=8:1:0.5:offspring&lab_gain_seed=2"


def cpu_seconds(server: Server) -> float:
    processes = [psutil.Process(server.process.pid), *kernels(server)]
    return sum(sum(process.cpu_times()[:2]) for process in processes)


async def ask(server: Server, url: str, students: int) -> tuple[float, float, int]:
    """The CPU seconds, the seconds on the clock, and the fewest states of the progress that a student saw."""
    clients = await asyncio.gather(*(LightClient().open(url, QUESTION) for _ in range(students)))
    cpu, started = cpu_seconds(server), time.monotonic()
    seen = await asyncio.gather(*map(LightClient.watch_lab, clients))
    return cpu_seconds(server) - cpu, time.monotonic() - started, min(map(len, seen))


async def frames_a_second(players: list[LightClient]) -> float:
    return statistics.mean(rate for rate, _ in await asyncio.gather(*(player.play(4) for player in players)))


async def beside_preparing(server: Server, url: str) -> None:
    """Enough players to fill both cores, while the server's preparing is in turn at work and suspended. It stays so."""
    players = await asyncio.gather(*(LightClient().open(url, "&n=400&speed=100") for _ in range(8)))
    (preparing,) = set(psutil.Process(server.process.pid).children()) - set(kernels(server))
    ratios = []
    for _ in range(ROUNDS):
        preparing.resume()
        beside = await frames_a_second(players)
        preparing.suspend()
        ratios.append(beside / await frames_a_second(players))
    assert preparing.status() == psutil.STATUS_STOPPED  # so it had not finished
    print(f"beside preparing, players get {statistics.median(ratios):.2f} of their frames", sorted(ratios))


async def measure(server: Server, url: str, folder: Path) -> None:
    AsyncHTTPClient.configure(None, max_clients=3)
    await beside_preparing(server, url)
    one_cpu, one_clock, _ = await ask(server, url, 1)
    print(f"one student: {one_cpu:.1f} s of CPU, done after {one_clock:.1f} s", flush=True)
    for _ in range(ROUNDS):
        cpu, clock, _ = await ask(server, url, 1)
        print(f"kept: done after {clock:.2f} s, {clock / one_clock:.3f} of that; CPU {cpu / one_cpu:.3f}", flush=True)
    for path in folder.iterdir():
        path.unlink()
    cpu, clock, states = await ask(server, url, VISITORS)
    print(f"{VISITORS} at once: {cpu / one_cpu:.2f} times the CPU and {clock / one_clock:.2f} times the wait")
    print(f"each saw at least {states} states of the progress")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as kept:
        os.environ["LO_VIZ_CACHE"] = kept
        with lo_viz("--classroom", "127.0.0.1", "--max-visitors", "60") as served:
            asyncio.run(measure(served, served.url, Path(kept)))
