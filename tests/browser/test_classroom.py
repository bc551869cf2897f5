"""A classroom server on loopback: the visitor limit, tokens, lost connections, shutdown and installation."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent import futures
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import psutil
import pytest
from driver import ROOT, Server, kernels, lo_viz, wait_for
from looking import assert_painted, linked, run_at
from playwright.sync_api import expect
from teachers import write_lesson

from lo_viz.experiments.cores import CLASSROOM
from lo_viz.presenters.live.scenes import explore_moment
from lo_viz.server.app import DEFAULT_PORT

SEND_EXECUTE_REQUEST = """([base, kernel, code]) => new Promise((done) => {
  const socket = new WebSocket(`${base.replace("http", "ws")}api/kernels/${kernel}/channels`);
  const send = (type, content) => socket.send(JSON.stringify({ channel: "shell", parent_header: {}, metadata: {},
    header: { msg_id: type, msg_type: type, session: "test", username: "", version: "5.3" }, content }));
  socket.onopen = () => { send("execute_request", { code, silent: false }); send("kernel_info_request", {}); };
  socket.onmessage = ({ data }) => String(data).includes("kernel_info_reply") && done(socket.close());
})"""


def fetch(url, **headers):
    """Request a URL without a browser, and return the status and the body."""
    try:
        answer = urlopen(Request(url, headers=headers), timeout=300)
    except HTTPError as error:
        answer = error
    with answer:
        return answer.status, answer.read().decode()


def test_by_default_only_this_machine_is_served(server):
    listening = [c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"]
    assert listening == ["127.0.0.1"]
    assert fetch(server.url, Host="elsewhere.example")[0] == 403


@pytest.fixture(scope="module")
def classroom(tmp_path_factory):
    """A classroom server with a base URL, a long TMPDIR and a low limit on open files."""
    resource = pytest.importorskip("resource", reason="Windows has no such limit")
    folder = tmp_path_factory.mktemp("long" * 12)
    (folder / "grades.csv").write_text("PRIVATE", encoding="utf-8")
    options = {
        "cwd": folder,
        "env": os.environ | {"TMPDIR": str(folder)},
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 300)),
    }
    with lo_viz("--classroom", "127.0.0.1", "--base-url", "teaching/ga", **options) as server:
        yield server


def test_a_classroom_needs_its_token_and_gives_no_code_files_or_other_runs(classroom, visitors, tmp_path):
    base, token = classroom.url.split("?token=")
    for address in (base, base + "?token=wrong", base + "1_leading_ones.ipynb"):
        assert fetch(address)[0] == 403
    first, second = (visitors().open(classroom.url + "&t=0") for _ in range(2))
    first.click("Step")
    first.expect_t(1)
    second.expect_t(0)
    linked(first, lambda link: link.moment.t == 1)
    assert token not in first.page.url
    first.page.reload()
    first.expect_t(1)

    for path in (
        "grades.csv",
        "voila/files/grades.csv",
        "voila/files/dashboard.ipynb",
        "voila/api/contents/",
        "voila/tree",
        "api/kernels",
        "api/sessions",
        "voila/render/..%2FREADME.md",
    ):
        assert first.context.request.get(base + path).status == 404, path
    own = json.loads(first.page.locator("#jupyter-config-data").text_content())["kernelId"]
    assert fetch(f"{base}api/kernels/{own}")[0] == 403
    first.page.evaluate(SEND_EXECUTE_REQUEST, [base, own, f"open({str(tmp_path / 'ran')!r}, 'w')"])
    assert not (tmp_path / "ran").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux reports the limits of another process")
def test_a_long_tmpdir_few_open_files_and_a_base_url(classroom, visitors):
    assert "visitor limit is 10 " in classroom.output
    assert psutil.Process(classroom.process.pid).rlimit(psutil.RLIMIT_NOFILE) == (300, 300)
    base = classroom.url.partition("?")[0]
    assert base.endswith("/teaching/ga/")
    visitor = visitors().open(classroom.url + "&tab=lab&lab_view=compare&lab_n=20", ".lo-progress")
    assert all(url.startswith((base, "blob:", "data:")) for url in visitor.requests)
    assert kernels(classroom)[-1].environ()[CLASSROOM]
    visitor.page.goto(base.removesuffix("/"))
    visitor.click("Explore")
    visitor.expect_t(explore_moment().t)
    visitor.click("Step")
    visitor.expect_t(explore_moment().t + 1)
    expect(visitor.page.locator(".lo-lost")).to_be_hidden()


def test_a_socket_on_the_legacy_protocol_receives_images_without_stalling_the_server(visit):
    visitor = visit()
    visitor.page.evaluate("""() => new Promise((opened) => {
      const { kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
      const socket = new WebSocket(`ws://${location.host}/api/kernels/${kernelId}/channels`);
      socket.onmessage = ({ data }) => (window.gotBinary ||= data instanceof Blob);
      socket.onopen = opened;
    })""")

    def step_reaches_both_sockets():
        t = visitor.t
        visitor.click("Step")
        visitor.expect_t(t + 1)
        return visitor.page.evaluate("window.gotBinary")

    visitor.until(step_reaches_both_sockets)


def test_a_visitor_waiting_at_a_full_server_gets_in_when_a_tab_is_closed_or_hidden(visitors):
    with lo_viz("--max-visitors", "1") as server:
        first, waiting = visitors().open(server.url + "?t=0"), visitors()
        assert waiting.page.goto(server.url).status == 503
        expect(waiting.page.get_by_role("heading")).to_have_text("Sorry, the server is full")
        first.click("Step")
        first.expect_t(1)
        (kernel,) = kernels(server)
        first.page.close(run_before_unload=True)
        wait_for(lambda: not kernel.is_running(), 55, lambda pause: waiting.page.wait_for_timeout(1_000 * pause))
        waiting.page.locator(".lo-matrix image").wait_for()
        waiting.page.evaluate("dispatchEvent(new Event('pagehide'))")  # the only event that iOS fires
        waiting.until(lambda: not kernels(server), 55)  # shorter than the reconnect timeout


def test_a_disconnected_browser_loses_its_kernel_and_an_idle_one_does_not(visitors):
    code = """if True:
        from lo_viz.server.app import VisitorKernelManager, serve

        def shorten_timeout_for_later_pages(self, kernel, notify=VisitorKernelManager.notify_connect):
            self.first_connect_seconds = 3
            notify(self, kernel)

        VisitorKernelManager.notify_connect = shorten_timeout_for_later_pages
        serve(0, False, None, 5, {"VisitorKernelManager": {"reconnect_seconds": 1}})
    """
    with Server(sys.executable, "-c", code) as server:
        idle = visitors().open(server.url + "?t=0")
        (idle_kernel,) = kernels(server)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(fetch, server.url)  # a page that never connects
            idle.until(lambda: len(kernels(server)) == 2)
        idle.until(lambda: kernels(server) == [idle_kernel])
        idle.click("Step")
        idle.expect_t(1)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to a single process")
def test_after_the_kernel_or_the_server_dies_the_page_offers_the_same_moment(visitors):
    with lo_viz() as server:
        visitor = visitors().open(server.url + "?t=500")
        visitor.click("Step")
        visitor.expect_t(501)
        kernels(server)[0].kill()
        visitor.page.get_by_role("link", name="Resume at this moment").click()
        visitor.page.wait_for_load_state()
        visitor.click("Step")
        assert_painted(visitor, run_at(502))

        children = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0
        assert psutil.wait_procs(children, 90)[1] == []
        assert "Traceback" not in server.output
        expect(visitor.page.get_by_role("alert")).to_contain_text("connection to the simulator was lost")


def test_a_busy_port_gives_a_one_line_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [sys.executable, "-m", "lo_viz", "--no-browser", "--port", str(port)]
        result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=60)
    assert (result.returncode, result.stderr) == (2, f"lo-viz: port {port} is in use; choose another with --port\n")


def test_a_busy_default_port_is_skipped():
    with ExitStack() as taken:
        with suppress(OSError):  # it is busy already
            taken.enter_context(socket.create_server(("127.0.0.1", DEFAULT_PORT)))
        with Server(sys.executable, "-m", "lo_viz", "--no-browser") as server:
            assert urlsplit(server.url).port > DEFAULT_PORT


def files_in(folder):
    paths = {path.relative_to(folder) for path in folder.rglob("*.*")}
    return {path for path in paths if not any(part.startswith((".", "__pycache__")) for part in path.parts)}


@pytest.mark.skipif(sys.platform == "win32", reason="it checks the paths of a POSIX installation")
def test_an_install_from_git_has_all_files_and_enables_the_server_extension(installed):
    folder = installed("git")
    notebooks = {"notebooks" / path for path in files_in(ROOT / "notebooks")}
    assert files_in(folder / "lo_viz") == files_in(ROOT / "lo_viz") | notebooks
    assert subprocess.check_output([folder / "bin" / "lo-viz", "--help"], env=os.environ | {"PYTHONPATH": str(folder)})
    assert "lo_viz.server.extension" in (folder / "etc/jupyter/jupyter_server_config.d/lo_viz.json").read_text(
        encoding="utf-8"
    )


@pytest.mark.skipif(sys.platform == "win32", reason="it checks the paths of a POSIX installation")
def test_an_install_outside_the_checkout_serves_read_only(installed, visitors, tmp_path):
    folder = installed("wheel")
    # File modes do not restrict root, so block each cache folder with a file of the same name.
    for package in [folder / "lo_viz", *(path.parent for path in folder.glob("lo_viz/*/**/__init__.py"))]:
        (package / "__pycache__").touch()
    environment = os.environ | {"PYTHONPATH": str(folder), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    with Server(str(folder / "bin" / "lo-viz"), "--no-browser", "--port", "0", cwd=tmp_path, env=environment) as server:
        visitor = visitors()
        visitor.page.goto(server.url + "?t=0", wait_until="commit")
        expect(visitor.page.get_by_role("status")).to_contain_text("very first start")
        visitor.click("Step")
        assert_painted(visitor, run_at(1))
        assert kernels(server)[0].cwd() == str(folder / "lo_viz" / "notebooks")
        visitor.open(server.url + "1_leading_ones.ipynb", ".lo-unanswered")


def test_kernels_that_die_while_starting_free_their_visitor_and_start_slots(tmp_path):
    waits = "import os, time\nwhile not os.path.exists('gate'): time.sleep(0.1)\nprint('the', 'output')"
    write_lesson(tmp_path / "dashboard.ipynb", "", waits)
    with lo_viz("--max-visitors", "4", "--notebooks", str(tmp_path)) as server, ThreadPoolExecutor(4) as pool:
        pages = [pool.submit(fetch, server.url) for _ in range(4)]
        while futures.wait(pages, 0.1).not_done:
            for kernel in kernels(server):
                with suppress(psutil.NoSuchProcess):
                    kernel.kill()
        assert all("did not start" in page.result()[1] for page in pages)
        (tmp_path / "gate").touch()
        assert "the output" in fetch(server.url)[1]


def test_a_server_that_lags_behind_its_kernel_still_sends_the_page(tmp_path):
    write_lesson(tmp_path / "dashboard.ipynb", "", "print('the', 'output')")
    lagging = """if True:
        import asyncio, pathlib
        from voila.execute import VoilaExecutor
        from lo_viz.server.app import serve

        async def read_late(self, *args, read=VoilaExecutor._async_poll_output_msg):
            await asyncio.sleep(6)  # Voila's default timeout is 4 s
            await read(self, *args)

        VoilaExecutor._async_poll_output_msg = read_late
        serve(0, False, None, 5, folder=pathlib.Path())
    """
    with Server(sys.executable, "-c", lagging, cwd=tmp_path) as server:
        assert "the output" in fetch(server.url)[1]
