"""The tour by Next alone, by touch and by keyboard."""

import pytest
from playwright.sync_api import expect

from lo_viz.pictures.matrix.layout import Layout, Viewport
from lo_viz.presenters.tour.run import setting
from lo_viz.presenters.tour.stops import stops

AT = setting()


def press_next(visitor):
    """Waits for the answer, which is another caption."""
    caption = visitor.page.locator(".lo-tour")
    before = caption.inner_text()
    visitor.click("Next")
    expect(caption).not_to_have_text(before)


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (390, 844), (844, 340), (911, 430)])
def test_next_alone_does_every_action_and_stays_in_view_with_the_caption(visit, width, height):
    visitor = visit("", width=width, height=height)
    page, said = visitor.page, []
    while "Crossover then saves" not in "".join(said):
        assert len(said) < 22
        press_next(visitor)
        if (
            "Stop 7" in page.locator(".lo-status").inner_text()
            and "Press Play" not in page.locator(".lo-tour").inner_text()
        ):
            expect(page.locator(".lo-status")).to_contain_text(f"t = {AT.calm_until}", timeout=90_000)
        said.append(page.locator(".lo-tour").inner_text())
        for part in (page.locator(".lo-tour"), visitor.button("Next"), visitor.button("Undo")):
            expect(part).to_be_in_viewport(ratio=0.99)
        assert page.locator(".lo-root").evaluate("e => e.scrollWidth <= e.clientWidth")
    for words in ("A step crosses", "never open k+1", "a free rider", "is a donor", "1 in 4", "d* falls"):
        assert words in "".join(said)
    visitor.click("Next")
    expect(page.locator(".lo-note")).to_contain_text("Task 1 of 3")


def test_a_finger_flips_a_bit_and_undo_takes_it_back(visit):
    visitor = visit("?scene=tour&stop=3", width=390, height=844, has_touch=True)
    caption, matrix = visitor.page.locator(".lo-tour"), visitor.page.locator(".lo-matrix")

    def tapped():  # the picture is painted anew once the kernel knows the screen
        box = matrix.bounding_box()
        at = Layout(Viewport(box["width"], box["height"]), stops(1)[2].slide.tableau, True)
        matrix.tap(position={"x": at.x(AT.k) + at.cell_width / 2, "y": at.middle(AT.donor)})
        visitor.page.wait_for_timeout(1_000)
        return "a free rider" in caption.inner_text()

    visitor.until(tapped)
    while visitor.button("Undo").is_enabled():
        visitor.button("Undo").tap(force=True)
        visitor.page.wait_for_timeout(300)
    expect(caption).to_have_text(f"{stops(1)[2].slide.caption} {stops(1)[2].slide.task}")


def test_the_keyboard_reaches_a_cell_and_the_coins(visit):
    visitor = visit("?scene=tour&stop=4")
    page, cursor = visitor.page, visitor.page.locator(".lo-cursor")
    visitor.button("Export").focus()
    page.keyboard.press("Tab")
    expect(cursor).to_be_focused()
    for key in ["ArrowDown"] * AT.donor + ["ArrowRight"] * (AT.k + 1):
        page.keyboard.press(key)
    expect(cursor).to_have_accessible_name(
        f"Row {AT.donor + 1}, bit {AT.k + 2} is 1. The arrow keys move, and Enter clicks."
    )
    page.keyboard.press("Enter")
    expect(page.locator(".lo-tour")).to_contain_text("is a donor")
    page.keyboard.press("PageDown")
    visitor.button("Cross").press("Enter")
    expect(page.locator(".lo-coin")).to_have_count(2)
    visitor.button("Cross 100 times").press("Space")
    expect(page.locator(".lo-tally")).to_contain_text(" of 101", timeout=90_000)
