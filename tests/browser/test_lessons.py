import json
from urllib.parse import urljoin, urlsplit

import pytest
from playwright.sync_api import expect

from lo_viz.formats.link import read_link
from lo_viz.presenters.lessons.catalogue import LESSONS
from lo_viz.server.notebooks import notebook_folder, shipped_notebooks


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.file)
def test_a_lesson_is_drawn_after_its_prediction(visit, lesson):
    visitor = visit(lesson.file, ".lo-unanswered button")
    page = visitor.page
    expect(page.locator(".bqplot").filter(visible=True)).to_have_count(0)
    expect(page.locator(".jp-InputArea-editor")).to_have_count(0)
    page.locator(".lo-unanswered button").first.click()
    visitor.click("Check my prediction")
    expect(page.get_by_text("You said").first).to_contain_text("Not quite")

    cells = json.loads((notebook_folder() / lesson.file).read_text())["cells"]
    code = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    expect(page.locator(".lo-embedded")).to_have_count(code.count("Panels(") + code.count("Lab("))
    for figure in page.locator(".bqplot").filter(visible=True).all():
        figure.scroll_into_view_if_needed()
        expect(figure.locator("image[href^=blob], path.line[d^=M]").first).to_be_attached()
        assert figure.bounding_box()["width"] > 400
    for play in page.locator(".lo-play").all():
        play.click()
        expect(play).to_have_text("Pause")
        assert page.locator(".lo-root button").evaluate_all("all => all.every((e) => e.scrollWidth <= e.clientWidth)")
        play.click()
    expect(page.locator("mjx-container").first).to_be_visible()
    visitor.until(lambda: "$" not in page.locator("#rendered_cells").inner_text())
    expect(page.locator("mjx-merror, .jp-mod-error, .lo-notice:not(.lo-gone)")).to_have_count(0)

    for choice in page.locator(".lo-quiz").last.locator(".lo-choices").first.locator("button").all():
        choice.click()
        expect(choice).to_have_attribute("aria-pressed", "true")
        expect(page.locator(".lo-quiz").last.locator(".lo-feedback").first).not_to_be_empty()
    for link in page.locator(".jp-RenderedMarkdown a[href]:not([href^='#'])").all():
        target = urlsplit(urljoin(page.url, link.get_attribute("href")))
        assert target.path[1:] in [path.name for path in shipped_notebooks()]
        assert not read_link("?" + target.query).notices


def test_from_the_dashboard_through_a_lesson_and_back(visit):
    visitor = visit("?tab=lessons", ".lo-lessons")
    page = visitor.page
    expect(page.locator(".lo-lessons a")).to_have_count(len(LESSONS))
    page.get_by_role("link", name=LESSONS[4].title).click()
    visitor.click("Skip")
    page.get_by_role("link", name=LESSONS[5].title).click()
    visitor.click("Skip")
    page.get_by_role("link", name="Test the paper's other claims").click()
    expect(page.locator(".lo-results h2")).to_have_text("Free riders are geometric", timeout=90_000)
