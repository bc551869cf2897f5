"""The page on a slow device and in an old browser, both simulated in Chromium."""

import re

import nbformat
import pytest
from driver import as_on_binder, run_in_jupyterlab
from playwright.sync_api import expect

from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons

LESSON = read_lessons(BUILT_IN_FOLDER)[0].file
# Makes each widget's script wait for releaseScripts(), and counts how often anywidget's two seconds have run out.
HOLD_SCRIPTS = """
  window.scriptsReleased = new Promise((resolve) => (window.releaseScripts = resolve));
  window.Blob = class extends Blob {
    constructor(parts, options) {
      super(options?.type === "text/javascript" ? ["await scriptsReleased;", ...parts] : parts, options);
    }
  };
  window.timeLimits = { started: 0, missed: 0 };
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (ms) => {
    const signal = timeout(ms);
    if (ms === 2000) {
      timeLimits.started += 1;
      signal.addEventListener("abort", () => (timeLimits.missed += 1));
    }
    return signal;
  };
"""
# The widget manager waits 4 s for the state of all widgets, and then asks each widget for its own.
MISS_THE_STATE = """
  const later = setTimeout;
  window.setTimeout = (action, ms, ...rest) => later(action, ms === 4000 ? 0 : ms, ...rest);
"""
# The widget manager polls for a model every 100 ms for 2 s. This holds the polls until the models exist, and 2 s more.
HOLD_POLLS = """
  const later = setTimeout;
  const send = WebSocket.prototype.send;
  const modelsExist = new Promise((resolve) => {
    WebSocket.prototype.send = function (data) {
      if ((typeof data === "string" ? data : new TextDecoder().decode(data)).includes('"resend"')) resolve();
      send.call(this, data);
    };
  });
  window.setTimeout = (action, ms, ...rest) => {
    if (ms !== 100) return later(action, ms, ...rest);
    modelsExist.then(() => later(action, 2000, ...rest));
  };
"""
# Removes the functions that Safari 16.0 lacks and that scripts commonly use.
AS_SAFARI_16 = """
  delete AbortSignal.any; delete Promise.withResolvers; delete Promise.try; delete Object.groupBy; delete Map.groupBy;
  delete Array.fromAsync; delete URL.canParse; delete URL.parse; delete window.requestIdleCallback;
  delete Element.prototype.checkVisibility; delete window.OffscreenCanvas; delete window.CompressionStream;
  for (const name of ["union", "intersection", "difference", "isSubsetOf"]) delete Set.prototype[name];
  for (const name of ["map", "filter", "some", "find", "forEach", "toArray"]) delete Iterator.prototype[name];
  delete window.Iterator;
"""
AS_SAFARI_15 = """
  const supports = CSS.supports;
  CSS.supports = (...query) => !query[0].includes("container") && supports(...query);
"""
AS_FIREFOX_115 = AS_SAFARI_15.replace("container", ":has")
AS_CHROME_108 = "delete window.MathMLElement;"
NOTEBOOK = """
from ipywidgets import Button, Widget
from lo_viz import Panels
Panels()
Widget.close_all()
narrow, wide = Panels(), Panels()
display(narrow, wide)
narrow.layout.width = "600px"

def buttons(widget):
    return [widget] if isinstance(widget, Button) else sum(map(buttons, getattr(widget, "children", ())), [])

step = next(button for button in buttons(narrow) if button.description == "Step")
step.on_click(lambda _: setattr(step.style, "button_color", "red"))
"""


@pytest.fixture(scope="module")
def binder(tmp_path_factory):
    home = tmp_path_factory.mktemp("binder")
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    for name in ("old", "slow", "sizes"):  # JupyterLab keeps a notebook's kernel, so each test has its own
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(NOTEBOOK)], metadata=metadata)
        nbformat.write(notebook, home / f"{name}.ipynb")
    with as_on_binder(home, "--LabApp.expose_app_in_browser=True") as server:
        yield server


@pytest.fixture(params=["lo-viz", "stock Voila"])
def address_of(request, server, binder):
    """A function that gives the address of a notebook, on each of the two kinds of server."""
    if request.param == "lo-viz":
        return lambda notebook, query: f"{server.url}{notebook}?{query}"
    return lambda notebook, query: f"{binder.url}voila/render/notebooks/{notebook}?{query}&token=SECRET"


@pytest.fixture
def visitor_with(visitors):
    """A function that makes a visitor whose pages first run these scripts."""

    def make(*scripts):
        visitor = visitors()
        visitor.page.route(re.compile("^https:"), lambda route: route.fulfill(body=""))  # stock Voila uses a CDN
        for script in scripts:
            visitor.page.add_init_script(f"{{{script}}}")
        return visitor

    return make


def miss_the_time_limit(page):
    """Wait until the widgets are drawn and anywidget has given up on their scripts."""
    page.locator(".lo-bridge").first.wait_for(state="attached")
    page.wait_for_function("timeLimits.started > 0 && timeLimits.missed === timeLimits.started")
    assert page.locator(".lo-bridge[data-started]").count() == 0


def unexpected_errors(visitor):
    return [error for error in visitor.errors if "[anywidget] Failed to initialize model" not in error]


def test_a_slow_ipad_gets_a_working_dashboard(address_of, visitor_with):
    visitor = visitor_with(AS_SAFARI_16, HOLD_SCRIPTS)
    page = visitor.page
    page.goto(address_of("dashboard.ipynb", "t=70"))
    miss_the_time_limit(page)
    page.evaluate("releaseScripts()")
    visitor.click("Step")
    visitor.expect_t(71)
    expect(page.locator(".lo-matrix image").first).to_be_visible()
    visitor.click("Play")
    visitor.until(lambda: visitor.t > 72)
    expect(page.get_by_role("alert").filter(visible=True)).to_have_count(0)
    assert unexpected_errors(visitor) == []


def test_a_page_works_if_the_state_of_its_widgets_arrives_late(server, visitor_with):
    visitor, sent = visitor_with(MISS_THE_STATE), []
    visitor.page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    visitor.open(server.url + "?t=70").click("Step")
    visitor.expect_t(71)
    assert any(b"comm_info_request" in frame for frame in sent)  # the manager did give up
    assert unexpected_errors(visitor) == []


def test_a_page_works_if_voila_gives_up_on_its_widgets_just_as_they_arrive(address_of, visitor_with):
    visitor = visitor_with(HOLD_POLLS)
    visitor.open(address_of("dashboard.ipynb", "t=70")).click("Step")
    visitor.expect_t(71)
    expect(visitor.page.locator(".lo-figure-diversity text").first).to_be_visible()
    expect(visitor.page.get_by_role("alert").filter(visible=True)).to_have_count(0)
    assert any("widget model not found" in error for error in visitor.errors)  # Voila did give up


def test_a_slow_ipad_stores_restores_and_downloads_answers(server, visitor_with):
    visitor = visitor_with(AS_SAFARI_16, HOLD_SCRIPTS)
    page = visitor.page
    page.goto(server.url + LESSON)
    miss_the_time_limit(page)
    first_choice = page.locator(".lo-quiz .lo-choices .lo-switch").first
    first_choice.click()  # before the script has arrived
    expect(first_choice).to_contain_class("lo-on")
    page.evaluate("releaseScripts()")
    page.wait_for_function("localStorage.getItem('lo_viz answers')")

    page.reload()
    miss_the_time_limit(page)
    expect(first_choice).not_to_contain_class("lo-on")
    page.evaluate("releaseScripts()")
    expect(first_choice).to_contain_class("lo-on")
    page.add_style_tag(content="[cell-index] { height: auto !important; visibility: visible !important }")
    assert first_choice.inner_text() in visitor.download("Download my answers").decode("utf-8-sig")
    expect(page.get_by_role("alert").filter(visible=True)).to_have_count(0)
    assert unexpected_errors(visitor) == []


def test_a_slow_ipad_gets_working_widgets_in_jupyterlab(binder, visitor_with):
    visitor = visitor_with("delete AbortSignal.any;", HOLD_SCRIPTS)
    page = run_in_jupyterlab(binder, visitor, "slow.ipynb")
    miss_the_time_limit(page)
    page.evaluate("releaseScripts()")
    visitor.click("Step")
    expect(page.locator(".lo-time")).to_have_text(["t = 1", "t = 0"])
    expect(page.locator(".lo-matrix svg")).to_have_count(2)
    assert unexpected_errors(visitor) == []


def test_a_layout_or_style_changes_only_its_own_widget(binder, visitor_with):
    visitor = visitor_with()
    page = run_in_jupyterlab(binder, visitor, "sizes.ipynb")
    expect(page.locator(".lo-matrix svg")).to_have_count(2)
    narrow, wide = page.locator(".lo-root").all()
    expect(narrow).to_have_css("width", "600px")
    assert wide.bounding_box()["width"] > 700
    assert max(button.bounding_box()["width"] for button in visitor.button("Step").all()) < 600
    visitor.click("Step")
    expect(visitor.button("Step").first).to_have_css("background-color", "rgb(255, 0, 0)")
    expect(visitor.button("Step").last).not_to_have_css("background-color", "rgb(255, 0, 0)")
    assert visitor.errors == []


@pytest.mark.parametrize(
    "old_browser", [AS_SAFARI_15, AS_FIREFOX_115, AS_CHROME_108], ids=["Safari", "Firefox", "Chrome"]
)
def test_an_old_browser_is_named_as_the_cause_of_a_failed_start(old_browser, server, visitor_with):
    page = visitor_with(old_browser).page
    page.clock.install()
    page.route("**/voila.js*", lambda route: route.fulfill(body="syntax that is too new"))
    page.goto(server.url)
    page.clock.run_for(25_000)
    expect(page.get_by_role("alert")).to_have_text(re.compile("too old.*Safari 16.*Firefox 121.*Edge 109"))
    expect(page.get_by_text("Starting the simulator").filter(visible=True)).to_have_count(0)


def test_an_old_browser_is_told_even_if_stock_voila_cannot_run_in_it(binder, visitor_with):
    page = visitor_with(AS_SAFARI_15).page
    page.route("**/voila.js*", lambda route: route.fulfill(body="syntax that is too new"))
    page.goto(f"{binder.url}voila/render/notebooks/dashboard.ipynb?token=SECRET")
    expect(page.get_by_role("alert")).to_contain_text("too old")


def test_an_old_browser_is_told_once_in_jupyterlab_and_may_carry_on(binder, visitor_with):
    visitor = visitor_with(AS_FIREFOX_115)
    page = run_in_jupyterlab(binder, visitor, "old.ipynb")
    expect(page.locator(".lo-matrix svg")).to_have_count(2)
    alert = page.get_by_role("alert").filter(has_text="too old")
    alert.get_by_role("button", name="Dismiss").click()
    expect(alert).to_have_count(0)
    visitor.click("Step")
    expect(page.locator(".lo-time").first).to_have_text("t = 1")
