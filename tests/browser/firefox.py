"""Plays the tour and a short run in Firefox, for `make browsers` (not in CI). Screenshots go to build/firefox.

Playwright can drive only its own build of Firefox, so this script controls the system's through WebDriver BiDi.
"""

import base64
import json
import shutil
import sys
import tempfile
from itertools import count
from pathlib import Path

from driver import ROOT, Server, lo_viz, wait_for
from websocket import create_connection

# Prevents Firefox from making network requests of its own.
_OFFLINE = 'user_pref("network.dns.disabled", true); user_pref("network.proxy.type", 0);'


class Firefox:
    """A minimal WebDriver BiDi client for one Firefox tab."""

    def __init__(self, address):
        self._socket, self._ids = create_connection(f"{address}/session", 90, suppress_origin=True), count(1)
        self.errors = []
        self.version = self._call("session.new", capabilities={})["capabilities"]["browserVersion"]
        self._tab = self._call("browsingContext.create", type="tab")["context"]
        self._call("session.subscribe", events=["log.entryAdded"])
        self.tab("setViewport", viewport={"width": 1366, "height": 768})

    def _call(self, method, **params):
        self._socket.send(json.dumps({"id": next(self._ids), "method": method, "params": params}))
        while (answer := json.loads(self._socket.recv()))["type"] == "event":
            if answer["params"]["level"] == "error":
                self.errors.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def tab(self, command, **params):
        return self._call(f"browsingContext.{command}", context=self._tab, **params)

    def evaluate(self, code):
        answer = self._call("script.evaluate", expression=code, target={"context": self._tab}, awaitPromise=True)
        return answer.get("result", {}).get("value")

    def text(self, selector):
        return self.evaluate(f"document.querySelector({selector!r})?.textContent") or ""

    def wait_for_text(self, selector, text):
        wait_for(lambda: text in self.text(selector), 120)

    def click(self, name):
        self.evaluate(f"[...document.querySelectorAll('button')].find((e) => e.textContent === {name!r}).click()")

    def screenshot(self, name):
        self.evaluate("new Promise((done) => setTimeout(done, 800))")
        (path := ROOT / "build" / "firefox" / f"{name}.png").parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(base64.b64decode(self.tab("captureScreenshot")["data"]))


def walk_the_tour(firefox):
    """Press Next until the page highlights Explore."""
    firefox.wait_for_text(".lo-status", "Stop 1 ")
    for press in count(1):
        before = firefox.text(".lo-tour")
        firefox.click("Next")
        wait_for(lambda before=before: firefox.text(".lo-tour") != before)
        firefox.screenshot(f"tour{press:02}")
        if firefox.text(".lo-nav .lo-primary") == "Explore":
            break
    assert "Stop 8 " in firefox.text(".lo-status")


def main():
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        sys.exit("Firefox is not on the PATH. On Debian: apt-get install firefox-esr")
    with tempfile.TemporaryDirectory() as profile, lo_viz() as server:
        Path(profile, "user.js").write_text(_OFFLINE, encoding="utf-8")
        flags = ["--headless", "--profile", profile, "--remote-debugging-port", "0", "about:blank"]
        with Server(program, *flags, pattern=r"ws://127\.0\.0\.1:\d+") as process:
            firefox = Firefox(process.url)
            firefox.tab("navigate", url=server.url)
            walk_the_tour(firefox)
            firefox.click("Explore")
            firefox.wait_for_text(".lo-play", "Play")
            firefox.click("Play")
            firefox.wait_for_text(".lo-said", "This win")
            firefox.screenshot("live")
            assert firefox.evaluate("document.querySelector('.lo-live .lo-matrix image').getBBox().width") > 1_000
            assert firefox.errors == [], firefox.errors
            print(f"Firefox {firefox.version} showed the tour and played to a win")


if __name__ == "__main__":
    main()
