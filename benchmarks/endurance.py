"""Leak check of memory and widgets over 200 restarts, ten minutes of play, and two minutes in a hidden tab.

With `--idle`, the tab stays hidden for 30 minutes.
"""

from __future__ import annotations

import sys
import time
from typing import Any

from served import Visitor, chromium, kernels, lo_viz, megabytes

_COUNT_WIDGETS = """() => new Promise((done) => {
  const kernel = JSON.parse(document.getElementById("jupyter-config-data").textContent).kernelId;
  const socket = new WebSocket(`ws://${location.host}/api/kernels/${kernel}/channels`);
  const header = { msg_id: "count", msg_type: "comm_info_request", session: "count", username: "", version: "5.3" };
  const request = { channel: "shell", header, parent_header: {}, metadata: {}, content: {} };
  socket.onopen = () => socket.send(JSON.stringify(request));
  socket.onmessage = ({ data }) => {
    if (!String(data).includes("comm_info_reply")) return;
    done(Object.keys(JSON.parse(data).content.comms).length);
    socket.close();
  };
})"""


def report(title: str, visitor: Any, kernel: Any) -> None:
    tools = visitor.context.new_cdp_session(visitor.page)
    tools.send("HeapProfiler.collectGarbage")
    heap, nodes = tools.send("Runtime.getHeapUsage")["usedSize"] / 2**20, tools.send("Memory.getDOMCounters")["nodes"]
    widgets = visitor.page.evaluate(_COUNT_WIDGETS)
    print(
        f"{title:28} kernel {megabytes(kernel):4.0f} MB   {widgets} widgets   page {heap:3.0f} MB, {nodes:,} nodes",
        flush=True,
    )


def play(visitor: Any, minutes: float) -> None:
    end = time.monotonic() + 60 * minutes
    while time.monotonic() < end:
        if visitor.button("Play").count():
            visitor.click("New seed")
            visitor.click("Play")
        visitor.page.wait_for_timeout(2_000)


def main() -> None:
    with chromium() as browser, lo_viz() as server:
        visitor = Visitor(browser).open(server.url + "?speed=30s").more()
        (kernel,) = kernels(server)
        play(visitor, 1)
        report("after a minute of play", visitor, kernel)
        for _ in range(200):
            visitor.click("Next improvement")
            visitor.until(lambda: visitor.t > 0)
            visitor.click("Restart")
            visitor.expect_t(0)
        report("after 200 restarts", visitor, kernel)
        for minutes in (5, 10):
            play(visitor, 5)
            report(f"after {minutes} more minutes", visitor, kernel)
        visitor.click("Restart")
        visitor.page.evaluate("Object.defineProperty(document, 'hidden', { value: true, configurable: true })")
        play(visitor, 0.1)
        busy = sum(kernel.cpu_times()[:2])
        visitor.page.wait_for_timeout(60_000 * (30 if "--idle" in sys.argv else 2))
        report(f"hidden, using {sum(kernel.cpu_times()[:2]) - busy:.1f} s of CPU", visitor, kernel)
        t = visitor.t
        visitor.page.evaluate("delete document.hidden")
        visitor.until(lambda: visitor.t > t)
        print(f"the run continued afterwards; {len(visitor.errors)} errors on the page")
        visitor.leave()


if __name__ == "__main__":
    main()
