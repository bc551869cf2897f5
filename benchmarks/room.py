"""Benchmark of a classroom on loopback: twenty page loads, thirty simultaneous browsers, and peak memory."""

from __future__ import annotations

import statistics
import time
from typing import Any

from served import Visitor, chromium, kernels, lo_viz, megabytes, wait_for

from lo_viz.presenters.welcome import OPENING

VISITORS, LOADS = 30, 20
DEADLINE = 900  # seconds for all visitors to load


def simultaneous_visitors(browser: Any, server: Any) -> None:
    visitors, started = [Visitor(browser) for _ in range(VISITORS)], time.perf_counter()
    for visitor in visitors:
        visitor.page.evaluate("(url) => setTimeout(() => (location = url))", server.url + "&t=0")
    drawn = []
    for visitor in visitors:
        visitor.page.locator(".lo-matrix image").wait_for(timeout=1_000 * DEADLINE)
        drawn.append(time.perf_counter() - started)
    for visitor in visitors:
        visitor.click("Next extra free rider")
        visitor.page.locator(".lo-said.lo-kind-extra").wait_for()
    memory = [megabytes(kernel) for kernel in kernels(server)]
    total = sum(kernel.memory_full_info().pss for kernel in kernels(server)) / 2**20
    errors = sum(len(visitor.errors) for visitor in visitors)
    print(f"{len(memory)} working pages, the last after {drawn[-1]:.0f} s, with {errors} errors")
    print(
        f"a kernel takes {statistics.median(memory):.0f} MB (at most {max(memory):.0f}); all together {total:,.0f} MB"
    )
    # Close only the tab. Closing the whole profile could drop the request that shuts down the kernel.
    for visitor in visitors:
        with visitor.page.expect_event("close"):
            visitor.page.close(run_before_unload=True)
    started = time.perf_counter()
    wait_for(lambda: not kernels(server))
    print(f"all kernels were gone {time.perf_counter() - started:.1f} s after the last tab closed")
    for visitor in visitors:
        visitor.leave()


def heaviest_view(browser: Any, server: Any) -> None:
    query = "&lab_view=compare&n=2000&mu=128&b_tie_breaker=diversity&whole_run=1&speed=3s&lab_n=20&lab_runs=100000"
    visitor = Visitor(browser, 1_920, 1_080, device_scale_factor=2).open(server.url + query)
    visitor.click("Play")
    visitor.page.locator(".lo-play:not(.lo-running)").wait_for(timeout=1_000 * DEADLINE)
    wait_for(lambda: visitor.page.get_by_text("optimum found").filter(visible=True).count() >= 2, DEADLINE)
    visitor.click("Lab")
    (kernel,), peak = kernels(server), 0.0
    visitor.page.locator(".lo-lab .lo-progress").wait_for()
    for _ in range(5 * DEADLINE):
        peak = max(peak, megabytes(kernel))
        if "Done" in visitor.page.locator(".lo-lab .lo-progress").inner_text():
            break
        time.sleep(0.2)
    print(f"two whole runs at 128 × 2,000 and 200,000 runs in the Lab: {peak:.0f} MB")
    visitor.leave()


def repeated_loads(browser: Any, server: Any) -> None:
    visitor, readable, times = Visitor(browser), [], []
    for _ in range(LOADS):
        started = time.perf_counter()
        visitor.page.goto(server.url, wait_until="commit")
        visitor.page.get_by_text(OPENING).first.wait_for()
        readable.append(time.perf_counter() - started)
        visitor.page.locator(".lo-matrix image").wait_for()
        times.append(time.perf_counter() - started)
    print(f"{LOADS} consecutive loads were drawn in {statistics.median(times):.1f} s (at most {max(times):.1f})")
    print(f"the opening text appeared after {statistics.median(readable):.2f} s (at most {max(readable):.2f})")
    assert not visitor.errors, visitor.errors
    visitor.leave()


def main() -> None:
    with chromium() as browser, lo_viz("--classroom", "127.0.0.1") as server:
        for part in (repeated_loads, simultaneous_visitors, heaviest_view):
            part(browser, server)
            wait_for(lambda: not kernels(server))


if __name__ == "__main__":
    main()
