"""Benchmark of a kernel's peak memory while it exports the largest run and the largest race that the page allows.

The arguments may select "run" or "race".
"""

from __future__ import annotations

import sys
import threading

import psutil
from served import Visitor, chromium, host, kernels, megabytes

LARGEST = "n=2000&mu=128&t=600000"
QUERIES = {"run": LARGEST, "race": f"{LARGEST}&b_tie_breaker=diversity"}
KINDS = ("SVG", "PNG", "HTML", "GIF")
_SAMPLING_SECONDS = 0.005
_EXPORT_MILLISECONDS = 600_000


def peak_during_export(visitor: Visitor, kernel: psutil.Process, kind: str) -> float:
    """Save a file of this kind, and return the kernel's largest resident memory meanwhile."""
    samples, finished = [megabytes(kernel)], threading.Event()

    def sample() -> None:
        while not finished.wait(_SAMPLING_SECONDS):
            samples.append(megabytes(kernel))

    threading.Thread(target=sample, daemon=True).start()
    with visitor.page.expect_download(timeout=_EXPORT_MILLISECONDS):
        visitor.click(f"Save {kind}")
    finished.set()
    return max(samples)


def main() -> None:
    for name in sys.argv[1:] or QUERIES:
        with chromium() as browser, host("stock Voila") as (server, url):
            visitor = Visitor(browser).open(f"{url}&{QUERIES[name]}")
            visitor.expect_t(600_000)
            visitor.click("Export")
            (kernel,) = kernels(server)
            print(f"A {name}: {megabytes(kernel):.0f} MB before the first export", flush=True)
            for kind in KINDS:
                print(f"    {kind}: {peak_during_export(visitor, kernel, kind):.0f} MB", flush=True)
            visitor.leave()


if __name__ == "__main__":
    main()
