"""The tour by Next alone, by touch and by keyboard."""

from driver import RUNS_TIMEOUT
from looking import linked
from playwright.sync_api import expect

from lo_viz.pictures.matrix.layout import Layout, Viewport
from lo_viz.presenters.tour.result import CONCLUSION
from lo_viz.presenters.tour.run import tour_run
from lo_viz.presenters.tour.stops import stops

AT = tour_run()
# Where the buttons are that stay through a stop, and whether the page has to scroll sideways.
PLACES = """root => ({
  buttons: [...root.querySelectorAll('.lo-actions button, .lo-nav button')].map(button => {
    const { x, y } = button.getBoundingClientRect();
    return [button.innerText, [Math.round(x), Math.round(y)]];
  }),
  too_wide: root.scrollWidth > root.clientWidth,
})"""
IS_PAINTED_FOR_ITS_BOX = """async figure => {
  const image = new Image();
  image.src = figure.querySelector('image').getAttribute('href');
  await image.decode();
  return image.width === figure.clientWidth && image.height === figure.clientHeight;
}"""


def press_next(visitor):
    """Waits for the answer, which is another caption."""
    caption = visitor.page.locator(".lo-tour")
    before = caption.inner_text()
    visitor.click("Next")
    expect(caption).not_to_have_text(before)


def test_next_alone_leads_to_the_finished_result_and_all_buttons_stay_put_and_in_view(visit):
    sizes = [(390, 844), (844, 340), (911, 430), (1366, 768)]
    visitor = visit("", width=sizes[0][0], height=sizes[0][1])
    page, said, places = visitor.page, [], {}
    caption, status = page.locator(".lo-tour"), page.locator(".lo-nav .lo-status")

    def check_layout(size):
        for part in (caption, visitor.button("Next"), visitor.button("Undo")):
            expect(part).to_be_in_viewport(ratio=0.99)
        found, stop = page.locator(".lo-root").evaluate(PLACES), status.locator("b").inner_text()
        assert not found["too_wide"]
        for name, place in found["buttons"]:
            assert places.setdefault((size, stop, name), place) == place, (size, stop, name)

    while "crossover saves" not in "".join(said):
        assert len(said) < 24
        press_next(visitor)
        expect(caption).not_to_contain_text("Watch the average")
        said.append(caption.inner_text())
        for width, height in sizes[::-1]:
            page.set_viewport_size({"width": width, "height": height})
            visitor.eventually(lambda size=(width, height): check_layout(size))
    for words in ("(μ+1) GA", "free rider", "takeover", "donor", "1 in 4", "Hamming distance", "equilibrium d*"):
        assert words in "".join(said)
    expect(caption).to_contain_text(CONCLUSION, timeout=RUNS_TIMEOUT)  # the first to come here does the runs
    expect(page.locator(".lo-touring .lo-progress")).to_contain_text("95% interval")
    visitor.click("Next")
    expect(page.locator(".lo-note")).to_contain_text("Task 1 of 3")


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
