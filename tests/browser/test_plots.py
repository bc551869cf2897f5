"""The plots' text, measured in the page."""

from playwright.sync_api import expect

# Lists the labels and ticks of the visible plots that are clipped or overlap something.
FAULTS = """() => [...document.querySelectorAll(".lo-figure:not(.lo-behind *)")].flatMap((figure) => {
  const isShown = (node) => node.checkVisibility() && !node.closest('[style*="display: none"]');
  const texts = [...figure.querySelectorAll(".tick text, .object_grp text")]
    .filter((text) => isShown(text) && /\\w/.test(text.textContent));
  const frame = figure.getBoundingClientRect();
  const dots = [...figure.querySelectorAll("path.line[d^=M]")].filter(isShown)
    .flatMap((line) => Array.from({ length: 400 }, (_, i) =>
      line.getPointAtLength(line.getTotalLength() * i / 399).matrixTransform(line.getScreenCTM())));
  return texts.flatMap((text, index) => {
    const box = text.getBoundingClientRect();
    const [top, bottom] = [box.top + 3, box.bottom - 3];
    const meets = (other) =>
      other.left < box.right && box.left < other.right && other.top < bottom && top < other.bottom;
    const faults = [];
    if (box.left < frame.left || box.right > frame.right) faults.push("is cut off");
    if (dots.some(({ x, y }) => meets({ left: x, right: x, top: y, bottom: y }))) faults.push("lies on a line");
    if (texts.slice(index + 1).some((other) => meets(other.getBoundingClientRect()))) faults.push("meets a text");
    return faults.map((fault) => `${text.textContent} ${fault}`);
  });
})"""


def test_the_plots_text_is_clear_and_grows_with_the_page(visit):
    visitor = visit("?t=4400", width=390, height=844)
    for width, height, type_size in [(390, 844, 15), (1920, 1080, 20), (1366, 768, 15)]:
        visitor.page.set_viewport_size({"width": width, "height": height})
        check_the_text(visitor, width, type_size)


def check_the_text(visitor, width, type_size):
    figure = visitor.page.locator(".lo-live .lo-figure-diversity")
    plot = visitor.page.locator(".lo-live .lo-plot").first
    expect(plot).to_contain_text("equilibrium d*")
    for text in (figure.locator(".tick text").first, figure.locator(".axislabel").first):
        expect(text).to_have_css("font-size", f"{type_size}px")
    if width == 390:
        expect(plot.locator(".lo-caption")).to_contain_text("equilibrium d*")
    else:
        expect(figure.get_by_text("equilibrium d*")).to_have_css("font-size", f"{round(type_size * 14 / 15)}px")
    data = figure.locator(".plotarea_background")
    visitor.until(lambda: data.bounding_box()["width"] > 0.6 * figure.bounding_box()["width"])
    visitor.until(lambda: visitor.page.evaluate(FAULTS) == [])


def test_with_a_single_individual_the_plot_of_fitness_takes_the_place_of_d(visit):
    page = visit("?scene=free_riders").page
    expect(page.locator(".lo-live .lo-figure-fitness")).to_be_visible()
    expect(page.locator(".lo-live .lo-figure-diversity")).to_be_hidden()
    assert page.locator(".lo-live .lo-figure-fitness").bounding_box()["width"] > 900
