"""The dashboard and the lessons on a real JupyterHub, on loopback."""

import re
import sys
from pathlib import Path

import pytest
from driver import ROOT, Server, free_port, jupyter_folders
from playwright.sync_api import expect

from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="JupyterHub does not support Windows")


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    home, tools, port = tmp_path_factory.mktemp("hub"), Path(sys.executable).parent, free_port()
    environment = jupyter_folders(home)
    environment["PATH"] = f"{tools}:{environment['PATH']}"
    settings = {
        "JupyterHub.bind_url": f"http://127.0.0.1:{port}/school/",
        "JupyterHub.hub_bind_url": f"http://127.0.0.1:{free_port()}",
        "JupyterHub.authenticator_class": "dummy",
        "JupyterHub.spawner_class": "simple",
        "ConfigurableHTTPProxy.api_url": f"http://127.0.0.1:{free_port()}",
        "Authenticator.allow_all": True,
        "SimpleLocalProcessSpawner.home_dir_template": f"{home}/{{username}}",
        "Spawner.notebook_dir": str(home),
        "Spawner.args": ["--allow-root"],
        "Spawner.http_timeout": 120,
        "Spawner.env_keep": ["PATH", "PYTHONPATH", "LO_VIZ_CACHE"],
        "Spawner.environment": {"JUPYTER_CONFIG_PATH": str(ROOT / "binder")},
    }
    (home / "jupyterhub_config.py").write_text(
        "".join(f"c.{name} = {value!r}\n" for name, value in settings.items()), encoding="utf-8"
    )
    with Server(
        sys.executable, "-m", "jupyterhub", pattern=r"(?<=now running at )http\S+", cwd=home, env=environment
    ) as server:
        yield server


def log_in(visitor, url, name):
    visitor.page.route(re.compile("^https:"), lambda route: route.fulfill(body=""))  # stock Voila uses a CDN
    visitor.page.goto(url)
    visitor.page.fill("#username_input", name)
    visitor.page.fill("#password_input", "any")
    visitor.page.click("#login_submit")
    visitor.page.locator(".lo-matrix image").wait_for()
    return visitor


def test_a_copied_link_opens_for_another_user_and_no_connection_alert_appears(hub, visitors):
    address = f"{hub.url}hub/user-redirect/voila/render/notebooks/dashboard.ipynb"
    first = log_in(visitors(permissions=["clipboard-read"]), f"{address}?t=70&theme=dark", "first")
    page = first.page
    first.click("Step")
    first.expect_t(71)
    for _ in range(3):
        with page.expect_response(re.compile("no_track_activity")) as poll:
            pass
        assert poll.value.ok
    expect(page.locator(".lo-lost")).to_be_hidden()
    first.click("Share")
    first.click("Copy link")
    expect(page.locator(".lo-copied")).to_contain_text("Copied")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link.startswith(f"{address}?")
    second = log_in(visitors(), link, "second")
    second.expect_t(71)
    assert "/user/second/" in second.page.url

    first.click("Lessons")
    page.get_by_role("link", name=read_lessons(BUILT_IN_FOLDER)[1].title).click()
    first.click("Skip")
    expect(page.locator(".lo-lesson-tabs span a")).to_have_text(["← Lesson 1", "Lesson 3 →"])
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    page.get_by_role("link", name="Watch 64 individuals").click()
    expect(first.field("Population size μ")).to_have_value("64", timeout=90_000)
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
