"""The loading screen. Each test holds the server in one stage of starting, so nothing depends on timing."""

import sys
from textwrap import dedent

import pytest
from driver import Server, kernels
from playwright.sync_api import expect

from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons
from lo_viz.presenters.welcome import OPENING, TITLE

LESSONS = read_lessons(BUILT_IN_FOLDER)
# Each of these patches makes pages wait until the file `gate` exists.
HELD_BY_THE_COMPILER = """
    app._WARM_UP = f"import os, time\\nwhile not os.path.exists({gate!r}): time.sleep(0.1)\\n{app._WARM_UP}"
"""
HELD_IN_THE_QUEUE = """
    app._WARM_UP = "pass"
    kernel_manager.usable_cores = lambda: -1

    async def release_a_slot(self):
        if os.path.exists(gate):
            for slots in self._start_slots.values():
                slots.release()

    kernel_manager.VisitorKernelManager.stop_abandoned_kernels = release_a_slot
"""
HELD_BY_THE_KERNEL = """
    app._WARM_UP = "pass"

    async def execute_late(self, *args, execute=VoilaExecutor.execute_cell, **options):
        while not os.path.exists(gate):
            await asyncio.sleep(0.1)
        return await execute(self, *args, **options)

    VoilaExecutor.execute_cell = execute_late
"""


def held_server(hold, gate, max_visitors=5):
    imports = "import asyncio, os; from voila.execute import VoilaExecutor\n"
    imports += "from lo_viz.server import app, kernel_manager"
    code = f"{imports}\ngate = {str(gate)!r}\n{dedent(hold)}\napp.serve(0, False, None, {max_visitors})"
    return Server(sys.executable, "-c", code)


def open_loading_screen(visitor, url):
    visitor.page.goto(url, wait_until="commit")
    return visitor.page.locator(".lo-server-screen").filter(visible=True)


@pytest.mark.parametrize(
    ("hold", "status"),
    [(HELD_BY_THE_COMPILER, "very first start"), (HELD_IN_THE_QUEUE, "queue"), (HELD_BY_THE_KERNEL, "Starting")],
    ids=["compiler", "queue", "kernel"],
)
def test_the_loading_screen_shows_during_every_wait_and_then_disappears(hold, status, visitors, tmp_path):
    with held_server(hold, gate := tmp_path / "gate") as server:
        visitor = visitors()
        screen = open_loading_screen(visitor, server.url)
        expect(screen.get_by_role("heading")).to_have_text(TITLE)
        expect(screen.get_by_text(OPENING)).to_be_in_viewport(ratio=1)
        expect(screen.get_by_role("status")).to_contain_text(status)
        gate.touch()
        screen.wait_for(state="detached")
        assert visitor.page.locator(".lo-root").is_visible()  # immediately, with no blank page in between
        visitor.page.locator(".lo-matrix image").first.wait_for()
        assert (visitor.page.title(), visitor.errors) == (TITLE, [])
        assert visitor.page.evaluate("document.compatMode") == "CSS1Compat"
        assert visitor.page.locator("body > style, body > title").count() == 0


def test_the_loading_screen_needs_no_script_and_fits_any_screen_and_theme(visitors, tmp_path):
    with held_server(HELD_BY_THE_COMPILER, tmp_path / "gate") as server:
        for address, title, opening, background in [
            ("", TITLE, OPENING, "rgb(255, 255, 255)"),
            ("?t=500&theme=dark", TITLE, OPENING, "rgb(17, 17, 17)"),
            (LESSONS[0].file, LESSONS[0].title, LESSONS[0].opening, "rgb(255, 255, 255)"),
        ]:
            visitor = visitors(java_script_enabled=False)
            screen = open_loading_screen(visitor, server.url + address)
            expect(screen).to_contain_text(title + opening)
            expect(screen).to_have_css("background-color", background)
            for width, height in [(390, 844), (844, 340), (1920, 1080)]:
                visitor.page.set_viewport_size({"width": width, "height": height})
                expect(screen).to_have_css("height", f"{height}px")
                assert screen.bounding_box() == {"x": 0, "y": 0, "width": width, "height": height}
                status = screen.get_by_role("status").bounding_box()
                assert status["y"] + status["height"] <= height


@pytest.mark.parametrize("address", ["?tab=theory", "?scene=tour&stop=8"])
def test_the_loading_screen_disappears_on_pages_without_a_matrix(address, visit):
    expect(visit(address, ".lo-root").page.locator(".lo-server-screen")).to_have_count(0)


@pytest.mark.parametrize(
    ("address", "script"), [("", "**/voila.js*"), ("", "**/anywidget/**"), (LESSONS[0].file, "**/voila.js*")]
)
def test_a_script_that_fails_to_load_is_reported(address, script, server, visitors):
    page = visitors().page
    page.route(script, lambda route: route.abort())
    page.goto(server.url + address)
    expect(page.locator(".lo-lost")).to_contain_text("failed to load")
    for status in ("Starting the simulator", "Executing"):
        expect(page.get_by_text(status).filter(visible=True)).to_have_count(0)
    page.get_by_role("link", name="Try again").click(trial=True)


def test_a_slow_script_is_reported_until_it_arrives(server, visitors):
    page, held = visitors().page, []
    page.clock.install()
    page.route("**/voila.js*", lambda route: held.append(route))
    with page.expect_request("**/voila.js*"):
        page.goto(server.url + "?t=0", wait_until="commit")
    page.locator("#jupyter-config-data").wait_for(state="attached")
    page.clock.run_for(25_000)
    expect(page.locator(".lo-lost")).to_contain_text("has not started yet")
    held[0].continue_()
    page.locator(".lo-matrix image").wait_for()
    expect(page.locator(".lo-lost, .lo-server-screen").filter(visible=True)).to_have_count(0)


def test_an_anywidget_timeout_does_not_stop_the_page(server, visitors):
    visitor = visitors()
    visitor.page.add_init_script("""const timeout = AbortSignal.timeout;
      AbortSignal.timeout = (ms) => timeout.call(AbortSignal, ms === 2000 ? 0 : ms);""")
    visitor.open(server.url + "?t=0").click("Step")
    visitor.expect_t(1)
    expect(visitor.page.locator(".lo-lost").filter(visible=True)).to_have_count(0)


def test_a_full_server_shows_the_opening_and_a_failed_start_shows_an_error(visitors, tmp_path):
    with held_server(HELD_BY_THE_KERNEL, tmp_path / "gate", max_visitors=1) as server:
        first = visitors()
        screen = open_loading_screen(first, server.url)
        first.page.locator("#jupyter-config-data").wait_for(state="attached")
        expect(open_loading_screen(visitors(), server.url)).to_contain_text(TITLE + OPENING)
        kernels(server)[0].kill()
        expect(screen.get_by_role("heading")).to_have_text("The simulator did not start")
        screen.get_by_role("link", name="Try again").click(trial=True)
