"""The tour after a reload, by touch and by keyboard. test_layout.py walks through it by Next alone."""

from looking import linked
from playwright.sync_api import expect

from lo_viz.pictures.matrix.layout import Layout, Viewport
from lo_viz.presenters.tour.run import tour_run
from lo_viz.presenters.tour.stops import stops

AT = tour_run()
IS_PAINTED_FOR_ITS_BOX = """async figure => {
  const image = new Image();
  image.src = figure.querySelector('image').getAttribute('href');
  await image.decode();
  return image.width === figure.clientWidth && image.height === figure.clientHeight;
}"""


def test_a_reload_and_a_visit_to_explore_keep_the_place(visit):
    visitor = visit("?scene=tour&stop=8", width=375, height=560)
    caption = visitor.page.locator(".lo-tour")
    for words in ("nearly a copy", "accumulates differences", "crossover saves"):
        visitor.click("Next")
        expect(caption).to_contain_text(words)
    linked(visitor, lambda link: link.view.stage == 4)
    visitor.page.reload()
    expect(caption).to_contain_text("crossover saves")
    visitor.click("Explore")
    visitor.click("Back to the tour")
    expect(caption).to_be_visible()
    expect(caption).to_contain_text("crossover saves")


def test_a_finger_that_just_misses_k_plus_1_flips_it_and_undo_takes_that_back(visit):
    visitor = visit("?scene=tour&stop=3", width=390, height=844, has_touch=True)
    caption, matrix, start = visitor.page.locator(".lo-tour"), visitor.page.locator(".lo-matrix"), stops(1)[2].slide
    visitor.until(lambda: matrix.evaluate(IS_PAINTED_FOR_ITS_BOX))
    box = matrix.bounding_box()
    at = Layout(Viewport(box["width"], box["height"]), start.matrix_view, True)
    matrix.tap(position={"x": at.x(AT.k + 1) + at.cell_width / 2, "y": at.middle(AT.donor)})
    expect(caption).to_contain_text("a free rider")
    visitor.button("Undo").tap()
    expect(caption).to_have_text(f"{start.caption} {start.task}")


def test_the_keyboard_reaches_a_cell_and_the_coins_and_a_remote_leads_on_and_back(visit):
    visitor = visit("?scene=tour&stop=4")
    page, cursor = visitor.page, visitor.page.locator(".lo-cursor")
    page.keyboard.press("PageDown")
    expect(page.locator(".lo-tour")).to_contain_text("is a donor")
    visitor.click("Undo")
    expect(page.locator(".lo-tour")).not_to_contain_text("is a donor")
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
    linked(visitor, lambda link: link.view.stop == 5)
    visitor.button("Cross").press("Enter")
    expect(page.locator(".lo-coin")).to_have_count(2)
    visitor.button("Cross 100 times").press("Space")
    expect(page.locator(".lo-tally")).to_contain_text(" of 101")
    page.keyboard.press("PageUp")
    linked(visitor, lambda link: link.view.stop == 4)
