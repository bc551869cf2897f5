"""Visits every tab and a lesson in Firefox and in WebKit, Safari's engine, for `make browsers` (not in CI).

Usage: other_browsers.py [BROWSER ...] [PART ...], for example `other_browsers.py webkit lesson`. The default is
everything. Screenshots go to build/firefox and build/webkit.
"""

import json
import sys
import time
from itertools import count

from driver import ROOT, lo_viz, wait_for
from webdrivers import TIMEOUT, firefox, webkit

from lo_viz.formats.options import SLIDES
from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons

LAPTOP, TABLET, PHONE = (1366, 768), (820, 1100), (450, 844)  # WebKit's window cannot be as narrow as a real phone
# anywidget logs this on a slow machine. It does not affect the page; see lo_viz/ui/shell/bridge.py.
HARMLESS = "[anywidget] Failed to initialize model"


def shown(selector):
    """A JavaScript expression for the list of visible elements that match a selector."""
    is_visible = "(e) => e.getClientRects().length && getComputedStyle(e).visibility === 'visible'"
    return f"[...document.querySelectorAll({json.dumps(selector)})].filter({is_visible})"


class Visit:
    """Operates the pages of one server in one browser."""

    def __init__(self, browser, url):
        self.browser, self._url = browser, url

    def load(self, address, size=LAPTOP):
        self.browser.resize(*size)
        self.browser.load(self._url + address)
        self.wait_until("document.querySelector('.lo-bridge[data-started]') !== null")
        self.wait_until("document.querySelector('.lo-server-screen') === null")

    def wait_until(self, expression):
        return wait_for(lambda: self.browser.evaluate(expression), TIMEOUT)

    def text(self, selector):
        return self.browser.evaluate(f"{shown(selector)}[0]?.textContent") or ""

    def wait_for_text(self, selector, text):
        wait_for(lambda: text in self.text(selector), TIMEOUT)

    def click(self, name="", selector="button"):
        """Click the first enabled element with this text, or with any text, once nothing covers it."""
        centre = f"""(() => {{
          const name = {json.dumps(name)};
          const target = {shown(selector)}.find((e) => !e.disabled && (!name || e.textContent === name));
          if (!target) return null;
          target.scrollIntoView({{ block: "nearest" }});
          const {{ x, y, width, height }} = target.getBoundingClientRect();
          const point = [x + width / 2, y + height / 2].map(Math.round);
          return target.contains(document.elementFromPoint(...point)) ? point : null;
        }})()"""
        self.browser.click_at(*self.wait_until(centre))

    def screenshot(self, name):
        time.sleep(1)  # for the plots and animations to catch up
        path = ROOT / "build" / self.browser.name.lower() / f"{name}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self.browser.screenshot())
        assert self.text("[role=alert]") == ""


def tour(visit):
    """Press Next until the page highlights Explore."""
    visit.load("")
    visit.wait_for_text(".lo-status", "Stop 1 ")
    for press in count(1):
        before = visit.text(".lo-tour")
        visit.click("Next")
        wait_for(lambda before=before: visit.text(".lo-tour") != before)
        visit.screenshot(f"tour{press:02}")
        if visit.text(".lo-nav .lo-primary") == "Explore":
            break
    assert "Stop 8 " in visit.text(".lo-status")


def live(visit):
    """Play to a win, and show it on screens of three sizes."""
    visit.load("?scene=explore")
    visit.click("Play")
    visit.wait_for_text(".lo-said", "This win")
    visit.screenshot("live")
    assert visit.browser.evaluate(f"{shown('.lo-live .lo-matrix image')}[0].getBBox().width") > 1_000
    assert visit.browser.evaluate(f"{shown('.lo-figure-fitness image')}.length") > 0  # the map of differences
    for name, size in {"tablet": TABLET, "phone": PHONE}.items():
        visit.load("?t=4495&theme=dark" if name == "tablet" else "?t=4495", size)
        visit.screenshot(f"live_{name}")


def lab(visit):
    """Compute a small comparison."""
    visit.load("?tab=lab&lab_runs=300")
    visit.wait_for_text(".lo-lab .lo-progress", "Done")
    visit.wait_until(f"{shown('.lo-figure-lab-left .dot')}.length > 0")
    visit.screenshot("lab")


def theory(visit):
    """Show every slide."""
    visit.load("?tab=theory")
    for name in SLIDES:
        visit.wait_until(f"document.querySelector('.lo-current')?.dataset.slide === {json.dumps(name)}")
        visit.screenshot(f"theory_{name}")
        if name != SLIDES[-1]:
            visit.click("Next")


def lesson(visit):
    """Answer all questions of a lesson, find the answers again after a reload, and download them."""
    address = read_lessons(BUILT_IN_FOLDER)[2].address
    visit.load(address)
    visit.screenshot("lesson_start")
    visit.click(selector=".lo-unanswered .lo-switch")
    chosen = wait_for(lambda: visit.text(".lo-quiz .lo-on"))
    visit.wait_until("localStorage.getItem('lo_viz answers')")
    visit.click("Cross 100 times")
    visit.wait_for_text(".lo-tally", " of 100")
    visit.screenshot("lesson_crossing")

    visit.load(address)
    visit.wait_for_text(".lo-quiz .lo-on", chosen)
    while unanswered := visit.browser.evaluate("document.querySelectorAll('.lo-unanswered').length"):
        visit.click("Skip")
        visit.wait_until(f"document.querySelectorAll('.lo-unanswered').length < {unanswered}")
    visit.click("Download my answers")
    file = visit.browser.downloads / "lo_viz-answers.txt"
    wait_for(lambda: file.exists() and chosen in file.read_text(encoding="utf-8-sig"))
    visit.screenshot("lesson_end")


BROWSERS = {"firefox": firefox, "webkit": webkit}
PARTS = {"tour": tour, "live": live, "lab": lab, "theory": theory, "lesson": lesson}


def main(names):
    if unknown := set(names) - {*BROWSERS, *PARTS}:
        sys.exit(f"Unknown: {', '.join(sorted(unknown))}. Choose from {', '.join([*BROWSERS, *PARTS])}.")
    browsers = [name for name in BROWSERS if name in names] or BROWSERS
    parts = [name for name in PARTS if name in names] or PARTS
    with lo_viz() as server:
        for name in browsers:
            with BROWSERS[name]() as browser:
                for part in parts:
                    PARTS[part](Visit(browser, server.url))
                    errors = [error for error in browser.errors() if HARMLESS not in error]
                    assert errors == [], errors
                    print(f"{browser.name} {browser.version}: {part} passed", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
