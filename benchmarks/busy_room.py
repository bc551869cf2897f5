"""Benchmark of the teacher's page while thirty students each move the Lab's μ slider to a large value.

All are the lightweight clients of crowd.py, on `lo-viz --classroom`. Each student has a different seed, so no two jobs
share any runs, and presses Start if the page asks. Rounds in which the students watch their jobs alternate with rounds
in which their tabs are hidden. With --same-seed, students who choose the same μ share their runs instead.
"""

from __future__ import annotations

import asyncio
import os
import statistics
import sys
import tempfile
import time
from typing import Any

import psutil
from crowd import VISITORS, LightClient
from served import Server, kernels, lo_viz
from tornado.httpclient import AsyncHTTPClient

from lo_viz.ui.parts.fields import LABELS, SLIDER_VALUES

ROUNDS, QUIET_SECONDS, BUSY_SECONDS = 3, 6, 15
LARGE_MU = (48, 64, 96, 128)
PAUSING_SECONDS = 7  # the longest that a job goes on after its page's last tick
MOVING_SECONDS = 3  # the students move their sliders within this time


class Student(LightClient):
    """A visitor in the Lab, who notes what its progress line says."""

    def __init__(self) -> None:
        self.was_told_to_wait = False
        self.has_runs = False
        self._ticks = 0

    async def _next_frame(self) -> dict[str, Any]:
        frame = await self._frame()
        self.was_told_to_wait |= "ahead of this one" in frame["say"]
        self.has_runs |= " so far" in frame["say"] and not frame["say"].startswith("0 runs")
        return frame

    async def move_slider(self, mu: int, after: float) -> None:
        await asyncio.sleep(after)
        state = {"value": SLIDER_VALUES["mu"].index(mu)}
        slider = self._widget(f"{LABELS['mu'][0]} slider")
        self._send_to_comm(slider, {"method": "update", "state": state, "buffer_paths": []})
        if (await self._next_frame())["wait"] is None:
            self._click(self._widget("Start"))
            await self._next_frame()

    async def watch_until(self, end: float) -> None:
        while time.monotonic() < end:
            self._ticks += 1
            self._tick(self._ticks)
            wait = (await self._next_frame())["wait"]
            assert wait is not None, "the job ended, so the room was not busy"
            await asyncio.sleep(min(wait / 1_000, end - time.monotonic()))


async def work(student: Student, number: int, moves_slider: bool) -> None:
    end, delay = time.monotonic() + BUSY_SECONDS + 1, MOVING_SECONDS * number / VISITORS
    if moves_slider:
        await student.move_slider(LARGE_MU[number % len(LARGE_MU)], delay)
    else:
        await asyncio.sleep(delay)
    await student.watch_until(end)


async def busy_cores(server: Server, seconds: float) -> float:
    """The number of cores that all kernels together use over this time."""
    processes = kernels(server)
    before = sum(sum(process.cpu_times()[:2]) for process in processes)
    await asyncio.sleep(seconds)
    return (sum(sum(process.cpu_times()[:2]) for process in processes) - before) / seconds


async def short_job(latecomer: LightClient) -> float:
    """The seconds until a small figure is finished, for a visitor who asks for it in the busy room."""
    await asyncio.sleep(BUSY_SECONDS / 3)
    started = time.monotonic()
    await latecomer.watch_lab()
    return time.monotonic() - started


async def measure(server: Server) -> None:
    AsyncHTTPClient.configure(None, max_clients=3)
    teacher = await LightClient().open(server.url, "&n=200&speed=100")
    for process in set(psutil.Process(server.process.pid).children()) - set(kernels(server)):
        process.suspend()  # the background preparation, which would have finished before a class
    latecomer = await LightClient().open(server.url, "&t=0&lab_view=compare&lab_runs=1000&lab_seed=2")
    seeds = [100] * VISITORS if "--same-seed" in sys.argv else range(100, 100 + VISITORS)
    queries = [f"&tab=lab&lab_view=gain&lab_gain_seed={seed}" for seed in seeds]
    students = await asyncio.gather(*(Student().open(server.url, query) for query in queries))
    await asyncio.sleep(PAUSING_SECONDS)

    ratios, pauses = [], []
    for number in range(ROUNDS):
        quiet_rate, _ = await teacher.play(QUIET_SECONDS)
        working = asyncio.gather(*(work(student, i, number == 0) for i, student in enumerate(students)))
        late = asyncio.create_task(short_job(latecomer)) if number == ROUNDS - 1 else None
        busy_rate, pause = await teacher.play(BUSY_SECONDS)
        await working
        ratios.append(busy_rate / quiet_rate)
        pauses.append(pause)
        print(f"{quiet_rate:.1f} frames per second, and {busy_rate:.1f} in the busy room; Pause took {pause:.2f} s")
        if late:
            print(f"a visitor's 2,000 short runs took {await late:.1f} s in the busy room")
        await asyncio.sleep(PAUSING_SECONDS)

    print(f"the teacher keeps {statistics.median(ratios):.2f} of the frames ({min(ratios):.2f} to {max(ratios):.2f})")
    print(f"Pause took at most {max(pauses):.2f} s")
    print(f"with all tabs hidden, the kernels use {await busy_cores(server, 3):.2f} cores")
    told, served = sum(s.was_told_to_wait for s in students), sum(s.has_runs for s in students)
    print(f"of {VISITORS} students, {told} were told that they had to wait, and {served} got runs")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"LO_VIZ_CACHE": os.path.join(folder, "cache"), "LO_VIZ_QUEUE": os.path.join(folder, "queue")}
        with lo_viz("--classroom", "127.0.0.1") as served:
            started = time.monotonic()
            asyncio.run(measure(served))
            print(f"this measurement took {time.monotonic() - started:.0f} s")
