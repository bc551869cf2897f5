"""Checks the statements in docs/classroom.md about iframes and sockets."""

import re
import sys

from driver import Server
from playwright.sync_api import expect

from lo_viz import Config, Simulation, export
from lo_viz.server.limits import SOCKETS_PER_VISITOR


def test_another_site_can_frame_a_recording_but_not_the_live_page(server, visitors, tmp_path):
    export(Simulation(Config(n=20, mu=4)), tmp_path / "run.html", end=3, progress=False)
    command = [sys.executable, "-u", "-m", "http.server", "0", "--bind", "127.0.0.1", "--directory", str(tmp_path)]
    options = {"pattern": r"http://127\.0\.0\.1:\d+/"}
    with Server(*command, **options) as course, Server(*command, **options) as files:
        (tmp_path / "index.html").write_text(
            f'<iframe id="live" src="{server.url}"></iframe><iframe id="recording" src="{files.url}run.html"></iframe>',
            encoding="utf-8",
        )
        visitor = visitors()
        visitor.page.goto(course.url)
        expect(visitor.page.frame_locator("#recording").locator("body")).to_contain_text("t = ")
        visitor.until(lambda: any("frame-ancestors" in error for error in visitor.errors))
        assert visitor.page.frame_locator("#live").locator(".lo-server-screen, .lo-root").count() == 0


def test_a_page_uses_as_many_sockets_as_the_visitor_limit_assumes(visitors):
    code = """if True:
        from lo_viz.server.app import VisitorKernelManager, serve

        async def count(self):
            print("sockets:", sum(not socket.closed for socket in self.context._sockets), flush=True)

        VisitorKernelManager.stop_abandoned_kernels = count
        serve(0, False, None, 5)
    """
    with Server(sys.executable, "-c", code) as server:
        visitor = visitors().open(server.url + "?t=0")
        visitor.until(lambda: re.findall(r"sockets: (\d+)", server.output)[-2:] == [str(SOCKETS_PER_VISITOR)] * 2)
