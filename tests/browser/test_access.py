"""Keyboards, screen readers, small screens and reduced motion."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from looking import assert_painted, run_at
from playwright.sync_api import expect

from lo_viz import Simulation

FOCUSED = """() => { const e = document.activeElement, style = getComputedStyle(e);
  e.dataset.reached = style.outlineStyle !== "none" && parseFloat(style.outlineWidth) >= 2; }"""
CONTROLS = ".lo-root :is(button, input, select, .noUi-handle):not(:disabled)"
DRAWN_LAST = {"More": "next event", "Export": "Python lines", "Lab": "Save PNG"}


def serious_findings(page):
    page.wait_for_timeout(900)
    found = Axe().run(page, context=".lo-root").response["violations"]
    return [
        (finding["id"], node["html"][:160])
        for finding in found
        for node in finding["nodes"]
        if finding["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, theme):
    visitor = visit(f"?theme={theme}&lab_runs=50")
    visitor.click("Next extra free rider")
    sim = Simulation()
    sim.run_until("extra_free_rider")
    assert_painted(visitor, sim, dark=theme == "dark")
    for view in ("More", "Export", "Share", "Lab", "Sweep", "The paper's claims", "Theory", "Lessons"):
        visitor.click(view)
        assert serious_findings(visitor.page) == [], view
    tour = visit(f"?theme={theme}&scene=tour&stop=7")
    for _ in range(2):
        assert serious_findings(tour.page) == []
        tour.page.keyboard.press("ArrowRight")
    lesson = visit(f"4_diversity.ipynb?theme={theme}", ".lo-unanswered")
    lesson.click("none")
    assert serious_findings(lesson.page) == []


def test_the_tab_key_reaches_every_control_and_shows_it(visit):
    visitor = visit()
    page = visitor.page
    for view in ("More", "Export", "Lab"):
        visitor.button(view).press("Enter")
        expect(visitor.button(view)).to_have_attribute("aria-pressed", "true")
        if view == "Lab":  # its job would change the controls under the keys, for as long as this machine needs
            expect(page.locator(".lo-lab .lo-progress")).to_contain_text("runs")
            visitor.button("Cancel").press("Enter")
            visitor.button("Start").wait_for()
        page.get_by_text(DRAWN_LAST[view]).filter(visible=True).first.wait_for()
        for _ in range(page.locator(CONTROLS).count() + 5):
            page.keyboard.press("Tab")
            page.evaluate(FOCUSED)
        missed = page.locator(f"{CONTROLS}:not([data-reached=true])").filter(visible=True)
        assert missed.evaluate_all("all => all.map((e) => e.outerHTML.slice(0, 200))") == []


def test_a_screen_reader_hears_steps_but_no_flood_and_reduced_motion_slows_the_frames(visit):
    visitor = visit("?n=1000&speed=100", reduced_motion="reduce")
    page = visitor.page
    visitor.click("Step")
    expect(page.locator("[aria-live]")).to_contain_text("Step 1.")
    expect(page.locator("[aria-live]")).to_contain_text(page.locator(".lo-said span").inner_text())
    for name in ("The population", "diversity d against step t", "fitness against step t"):
        expect(page.get_by_role("img", name=name)).to_be_visible()
    visitor.click("Play")
    spoken, frames = page.evaluate("""() => new Promise((done) => {
      const counts = [0, 0];
      [".lo-spoken", ".lo-status"].forEach((name, i) => new MutationObserver(() => counts[i]++)
        .observe(document.querySelector(name), { childList: true, subtree: true }));
      setTimeout(() => done(counts), 5000);
    })""")
    assert spoken <= 1
    assert 1 <= frames <= 12


def test_a_phone_needs_no_sideways_scrolling(visit):
    visitor = visit("?t=500", width=375, height=720)
    assert_painted(visitor, run_at(500))
    for first in (visitor.button("Play"), visitor.page.locator(".lo-matrix")):
        expect(first).to_be_in_viewport(ratio=0.99)
    for tab in ("Live", "Lab", "Lessons", "Theory"):
        visitor.click(tab)
        expect(visitor.button(tab)).to_have_attribute("aria-pressed", "true")
        assert visitor.page.locator(".lo-root").evaluate("e => e.scrollWidth <= e.clientWidth"), tab
