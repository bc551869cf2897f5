"""Benchmark of the Live page over a slow network: load time, frame rate, bytes per frame and Pause latency.

Chromium connects through a relay, to `lo-viz` and to stock Voila. `--slow` adds a first load at 0.4 Mbit/s.
"""

from __future__ import annotations

import statistics
import sys
import time
from typing import Any

from served import HOSTS, Relay, Visitor, chromium, host

QUERY, ROUND_TRIP, MBIT = "&n=200&speed=100", 0.15, 4
ROUNDS, SECONDS = 3, 6
_COUNT_FRAMES = """seconds => new Promise((done) => {
  const status = document.querySelector(".lo-status"), start = performance.now();
  let shown, frames = 0;
  const look = (now) => {
    frames += status.textContent !== shown;
    shown = status.textContent;
    now - start < 1000 * seconds ? requestAnimationFrame(look) : done(frames);
  };
  requestAnimationFrame(look);
})"""
# Measures the time from the click until both the button and the status line have stopped changing.
_TIME_PAUSE = """() => new Promise((done) => {
  const button = document.querySelector(".lo-play"), status = document.querySelector(".lo-status");
  const start = performance.now(), read = () => button.textContent + status.textContent;
  let shown = read(), changedAt;
  const look = () => {
    if (read() !== shown) [shown, changedAt] = [read(), performance.now()];
    performance.now() - start < 1500 ? requestAnimationFrame(look) : done(changedAt - start);
  };
  button.click();
  look();
})"""


def play(visitor: Any, relay: Relay, round_trip: float, mbit: float) -> tuple[float, float, float]:
    """Return the frames per second, the kB per frame in both directions, and the latency of Pause in ms."""
    relay.round_trip, relay.mbit = round_trip, mbit
    visitor.click("Play")
    visitor.page.wait_for_timeout(1_500)
    before = sum(relay.bytes.values())
    frames = visitor.page.evaluate(_COUNT_FRAMES, SECONDS)
    size = (sum(relay.bytes.values()) - before) / frames / 1_000
    pause, t = visitor.page.evaluate(_TIME_PAUSE), visitor.t
    visitor.click("Step")
    visitor.expect_t(t + 1)  # confirms that the page showed the kernel's current step
    return frames / SECONDS, size, pause


def load(visitor: Any, relay: Relay) -> str:
    before, started = relay.bytes["down"], time.perf_counter()
    visitor.open(relay.url + QUERY)
    seconds = time.perf_counter() - started
    visitor.page.wait_for_timeout(2_000)
    return f"{(relay.bytes['down'] - before) / 1e6:.2f} MB in {seconds:.0f} s"


def main() -> None:
    with chromium() as browser:
        for name in HOSTS:
            with host(name) as (_, url), Relay(url, ROUND_TRIP, MBIT) as relay:
                Visitor(browser).open(url).leave()  # warm up, which compiles the kernel
                visitor = Visitor(browser)
                print(f"{name}: first load {load(visitor, relay)}, second {load(visitor, relay)}")
                rounds = [(play(visitor, relay, 0, 1e6), play(visitor, relay, ROUND_TRIP, MBIT)) for _ in range(ROUNDS)]
                for side, title in enumerate(("no delay", f"{1_000 * ROUND_TRIP:.0f} ms, {MBIT} Mbit/s")):
                    rate, size, pause = (statistics.median(r[side][i] for r in rounds) for i in range(3))
                    print(f"  {title}: {rate:.1f} frames per second, {size:.1f} kB each, Pause {pause:.0f} ms")
                print("  ratio of the frame rates:", *(f"{far[0] / near[0]:.2f}" for near, far in rounds), flush=True)
                visitor.leave()
                if "--slow" in sys.argv:
                    relay.mbit, visitor = 0.4, Visitor(browser)
                    visitor.context.set_default_timeout(300_000)
                    print(f"  0.4 Mbit/s: first load {load(visitor, relay)}", end="; ")
                    rate, _, pause = play(visitor, relay, ROUND_TRIP, 0.4)
                    print(f"{rate:.1f} frames per second, Pause {pause:.0f} ms", flush=True)
                    visitor.leave()


if __name__ == "__main__":
    main()
