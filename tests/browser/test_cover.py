"""Something to read before the kernel answers. Each wait is held open by the test, so nothing here is timed."""

import sys
from textwrap import dedent

import pytest
from driver import Server, kernels
from playwright.sync_api import expect

from lo_viz.presenters.lessons.catalogue import OUR_FOLDER, read_lessons
from lo_viz.presenters.welcome import OPENING, TITLE

LESSONS = read_lessons(OUR_FOLDER)
# Each keeps pages waiting until the file `gate` exists.
HELD_BY_THE_COMPILER = """
    app._WARM_UP = f"import os, time\\nwhile not os.path.exists({gate!r}): time.sleep(0.1)\\n{app._WARM_UP}"
"""
HELD_AT_THE_DOOR = """
    app._WARM_UP = "pass"
    room.usable_cores = lambda: -1

    async def open_the_door(self):
        if os.path.exists(gate):
            self.door.release()

    room.Room.free_abandoned_seats = open_the_door
"""
HELD_BY_THE_KERNEL = """
    app._WARM_UP = "pass"

    async def execute_late(self, *args, execute=VoilaExecutor.execute_cell, **options):
        while not os.path.exists(gate):
            await asyncio.sleep(0.1)
        return await execute(self, *args, **options)

    VoilaExecutor.execute_cell = execute_late
"""


def held_server(hold, gate, seats=5):
    imports = "import asyncio, os; from voila.execute import VoilaExecutor; from lo_viz.server import app, room"
    code = f"{imports}\ngate = {str(gate)!r}\n{dedent(hold)}\napp.serve(0, False, None, {seats})"
    return Server(sys.executable, "-c", code)


def arrive(visitor, url):
    visitor.page.goto(url, wait_until="commit")
    return visitor.page.locator(".lo-cover").filter(visible=True)


@pytest.mark.parametrize(
    ("hold", "status"),
    [(HELD_BY_THE_COMPILER, "very first start"), (HELD_AT_THE_DOOR, "in line"), (HELD_BY_THE_KERNEL, "Starting")],
    ids=["compiler", "door", "kernel"],
)
def test_the_opening_words_show_during_every_wait_and_then_give_way(hold, status, visitors, tmp_path):
    with held_server(hold, gate := tmp_path / "gate") as server:
        visitor = visitors()
        cover = arrive(visitor, server.url)
        expect(cover.get_by_role("heading")).to_have_text(TITLE)
        expect(cover.get_by_text(OPENING)).to_be_in_viewport(ratio=1)
        expect(cover.get_by_role("status")).to_contain_text(status)
        gate.touch()
        cover.wait_for(state="detached")
        assert visitor.page.locator(".lo-root").is_visible()  # at once, with no blank page between
        visitor.page.locator(".lo-matrix image").first.wait_for()
        assert (visitor.page.title(), visitor.errors) == (TITLE, [])
        assert visitor.page.evaluate("document.compatMode") == "CSS1Compat"
        assert visitor.page.locator("body > style, body > title").count() == 0


def test_the_words_need_no_script_and_fit_any_screen_and_theme(visitors, tmp_path):
    with held_server(HELD_BY_THE_COMPILER, tmp_path / "gate") as server:
        for address, title, words, ground in [
            ("", TITLE, OPENING, "rgb(255, 255, 255)"),
            ("?t=500&theme=dark", TITLE, OPENING, "rgb(17, 17, 17)"),
            (LESSONS[0].file, LESSONS[0].title, LESSONS[0].opening, "rgb(255, 255, 255)"),
        ]:
            visitor = visitors(java_script_enabled=False)
            cover = arrive(visitor, server.url + address)
            expect(cover).to_contain_text(title + words)
            expect(cover).to_have_css("background-color", ground)
            for width, height in [(390, 844), (844, 340), (1920, 1080)]:
                visitor.page.set_viewport_size({"width": width, "height": height})
                expect(cover).to_have_css("height", f"{height}px")
                assert cover.bounding_box() == {"x": 0, "y": 0, "width": width, "height": height}
                status = cover.get_by_role("status").bounding_box()
                assert status["y"] + status["height"] <= height


@pytest.mark.parametrize("address", ["?tab=theory", "?scene=tour&stop=8"])
def test_the_cover_gives_way_to_pages_without_a_matrix(address, visit):
    expect(visit(address, ".lo-root").page.locator(".lo-cover")).to_have_count(0)


@pytest.mark.parametrize(
    ("address", "script"), [("", "**/voila.js*"), ("", "**/anywidget/**"), (LESSONS[0].file, "**/voila.js*")]
)
def test_a_script_that_fails_is_told_of(address, script, server, visitors):
    page = visitors().page
    page.route(script, lambda route: route.abort())
    page.goto(server.url + address)
    expect(page.locator(".lo-lost")).to_contain_text("failed to load")
    for promise in ("Starting the simulator", "Executing"):
        expect(page.get_by_text(promise).filter(visible=True)).to_have_count(0)
    page.get_by_role("link", name="Try again").click(trial=True)


def test_a_script_that_does_not_come_is_told_of_until_it_comes(server, visitors):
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
    expect(page.locator(".lo-lost, .lo-cover").filter(visible=True)).to_have_count(0)


def test_a_widget_that_anywidget_gives_up_on_is_told_of(server, visitors):
    page = visitors().page
    page.add_init_script("""const timeout = AbortSignal.timeout;
      AbortSignal.timeout = (ms) => timeout.call(AbortSignal, ms === 2000 ? 0 : ms);""")
    page.goto(server.url + "?t=0")
    expect(page.locator(".lo-lost").filter(visible=True).first).to_be_visible()


def test_a_full_room_has_the_words_too_and_a_failed_start_is_seen(visitors, tmp_path):
    with held_server(HELD_BY_THE_KERNEL, tmp_path / "gate", seats=1) as server:
        first = visitors()
        cover = arrive(first, server.url)
        first.page.locator("#jupyter-config-data").wait_for(state="attached")
        expect(arrive(visitors(), server.url)).to_contain_text(TITLE + OPENING)
        kernels(server)[0].kill()
        expect(cover.get_by_role("heading")).to_have_text("The simulator did not start")
        cover.get_by_role("link", name="Try again").click(trial=True)
