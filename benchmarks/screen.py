"""The Live page beside the bare page in Chromium, taking turns: the first picture, paints a second, and Pause."""

from __future__ import annotations

import socket
import statistics
import sys
import time
from pathlib import Path
from typing import Any

from served import Server, Visitor, chromium, lo_viz

HERE = Path(__file__).parent
ROUNDS, SECONDS = 5, 6
# A fixed speed at which every frame has new steps, and no run ends while it is measured.
SIZES = {"8x100": "n=100&mu=8&speed=1000", "128x2000": "n=2000&mu=128&speed=30s"}
_COUNT_PAINTS = """seconds => new Promise((done) => {
  const image = document.querySelector(".bqplot image");
  let loaded = false, paints = 0;
  image.addEventListener("load", () => (loaded = true));
  const start = performance.now();
  const frame = (now) => {
    paints += loaded;
    loaded = false;
    now - start < 1000 * seconds ? requestAnimationFrame(frame) : done((1000 * paints) / (now - start));
  };
  requestAnimationFrame(frame);
})"""
_TIME_PAUSE = """() => new Promise((done) => {
  const button = document.querySelector(".lo-play"), start = performance.now();
  new MutationObserver(() => done(performance.now() - start)).observe(button, { childList: true });
  button.click();
})"""


def measure(browser: Any, url: str) -> dict[str, float]:
    visitor = Visitor(browser)
    started = time.perf_counter()
    visitor.open(url, ".bqplot image[transform]")
    figures = {"first picture, s": time.perf_counter() - started}
    visitor.page.wait_for_timeout(1_500)
    visitor.click("Play")
    figures["paints a second"] = visitor.page.evaluate(_COUNT_PAINTS, SECONDS)
    if visitor.button("Pause").count():
        figures["Pause, ms"] = visitor.page.evaluate(_TIME_PAUSE)
    visitor.leave()
    time.sleep(2)
    return figures


def plain_voila(notebook: Path) -> Server:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    flags = ["--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}"]
    return Server(sys.executable, "-m", "voila", str(notebook), *flags)


def report(title: str, ours: list[dict[str, float]], bare: list[dict[str, float]]) -> None:
    for name in bare[0]:
        medians = [statistics.median(figures[name] for figures in side) for side in (ours, bare)]
        ratios = sorted(a[name] / b[name] for a, b in zip(ours, bare, strict=True))
        spread = f"{statistics.median(ratios):.2f}× ({ratios[0]:.2f} to {ratios[-1]:.2f})"
        print(f"{title:22} {name:17} Live {medians[0]:5.1f}   bare {medians[1]:5.1f}   {spread}")
    print(f"{title:22} Pause takes {statistics.median(figures['Pause, ms'] for figures in ours):.0f} ms")


def main() -> None:
    dashboard = HERE.parent / "notebooks" / "dashboard.ipynb"
    with (
        chromium() as browser,
        lo_viz() as own,
        plain_voila(dashboard) as plain,
        plain_voila(HERE / "bare.ipynb") as bare,
    ):
        for server in (own, plain, bare):  # warms the caches
            measure(browser, server.url)
        for size, query in SIZES.items():
            urls = f"{own.url}?{query}", f"{plain.url}?{query}", f"{bare.url}?{size}"
            rounds = [[measure(browser, url) for url in urls] for _ in range(ROUNDS)]
            for side, title in enumerate(("lo-viz", "plain Voila")):
                report(f"{size}, {title}", [r[side] for r in rounds], [r[2] for r in rounds])


if __name__ == "__main__":
    main()
