"""The lessons in a browser: predictions, quizzes, navigation and the experiment."""

import io
import json
import re

import nbformat
import pytest
from driver import ROOT, lo_viz
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect
from pypdf import PdfReader

from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons

LESSONS = read_lessons(BUILT_IN_FOLDER)
READY = ".lo-unanswered button"


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.file)
def test_a_lesson_opens_with_its_prediction_and_goes_on_after_the_check(visit, lesson):
    visitor = visit(lesson.file, READY)
    page = visitor.page
    cells = json.loads((BUILT_IN_FOLDER / lesson.file).read_text(encoding="utf-8"))["cells"]
    code = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    panels = sum(code.count(f"{widget}(") for widget in ("Panels", "Lab", "Experiment", "Crossing", "DriftMaps"))
    expect(page.locator(".lo-embedded")).to_have_count(panels)
    expect(page.locator(".bqplot, .lo-matrix").filter(visible=True)).to_have_count(0)
    expect(page.locator(".jp-InputArea-editor")).to_have_count(0)
    page.locator(READY).first.click()
    expect(visitor.button("Check my prediction")).to_be_visible()
    expect(page.get_by_role("heading", name="Check yourself")).to_be_hidden()
    visitor.click("Check my prediction")
    expect(page.get_by_text("You said").first).to_contain_text("Not quite")
    expect(page.get_by_role("heading", name="Check yourself")).to_be_visible()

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
    expect(page.locator("mjx-merror, .jp-mod-error, .lo-failure, .lo-notice:not(.lo-gone)")).to_have_count(0)

    for choice in page.locator(".lo-quiz").last.locator(".lo-choices").first.locator("button").all():
        choice.click()
        expect(choice).to_have_attribute("aria-pressed", "true")
        expect(page.locator(".lo-quiz").last.locator(".lo-feedback").first).not_to_be_empty()
    neighbours = [other.file for other in LESSONS if abs(LESSONS.index(other) - LESSONS.index(lesson)) == 1]
    links = page.locator(".lo-lesson-tabs span a").evaluate_all("all => all.map((a) => a.pathname.slice(1))")
    assert links == neighbours


def test_from_the_dashboard_through_two_lessons_and_back_with_a_handout(visit):
    visitor = visit("?tab=lessons", ".lo-lessons")
    page = visitor.page
    expect(page.locator(".lo-lessons a")).to_have_count(len(LESSONS))
    page.get_by_role("link", name=LESSONS[1].title).click()
    visitor.click("Skip")
    expect(page.get_by_role("link", name="The dashboard")).to_be_visible()
    sheets = [sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages]
    assert LESSONS[1].title in sheets[0]
    assert "The dashboard" in sheets[-1]
    tabs = page.locator(".lo-lesson-tabs")
    tabs.get_by_role("link", name="← Lesson 1").click()
    page.locator(READY).first.wait_for()
    expect(page.get_by_role("heading", level=1)).to_contain_text(LESSONS[0].title)
    expect(tabs.get_by_role("link")).to_have_text(["Live", "Lab", "Lessons", "Theory", "Lesson 2 →"])
    tabs.get_by_role("link", name="Theory").click()
    expect(page.locator(".lo-theory")).to_be_visible()


def test_the_lesson_in_the_docs_runs_and_a_teachers_texts_stay_text(visitors, tmp_path):
    manual = (ROOT / "docs" / "own_lessons.md").read_text(encoding="utf-8")
    makers = {"markdown": new_markdown_cell, "python": new_code_cell}
    cells = [makers[kind](source) for kind, source in re.findall(r"```(\w+)\n(.*?)\n```", manual, re.DOTALL)]
    marked = "<b>Is $a$ < $b$ &amp; *c*?</b>"
    cells.append(new_code_cell(f"Quiz(Question({marked!r}, ['=1+1', {marked!r}], {marked!r}, why={marked!r}))"))
    nbformat.write(new_notebook(cells=cells), tmp_path / "1 Donors.ipynb")
    with lo_viz("--notebooks", str(tmp_path)) as server:
        visitor = visitors().open(server.url + "1 Donors.ipynb", READY)
        page = visitor.page
        visitor.click("11101100")
        visitor.click("Futures")
        expect(page.locator(".lo-trials")).to_contain_text("%")
        visitor.click("Check my prediction")
        expect(page.locator(".lo-feedback", has_text="Right. It has a 1 at bit 5")).to_be_visible()
        visitor.click("3")
        expect(page.locator(".lo-feedback", has_text="Not quite. Stop at the first zero.")).to_be_visible()
        for choice in ("=1+1", marked):
            visitor.click(choice)
            expect(visitor.button(choice)).to_have_attribute("aria-pressed", "true")
        expect(page.locator(".lo-quiz").last).to_contain_text(f"1. {marked}")
        expect(page.locator(".lo-quiz").last).to_contain_text(f"Right. {marked}")

        (tmp_path / "1 Donors.ipynb").rename(tmp_path / "renamed.ipynb")
        visitor.open(server.url + "renamed.ipynb", ".lo-quiz .lo-on")
        expect(page.locator(".lo-quiz .lo-on")).to_have_text(["11101100", "3", marked])
        expect(page.get_by_text("Earlier answers were found")).to_be_hidden()
        visitor.click("Check my prediction")
        sheet = visitor.download("Download my answers").decode("utf-8-sig")
        assert re.findall(r"^(?:Answer|Then): (.*)", sheet, re.MULTILINE) == ["11101100", "3", "=1+1", marked]
        assert visitor.errors == []


def test_the_text_shows_before_any_script_has_loaded_and_is_centred(server, visitors):
    page = visitors().page
    page.route("**/*.js*", lambda route: route.abort())
    page.goto(server.url + LESSONS[0].file)
    expect(page.get_by_role("heading", name="1. LeadingOnes and free riders")).to_be_visible()
    expect(page.locator("#lo-loading-screen")).to_have_count(0)
    expect(page.get_by_text("Why the waits are long")).to_be_hidden()
    box = page.locator("#rendered_cells > div").bounding_box()
    assert box["x"] + box["width"] / 2 == pytest.approx(1366 / 2, abs=10)


def test_an_experiment_and_answers_survive_a_reload_and_can_be_handed_in(visit):
    visitor = visit(LESSONS[5].file, READY, permissions=["clipboard-read"])
    page, experiment = visitor.page, visitor.page.locator(".lo-experiment")
    for name in ("μ = 16", "Check my prediction"):
        visitor.click(name)
    run, notice = visitor.button("Run"), experiment.locator(".lo-notice")
    for _ in range(2):  # a notice below the screen comes into view each time
        run.evaluate("button => button.scrollIntoView({block: 'end'})")
        expect(notice).not_to_be_in_viewport()
        run.click()
        expect(notice).to_contain_text("Predict first")
        expect(notice).to_be_in_viewport(ratio=0.9)
    visitor.choose("1. Question", "Does the crossover operator matter?")
    visitor.type("String length n", "30")
    expect(experiment).to_contain_text("one-point crossover")
    for name in ("B is slower", "Run"):
        visitor.click(name)
    expect(experiment.locator(".lo-verdict")).to_contain_text("the runs agree")
    verdict = experiment.locator(".lo-verdict").inner_text()
    visitor.type("4. In your own words", "=1+1 <b>slower</b>")
    visitor.click("not at all")
    expect(page.locator(".lo-quiz").last).to_contain_text("Not quite")
    page.reload()
    visitor.click("Check my prediction")
    expect(visitor.button("not at all")).to_have_attribute("aria-pressed", "true")
    expect(visitor.field("4. In your own words")).to_have_value("=1+1 <b>slower</b>")
    sheet = visitor.download("Download my answers").decode("utf-8-sig")
    for line in ("Answer: μ = 16", "Answer: not at all", "Answer: =1+1 <b>slower</b>", f"Result: {verdict}"):
        assert line in sheet.splitlines()
    visitor.click("Copy link")
    expect(experiment.locator(".lo-copied")).to_contain_text("Copied")
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(page.locator(".lo-verdict")).to_have_text(verdict)
