import io
import json
from urllib.parse import urljoin, urlsplit

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from lo_viz.formats.link import read_link
from lo_viz.presenters.lessons.catalogue import LESSONS
from lo_viz.server.notebooks import notebook_folder, shipped_notebooks


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.file)
def test_a_lesson_is_drawn_after_its_prediction(visit, lesson):
    visitor = visit(lesson.file, ".lo-unanswered button")
    page = visitor.page
    expect(page.locator(".bqplot, .lo-matrix").filter(visible=True)).to_have_count(0)
    expect(page.locator(".jp-InputArea-editor")).to_have_count(0)
    page.locator(".lo-unanswered button").first.click()
    visitor.click("Check my prediction")
    expect(page.get_by_text("You said").first).to_contain_text("Not quite")

    cells = json.loads((notebook_folder() / lesson.file).read_text())["cells"]
    code = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    expect(page.locator(".lo-embedded")).to_have_count(
        sum(code.count(f"{widget}(") for widget in ("Panels", "Lab", "Experiment", "Crossing"))
    )
    for figure in page.locator(".bqplot").filter(visible=True).all():
        figure.scroll_into_view_if_needed()
        expect(figure.locator("path.line[d^=M]").first).to_be_attached()
        assert figure.bounding_box()["width"] > 300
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
    page.wait_for_timeout(500)
    sheets = [sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages]
    assert lesson.title in sheets[0]
    assert "The dashboard" in sheets[-1]
    number = LESSONS.index(lesson)
    neighbours = [other.file for place, other in enumerate(LESSONS) if abs(place - number) == 1]
    links = page.locator(".lo-lesson-tabs span a").all()
    assert [urlsplit(link.get_attribute("href")).path.rpartition("/")[2] for link in links] == neighbours
    for link in page.locator(".jp-RenderedMarkdown a[href]:not([href^='#'])").all():
        target = urlsplit(urljoin(page.url, link.get_attribute("href")))
        if target.netloc == "arxiv.org":  # the paper
            continue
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
    page.get_by_role("link", name="Test the paper's claims").click()
    expect(page.locator(".lo-results h2")).to_have_text("Free riders are geometric", timeout=90_000)


def test_a_lessons_top_leads_to_its_neighbours_and_to_the_tabs(visit):
    page = visit(LESSONS[0].file, ".lo-unanswered button").page
    tabs = page.locator(".lo-lesson-tabs")
    expect(tabs.get_by_role("link")).to_have_text(["Live", "Lab", "Lessons", "Theory", "Lesson 2 →"])
    for name, lesson in (("Lesson 2 →", LESSONS[1]), ("← Lesson 1", LESSONS[0])):
        tabs.get_by_role("link", name=name).click()
        expect(page.get_by_role("heading", level=1)).to_contain_text(lesson.title, timeout=90_000)
        page.locator(".lo-unanswered button").first.wait_for()
    tabs.get_by_role("link", name="Theory").click()
    expect(page.locator(".lo-theory")).to_be_visible(timeout=90_000)


def test_a_notice_below_the_screen_comes_into_view_each_time(visit):
    visitor = visit(LESSONS[5].file, ".lo-unanswered button", height=500)
    visitor.click("Skip")
    run, notice = visitor.button("Run"), visitor.page.locator(".lo-experiment .lo-notice")
    for _ in range(2):
        run.evaluate("button => button.scrollIntoView({block: 'end'})")
        expect(notice).not_to_be_in_viewport()
        run.click()
        expect(notice).to_contain_text("Predict first")
        expect(notice).to_be_in_viewport(ratio=0.9)


def test_the_text_shows_before_any_script_has_loaded_and_is_centred(server, visitors):
    page = visitors().page
    page.route("**/*.js*", lambda route: route.abort())
    page.goto(server.url + LESSONS[0].file)
    expect(page.get_by_role("heading", name="1. LeadingOnes and free riders")).to_be_visible()
    expect(page.locator("#lo-first-cover")).to_have_count(0)
    expect(page.get_by_text("Why the waits are long")).to_be_hidden()
    box = page.locator("#rendered_cells > div").bounding_box()
    assert box["x"] + box["width"] / 2 == pytest.approx(1366 / 2, abs=10)


def test_an_experiment_and_answers_survive_a_reload_and_can_be_handed_in(visit):
    visitor = visit(LESSONS[5].file, ".lo-unanswered button", permissions=["clipboard-read"])
    page, experiment = visitor.page, visitor.page.locator(".lo-experiment")
    visitor.click("μ = 16")
    visitor.choose("1. Question", "Does the kind of crossover matter?")
    visitor.type("Bits n", "30")
    expect(experiment).to_contain_text("one-point crossover")
    for name in ("B is slower", "Run"):
        visitor.click(name)
    expect(experiment.locator(".lo-verdict")).to_contain_text("the runs agree", timeout=90_000)
    verdict = experiment.locator(".lo-verdict").inner_text()
    visitor.type("4. In your own words", "=1+1 <b>slower</b>")
    visitor.click("not at all")
    expect(page.locator(".lo-quiz").last).to_contain_text("Not quite")
    page.reload()
    expect(visitor.button("not at all")).to_have_attribute("aria-pressed", "true", timeout=90_000)
    expect(visitor.field("4. In your own words")).to_have_value("=1+1 <b>slower</b>")
    sheet = visitor.download("Download my answers").decode("utf-8-sig")
    for line in ("Answer: μ = 16", "Answer: not at all", "Answer: =1+1 <b>slower</b>", f"Result: {verdict}"):
        assert line in sheet.splitlines()
    visitor.click("Copy link")
    expect(experiment.locator(".lo-copied")).to_contain_text("Copied")
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(page.locator(".lo-verdict")).to_have_text(verdict, timeout=90_000)
