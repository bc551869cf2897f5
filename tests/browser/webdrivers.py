"""Minimal clients that drive the system's Firefox and WebKit. Playwright can drive only its own builds of them."""

import base64
import json
import os
import shutil
import sys
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from driver import Server, free_port, wait_for
from websocket import create_connection

TIMEOUT = 120  # seconds
# WebKit's driver reports no errors, so the page has to collect them.
_COLLECT_ERRORS = """(() => {
  window.errors = [];
  addEventListener("error", (event) => errors.push(event.message));
  addEventListener("unhandledrejection", (event) => errors.push(String(event.reason)));
  const logError = console.error;
  console.error = (...parts) => { errors.push(parts.join(" ")); logError(...parts); };
})()"""


def _mouse_click(x, y):
    steps = [{"type": "pointerMove", "x": x, "y": y}, {"type": "pointerDown", "button": 0}]
    steps.append({"type": "pointerUp", "button": 0})
    return [{"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}, "actions": steps}]


class Firefox:
    """One Firefox tab, driven through WebDriver BiDi."""

    name = "Firefox"

    def __init__(self, address, downloads):
        self._socket, self._ids = create_connection(f"{address}/session", TIMEOUT, suppress_origin=True), count(1)
        self._errors, self.downloads = [], downloads
        self.version = self._call("session.new", capabilities={})["capabilities"]["browserVersion"]
        self._tab = self._call("browsingContext.create", type="tab")["context"]
        self._call("session.subscribe", events=["log.entryAdded"])

    def _call(self, method, **params):
        self._socket.send(json.dumps({"id": next(self._ids), "method": method, "params": params}))
        while (answer := json.loads(self._socket.recv()))["type"] == "event":
            if answer["params"]["level"] == "error":
                self._errors.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def load(self, url):
        self._call("browsingContext.navigate", context=self._tab, url=url, wait="interactive")

    def resize(self, width, height):
        self._call("browsingContext.setViewport", context=self._tab, viewport={"width": width, "height": height})

    def evaluate(self, expression):
        code = f"JSON.stringify(({expression}) ?? null)"
        answer = self._call("script.evaluate", expression=code, target={"context": self._tab}, awaitPromise=False)
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def click_at(self, x, y):
        self._call("input.performActions", context=self._tab, actions=_mouse_click(x, y))

    def screenshot(self):
        return base64.b64decode(self._call("browsingContext.captureScreenshot", context=self._tab)["data"])

    def errors(self):
        return self._errors


class WebKit:
    """One window of WebKitGTK's MiniBrowser, driven through classic WebDriver."""

    name = "WebKit"

    def __init__(self, address, program, downloads):
        self._address, self._errors, self.downloads = f"{address}/session", [], downloads
        options = {"binary": str(program), "args": ["--automation"]}
        wanted = {"pageLoadStrategy": "none", "webkitgtk:browserOptions": options}
        session = self._call("", capabilities={"alwaysMatch": wanted})
        self._address += f"/{session['sessionId']}"
        self.version = session["capabilities"]["browserVersion"]

    def _call(self, path, **params):
        request = Request(self._address + path, data=json.dumps(params).encode() if params else None)
        with build_opener(ProxyHandler({})).open(request, timeout=TIMEOUT) as response:
            return json.load(response)["value"]

    def load(self, url):
        self._errors = self.errors()
        self.evaluate("window.isOldPage = true")
        self._call("/url", url=url)
        wait_for(lambda: not self.evaluate("window.isOldPage"), TIMEOUT)
        self.evaluate(_COLLECT_ERRORS)

    def resize(self, width, height):
        toolbar = self.evaluate("outerHeight - innerHeight")
        self._call("/window/rect", width=width, height=height + toolbar)

    def evaluate(self, expression):
        return self._call("/execute/sync", script=f"return {expression}", args=[])

    def click_at(self, x, y):
        self._call("/actions", actions=_mouse_click(x, y))

    def screenshot(self):
        return base64.b64decode(self._call("/screenshot"))

    def errors(self):
        return self._errors + self.evaluate("window.errors ?? []")


@contextmanager
def firefox():
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        sys.exit("Firefox is not on the PATH. On Debian: apt-get install firefox-esr")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        preferences = {
            "network.dns.disabled": True,  # these two prevent Firefox from making network requests of its own
            "network.proxy.type": 0,
            "browser.download.folderList": 2,
            "browser.download.dir": profile,
        }
        lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items()]
        Path(profile, "user.js").write_text("".join(lines), encoding="utf-8")
        flags = ["--headless", "--profile", profile, "--remote-debugging-port", "0", "about:blank"]
        with Server(program, *flags, pattern=r"ws://127\.0\.0\.1:\d+") as process:
            yield Firefox(process.url, Path(profile))


@contextmanager
def webkit():
    program = next(Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser"), None)
    if not (program and shutil.which("WebKitWebDriver") and shutil.which("Xvfb")):
        sys.exit("WebKit or Xvfb is not installed. On Debian: apt-get install webkit2gtk-driver xvfb")
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1200x24", "-nolisten", "tcp"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, Server(*screen, pattern=r"(?m)^\d+$") as xvfb:
        port = free_port()
        environment = os.environ | {"DISPLAY": f":{xvfb.url}", "HOME": home}  # downloads are saved in HOME
        with Server("WebKitWebDriver", f"--port={port}", "--host=127.0.0.1", pattern="", env=environment) as driver:
            wait_for(lambda: driver.is_listening)
            yield WebKit(f"http://127.0.0.1:{port}", program, Path(home))
