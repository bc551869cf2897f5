"""Helpers that start servers and a browser, and operate the page. The benchmarks use them too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import SkipTest

import psutil
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the lightest first
TIMEOUT = 90_000  # ms; generous enough for a slow machine, and not a speed requirement
RUNS_TIMEOUT = 480_000  # for the first test that needs the Lab's result, which has to compute it
expect.set_options(timeout=TIMEOUT)


@contextmanager
def chromium():
    """Launch the browser named by LO_VIZ_BROWSER, else one on the PATH, else Playwright's. Fails if there is none."""
    found = os.environ.get("LO_VIZ_BROWSER") or next(filter(None, map(shutil.which, CHROMIUMS)), None)
    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=found, args=[offline, "--disable-quic", "--disable-gpu"])
        yield browser
        browser.close()


def wait_for(condition, seconds=TIMEOUT / 1_000, pause=time.sleep):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        pause(0.1)
    return result


class Server:
    """A server process, whose URL is read from its output. Use it as a context manager."""

    def __init__(self, *command, pattern=r"http://127\.0\.0\.1:[1-9]\S*", **options):
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name) / "log"
        with self._log.open("w", encoding="utf-8") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, **options)
        try:
            wait_for(lambda: re.search(pattern, self.output) or self.process.poll() is not None)
            assert self.process.poll() is None, self.output
        except BaseException:
            self.__exit__()
            raise
        self.url = re.search(pattern, self.output)[0]

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    @property
    def is_listening(self):
        return any(found.status == psutil.CONN_LISTEN for found in psutil.Process(self.process.pid).net_connections())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        started = []
        with suppress(psutil.Error):
            started = psutil.Process(self.process.pid).children(recursive=True) if self.process.poll() is None else []
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(20)
        self.process.kill()
        self.process.wait()
        for child in started:
            with suppress(psutil.Error):
                child.kill()
        self._folder.cleanup()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def jupyter_folders(home):
    """Copy the notebooks to `home`, and return an environment that keeps Jupyter's files there."""
    shutil.copytree(ROOT / "notebooks", home / "notebooks")
    return os.environ | {
        name: str(home / name) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    }


def as_on_binder(home, *flags, prefix=(), env=None):
    """Start JupyterLab through binder/start, with stock Voila as an extension. The token is SECRET."""
    if sys.platform == "win32":
        raise SkipTest("binder/start needs a POSIX shell")
    flags = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--ServerApp.base_url=/user/a/",
        "--IdentityProvider.token=SECRET",
        "--LabApp.extension_manager=readonly",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        *flags,
    ]
    command = [*prefix, "bash", str(ROOT / "binder" / "start"), sys.executable, "-m", "jupyterlab", *flags]
    return Server(
        *command, pattern=r"http://127\.0\.0\.1:[1-9]\d*/user/a/", cwd=home, env=jupyter_folders(home) | (env or {})
    )


def run_in_jupyterlab(hub, visitor, notebook):
    """Open a notebook on a server from `as_on_binder` that exposes its app, and run all cells."""
    page = visitor.open(f"{hub.url}lab/tree/{notebook}?token=SECRET&reset", ".jp-CodeCell .cm-content").page
    kernel = "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status === 'idle' && {kernel}.connectionStatus === 'connected'")
    page.wait_for_timeout(3_000)  # JupyterLab drops requests while it is still setting up the kernel
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    return page


def lo_viz(*flags, **options):
    return Server(sys.executable, "-m", "lo_viz", "--no-browser", "--port", "0", *flags, **options)


def kernels(server):
    found = []
    for child in psutil.Process(server.process.pid).children():
        try:
            if "ipykernel_launcher" in child.cmdline():
                found.append(child)
        except psutil.Error:
            continue
    return found


class Visitor:
    """A browser profile with one page, which records every error and request."""

    def __init__(self, browser, width=1366, height=768, **options):
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(TIMEOUT)
        self.page = self.context.new_page()
        self.errors, self.requests = [], []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("request", lambda request: self.requests.append(request.url))

    def open(self, url, ready=".lo-matrix image"):
        self.page.goto(url)
        self.page.locator(ready).first.wait_for()
        return self

    def external_requests(self, server):
        return [url for url in self.requests if not url.removeprefix("blob:").startswith((server.url, "data:"))]

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).filter(visible=True)

    def more(self):
        """Open the More drawer, unless it is already open."""
        if not self.page.locator(".lo-more").is_visible():
            self.click("More")
            self.page.locator(".lo-more").wait_for()
        return self

    def click(self, name):
        self.button(name).first.click()

    def field(self, name):
        return self.page.get_by_label(name, exact=True).filter(visible=True)

    def type(self, name, text):
        self.field(name).first.fill(text)
        self.field(name).first.press("Tab")

    def choose(self, name, option):
        self.field(name).first.select_option(label=option)

    @property
    def _clock(self):
        return self.page.locator(".lo-time").filter(visible=True)

    def expect_t(self, t):
        expect(self._clock).to_have_text(f"t = {t:,}")

    @property
    def t(self):
        return int(re.sub(r"\D", "", self._clock.inner_text()))

    @property
    def notice(self):
        return self.page.locator(".lo-notice")

    def until(self, condition, seconds=TIMEOUT / 1_000):
        return wait_for(condition, seconds, lambda pause: self.page.wait_for_timeout(1_000 * pause))

    def eventually(self, check):
        """Retry `check` until it passes, because a screenshot or a measurement can catch the page while it changes."""
        deadline = time.monotonic() + TIMEOUT / 1_000
        while True:
            try:
                return check()
            except Exception:
                if time.monotonic() > deadline:
                    raise
            self.page.wait_for_timeout(100)

    def settle(self):
        """Wait until the kernel has processed all earlier input, by entering a bad value and awaiting the error."""
        self.type("String length n", "?")
        expect(self.notice).to_contain_text("n must be a number")
        self.click("Dismiss")
        expect(self.notice).to_be_hidden()

    def download(self, button):
        with self.page.expect_download() as download:
            self.click(button)
        return Path(download.value.path()).read_bytes()

    def leave(self):
        if not self.page.is_closed():
            with self.page.expect_event("close"):
                self.page.close(run_before_unload=True)
        self.context.close()
