"""The widgets in JupyterLab and under Voila as a server extension, both configured as on Binder."""

import os
import re
import shutil

import nbformat
import pytest
from driver import as_on_binder, run_in_jupyterlab, wait_for
from looking import assert_painted, run_at
from playwright.sync_api import expect

from lo_viz import Config
from lo_viz.formats.link import read_link
from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons
from lo_viz.presenters.live.scenes import explore_moment

LESSONS = read_lessons(BUILT_IN_FOLDER)
BINDER = {"BINDER_LAUNCH_HOST": "https://hub.example/", "BINDER_PERSISTENT_REQUEST": "v2/gh/OWNER/NAME/abc123"}


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    home = tmp_path_factory.mktemp("hub")
    cells = ["from lo_viz import Config, Dashboard\nDashboard()", "page = Dashboard(Config(n=30, mu=3))\npage"]
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    twice = ["from lo_viz import Config, Dashboard\n" + cells[1], "page"]
    for name, sources in {"one": cells[:1], "two": cells, "twice": twice}.items():
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)), metadata=metadata)
        nbformat.write(notebook, home / f"{name}.ipynb")
    one_cpu = ["taskset", "-c", str(min(os.sched_getaffinity(0)))] if shutil.which("taskset") else []
    with as_on_binder(home, "--LabApp.expose_app_in_browser=True", prefix=one_cpu, env=BINDER) as server:
        yield server


@pytest.fixture
def visitor(visitors):
    visitor = visitors(height=1_000, permissions=["clipboard-read"])
    visitor.page.route(re.compile("^https:"), lambda route: route.fulfill(body=""))  # stock Voila uses a CDN
    return visitor


def test_the_dashboard_and_a_lesson_as_on_binder(hub, visitor):
    page = visitor.open(f"{hub.url}voila/render/notebooks/dashboard.ipynb?mu=4&t=70&token=SECRET").page
    expect(visitor.notice).to_be_hidden()
    visitor.click("Step")
    assert_painted(visitor, run_at(71, Config(mu=4)))
    visitor.click("Share")
    visitor.click("Copy link")
    expect(page.locator(".lo-copied")).to_contain_text("Copied")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link.startswith("https://hub.example/v2/gh/OWNER/NAME/abc123?urlpath=voila%2Frender%2Fnotebooks")
    assert read_link(link).moment.t == 71
    assert "SECRET" not in link + page.url

    visitor.click("Lessons")
    page.get_by_role("link", name=LESSONS[2].title).click()
    visitor.click("Skip")
    visitor.click("Cross 100 times")
    expect(page.locator(".lo-tally")).to_contain_text(" of 100")
    expect(page.locator("mjx-container").first).to_be_visible()
    lesson = f"voila%2Frender%2Fnotebooks%2F{LESSONS[2].file}%3F"
    new_server = f"https://hub.example/v2/gh/OWNER/NAME/abc123?urlpath={lesson}"
    expect(page.locator(".lo-lost a")).to_have_attribute("href", new_server)
    assert visitor.errors == []

    def kernels():
        return visitor.context.request.get(f"{hub.url}api/kernels?token=SECRET").json()

    wait_for(lambda: len(kernels()) == 1)  # the dashboard's kernel ended with its page
    page.get_by_role("link", name="The dashboard").click()
    visitor.expect_t(explore_moment().t)
    visitor.click("Step")
    visitor.expect_t(explore_moment().t + 1)
    (kernel,) = wait_for(lambda: len(found := kernels()) == 1 and found)

    def polls_leave_the_kernel_idle():
        idle_since = kernels()[0]["last_activity"]
        for _ in range(3):
            with page.expect_response(re.compile("no_track_activity")):
                pass
        return kernels()[0]["last_activity"] == idle_since

    visitor.until(polls_leave_the_kernel_idle)  # polling must not defeat the hub's idle timeout
    visitor.context.request.delete(f"{hub.url}api/kernels/{kernel['id']}", headers={"Authorization": "token SECRET"})
    resume = page.get_by_role("link", name="Resume at this moment")
    expect(resume).to_be_visible()
    assert read_link(resume.get_attribute("href")).moment.t == explore_moment().t + 1


def test_notebook_7_serves_its_pages(hub, visitor):
    for path in ("tree", "notebooks/two.ipynb"):
        assert visitor.context.request.get(f"{hub.url}{path}?token=SECRET").status == 200


def test_in_jupyterlab_a_lessons_link_keeps_its_settings(hub, visitor):
    page = run_in_jupyterlab(hub, visitor, "notebooks/2_population.ipynb")
    expect(page.locator(".lo-embedded .lo-matrix image").first).to_be_attached()
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(99)")
    visitor.context.route(re.compile("^https:"), lambda route: route.fulfill(body=""))
    with page.expect_popup() as popup:
        page.get_by_role("link", name="Watch 64 individuals").click()
    expect(popup.value.get_by_label("Population size μ", exact=True)).to_have_value("64")


def test_two_dashboards_in_one_notebook(hub, visitor):
    page = run_in_jupyterlab(hub, visitor, "two.ipynb")
    expect(page.locator(".lo-matrix")).to_have_count(2)
    first, second = page.locator(".lo-root").all()
    address = page.url
    first.get_by_role("button", name="Next extra free rider").click()
    sim = run_at(0)
    expect(first.locator(".lo-time")).to_have_text(f"t = {sim.run_until('extra_free_rider').t:,}")
    assert_painted(visitor, sim)
    second.get_by_role("button", name="Step", exact=True).click()
    page.keyboard.press(".")
    expect(second.locator(".lo-time")).to_have_text("t = 2")
    assert_painted(visitor, run_at(2, Config(30, 3)), 1)
    second.get_by_role("button", name="Play").click()
    expect(second.locator(".lo-time")).not_to_have_text("t = 2")
    page.keyboard.press("p")
    expect(second.get_by_role("button", name="Play")).to_be_visible()
    page.keyboard.press("b")  # JupyterLab's key for a new cell
    visitor.until(lambda: page.evaluate("jupyterapp.shell.currentWidget.content.widgets.length") >= 3)
    expect(first.locator(".lo-time")).to_have_text(f"t = {sim.t:,}")
    assert (visitor.errors, page.url) == ([], address)


def test_a_restart_during_play_leaves_one_message_and_the_cell_runs_again(hub, visitor):
    page = run_in_jupyterlab(hub, visitor, "one.ipynb")
    visitor.click("Play")
    visitor.until(lambda: visitor.t > 0)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(page.locator(".lo-lost")).to_have_text(re.compile("kernel was restarted.*Run this cell again"))
    expect(page.locator(".lo-lost")).to_be_in_viewport()
    page.locator(".lo-root.jupyter-widgets-disconnected").wait_for()
    icons = "all => all.filter((e) => getComputedStyle(e, '::before').content !== 'none').length"
    assert page.locator(".jupyter-widgets-disconnected").evaluate_all(icons) == 0
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(page.locator(".lo-lost")).to_have_count(0)
    visitor.click("Step")
    visitor.expect_t(1)


def test_two_views_of_one_dashboard_download_a_file_once(hub, visitor):
    page, names = visitor.open(f"{hub.url}voila/render/twice.ipynb?token=SECRET").page, []
    expect(page.locator(".lo-matrix")).to_have_count(2)
    page.on("download", lambda download: names.append(download.suggested_filename))
    visitor.click("Export")
    for button in ("Save SVG", "Save run", "Python lines"):
        visitor.download(button)
    page.wait_for_timeout(1_000)
    assert [name.rpartition(".")[2] for name in names] == ["svg", "json", "py"]
