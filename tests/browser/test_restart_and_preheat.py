"""How a page gets and gives up its kernel: after a restart of the server, on closing, and with preheating."""

import os
import signal
import sys
from urllib.parse import urlsplit

import pytest
from driver import Server, free_port, jupyter_folders, kernels, lo_viz, wait_for
from playwright.sync_api import expect
from serving import serve_folder
from teachers import write_lesson


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to a single process")
def test_a_page_resumes_after_its_classroom_has_restarted(visitors, tmp_path):
    environment = os.environ | {"XDG_STATE_HOME": str(tmp_path)}
    with lo_viz("--classroom", "127.0.0.1", env=environment) as server:
        visitor = visitors().open(server.url + "&t=500")
        visitor.click("Step")
        visitor.expect_t(501)
        server.process.send_signal(signal.SIGINT)
        server.process.wait(30)
    with lo_viz("--classroom", "127.0.0.1", "--port", str(urlsplit(server.url).port), env=environment) as restarted:
        assert restarted.url == server.url
        with visitor.page.expect_navigation() as navigation:
            visitor.page.get_by_role("link", name="Resume at this moment").click()
        assert navigation.value.status == 200
        visitor.click("Step")
        visitor.expect_t(502)
        assert restarted.output.endswith("Press Ctrl-C to stop it.\n")


def test_closing_a_lesson_without_widgets_frees_its_kernel(visitors, tmp_path):
    write_lesson(tmp_path / "a.ipynb", "# A", "print('the', 'output')")
    with serve_folder(tmp_path) as server:
        visitor, bystander = visitors(), visitors()
        with visitor.page.expect_websocket():  # from then on, Voila reports that the page closes
            visitor.open(server.url + "a.ipynb", "text=the output")
        visitor.page.close(run_before_unload=True)
        bystander.until(lambda: not kernels(server), 55)  # shorter than the reconnect timeout


def test_preheated_kernels_serve_the_dashboard_at_the_link_and_a_live_lesson(visitors, tmp_path):
    environment, folder = jupyter_folders(tmp_path), tmp_path / "served"
    folder.mkdir()
    (tmp_path / "notebooks" / "dashboard.ipynb").rename(folder / "dashboard.ipynb")
    write_lesson(folder / "a.ipynb", "# A", "from lo_viz import Config, Dashboard\nDashboard(Config(n=12))")
    flags = ["--preheat_kernel=True", "--no-browser", "--Voila.ip=127.0.0.1", f"--port={free_port()}"]
    with Server(sys.executable, "-m", "voila", *flags, cwd=folder, env=environment) as server:
        wait_for(lambda: server.output.count("is filled") == 2)
        visitor = visitors().open(server.url + "voila/render/dashboard.ipynb?t=500")
        visitor.expect_t(500)
        expect(visitor.page.locator(".lo-whole-page")).to_be_visible()
        visitor.open(server.url + "voila/render/a.ipynb")
        visitor.click("Step")
        visitor.expect_t(1)
        assert server.output.count("Using pre-heated kernel") == 2
