"""A server for a room, on loopback: seats, tokens, lost connections and a clean end."""

import json
import os
import resource
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import pytest
from driver import Server, kernels, lo_viz, wait_for
from looking import assert_painted, linked, run_at
from playwright.sync_api import expect

from lo_viz.experiments.cores import CLASSROOM
from lo_viz.presenters.live.scenes import explore_moment

ASK_TO_RUN_CODE = """([kernel, code]) => new Promise((done) => {
  const socket = new WebSocket(`ws://${location.host}/api/kernels/${kernel}/channels`);
  const send = (type, content) => socket.send(JSON.stringify({ channel: "shell", parent_header: {}, metadata: {},
    header: { msg_id: type, msg_type: type, session: "test", username: "", version: "5.3" }, content }));
  socket.onopen = () => { send("execute_request", { code, silent: false }); send("kernel_info_request", {}); };
  socket.onmessage = ({ data }) => String(data).includes("kernel_info_reply") && done(socket.close());
})"""


def test_by_default_only_this_machine_is_served(server, visitors):
    listening = [c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"]
    assert listening == ["127.0.0.1"]
    assert visitors().context.request.get(server.url, headers={"Host": "elsewhere.example"}).status == 403


def test_a_classroom_needs_its_token_and_gives_no_code_files_or_other_runs(visitors, tmp_path):
    (tmp_path / "grades.csv").write_text("PRIVATE")
    with lo_viz("--classroom", "127.0.0.1", cwd=tmp_path) as room:
        base, token = room.url.split("?token=")
        stranger = visitors()
        for address in (base, base + "?token=wrong", base + "1_leading_ones.ipynb"):
            assert stranger.page.goto(address).status == 403
        first, second = (visitors().open(room.url + "&t=0") for _ in range(2))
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
        assert stranger.context.request.get(f"{base}api/kernels/{own}").status == 403
        first.page.evaluate(ASK_TO_RUN_CODE, [own, f"open({str(tmp_path / 'ran')!r}, 'w')"])
        assert not (tmp_path / "ran").exists()


def test_a_socket_on_the_older_protocol_gets_its_pictures_and_stalls_nobody(visit):
    visitor = visit()
    visitor.page.evaluate("""() => new Promise((opened) => {
      const { kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
      const socket = new WebSocket(`ws://${location.host}/api/kernels/${kernelId}/channels`);
      socket.onmessage = ({ data }) => (window.gotBinary ||= data instanceof Blob);
      socket.onopen = opened;
    })""")

    def steps_and_both_hear():
        t = visitor.t
        visitor.click("Step")
        visitor.expect_t(t + 1)
        return visitor.page.evaluate("window.gotBinary")

    visitor.until(steps_and_both_hear)


def test_a_full_room_is_polite_and_a_closed_tab_frees_its_seat(visitors):
    with lo_viz("--max-visitors", "1") as room:
        seated, waiting = visitors().open(room.url + "?t=0"), visitors()
        assert waiting.page.goto(room.url).status == 503
        expect(waiting.page.get_by_role("heading")).to_have_text("Sorry, the room is full")
        seated.click("Step")
        seated.expect_t(1)
        (kernel,) = kernels(room)
        seated.page.close(run_before_unload=True)
        wait_for(lambda: not kernel.is_running(), 55, lambda pause: waiting.page.wait_for_timeout(1_000 * pause))
        waiting.page.locator(".lo-matrix image").wait_for()


def test_a_vanished_browser_loses_its_seat_and_an_idle_one_does_not(visitors):
    limits = {"Room": {"absent_seconds": 2, "arrival_seconds": 60}}
    code = f"from lo_viz.server.app import serve; serve(0, False, None, 5, {limits})"
    with Server(sys.executable, "-c", code) as room:
        idle = visitors().open(room.url + "?t=0")
        (kept,) = kernels(room)
        assert "kernelId" in visitors().context.request.get(room.url).text()  # a page that never connects
        assert len(kernels(room)) == 2
        idle.until(lambda: kernels(room) == [kept], 150)
        idle.click("Step")
        idle.expect_t(1)


def test_after_the_kernel_or_the_server_dies_the_page_offers_the_same_moment(visitors):
    with lo_viz() as room:
        visitor = visitors().open(room.url + "?t=500")
        visitor.click("Step")
        visitor.expect_t(501)
        kernels(room)[0].kill()
        visitor.page.get_by_role("link", name="Resume at this moment").click()
        visitor.page.wait_for_load_state()
        visitor.click("Step")
        assert_painted(visitor, run_at(502))

        children = psutil.Process(room.process.pid).children(recursive=True)
        room.process.send_signal(signal.SIGINT)
        assert room.process.wait(30) == 0
        assert psutil.wait_procs(children, 10)[1] == []
        assert "Traceback" not in room.output
        expect(visitor.page.get_by_role("alert")).to_contain_text("connection to the simulator is lost")


def test_a_busy_port_gets_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [sys.executable, "-m", "lo_viz", "--no-browser", "--port", str(port)]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr) == (2, f"lo-viz: port {port} is in use; choose another with --port\n")


def test_the_default_port_gives_way():
    command = (sys.executable, "-m", "lo_viz", "--no-browser")
    with Server(*command) as first, Server(*command) as second:
        assert urlsplit(second.url).port > urlsplit(first.url).port


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_outside_the_checkout_serves_read_only(source, installed, visitors, tmp_path):
    folder = installed(source)
    # File modes do not bind root, but nobody can make a cache folder where a file has its name.
    for package in [folder / "lo_viz", *(path.parent for path in folder.glob("lo_viz/*/**/__init__.py"))]:
        (package / "__pycache__").touch()
    environment = os.environ | {"PYTHONPATH": str(folder), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    with Server(str(folder / "bin" / "lo-viz"), "--no-browser", "--port", "0", cwd=tmp_path, env=environment) as room:
        visitor = visitors()
        visitor.page.goto(room.url + "?t=0", wait_until="commit")
        expect(visitor.page.get_by_role("status")).to_contain_text("very first start")
        visitor.click("Step")
        assert_painted(visitor, run_at(1))
        assert kernels(room)[0].cwd() == str(folder / "lo_viz" / "notebooks")
        visitor.open(room.url + "1_leading_ones.ipynb", ".lo-unanswered")


def fetch(url):
    try:
        with urlopen(url, timeout=120) as answer:
            return answer.read().decode()
    except OSError as error:
        with error:
            return error.read().decode()


def test_kernels_that_die_while_starting_keep_no_seat_and_no_door(visitors):
    with lo_viz("--max-visitors", "5") as room, ThreadPoolExecutor(5) as pool:
        wait_for(lambda: "Preparing" not in fetch(room.url + "2_population.ipynb"), 120)
        kernels(room)[0].kill()
        wait_for(lambda: not kernels(room))
        pages = [pool.submit(fetch, room.url) for _ in range(4)]
        while not all(page.done() for page in pages):
            for kernel in kernels(room):
                kernel.kill()
        assert all("did not start" in page.result() for page in pages)
        visitors().open(room.url)


def test_a_server_that_lags_behind_its_kernel_still_sends_the_page(visitors):
    lagging = """if True:
        import asyncio
        from voila.execute import VoilaExecutor
        from lo_viz.server.app import serve

        async def read_late(self, *args, read=VoilaExecutor._async_poll_output_msg):
            await asyncio.sleep(15)
            await read(self, *args)

        VoilaExecutor._async_poll_output_msg = read_late
        serve(0, False, None, 5)
    """
    with Server(sys.executable, "-c", lagging) as room:
        visitors().open(room.url + "?t=500").expect_t(500)


def test_a_long_tmpdir_few_open_files_and_a_base_url(visitors, tmp_path):
    (folder := tmp_path / ("long" * 12)).mkdir()
    options = {
        "env": os.environ | {"TMPDIR": str(folder)},
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 300)),
    }
    with lo_viz("--classroom", "127.0.0.1", "--base-url", "teaching/ga", **options) as room:
        assert "Only 10 pages fit" in room.output
        assert psutil.Process(room.process.pid).rlimit(resource.RLIMIT_NOFILE) == (300, 300)
        base = room.url.partition("?")[0]
        assert base.endswith("/teaching/ga/")
        visitor = visitors().open(room.url + "&tab=lab&lab_view=compare&lab_n=600", ".lo-progress")
        assert all(url.startswith((base, "blob:", "data:")) for url in visitor.requests)
        assert kernels(room)[0].environ()[CLASSROOM]
        visitor.page.goto(base.removesuffix("/"))
        visitor.click("Explore")
        visitor.expect_t(explore_moment().t)
        visitor.click("Step")
        visitor.expect_t(explore_moment().t + 1)
        expect(visitor.page.locator(".lo-lost")).to_be_hidden()


def test_a_page_that_is_hidden_away_as_on_ios_frees_its_seat(visitors):
    with lo_viz() as room:
        visitor = visitors().open(room.url)
        visitor.page.evaluate("dispatchEvent(new Event('pagehide'))")
        visitor.until(lambda: not kernels(room), 55)  # less than the grace of a vanished browser
