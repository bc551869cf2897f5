"""The answers that a browser stores. data/answers_v1* are records and a download from earlier releases."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER, read_lessons
from lo_viz.presenters.lessons.questions import lesson_questions

LESSONS = read_lessons(BUILT_IN_FOLDER)
DATA = Path(__file__).parents[1] / "data"
READY = ".lo-quiz button"
FOUND = "Earlier answers were found"
NOT_SAVED = "This browser cannot save your answers"
REPORT = "4. In your own words"
OLD_REPORT = "One cut seldom falls between the two bits."
# Drops the first reports to the kernel, as a connection that is still being set up might.
LOSE_FIRST_REPORTS = """
const send = WebSocket.prototype.send;
window.lostReports = 0;
WebSocket.prototype.send = function (data) {
  const text = typeof data === "string" ? data : new TextDecoder().decode(data);
  if (window.losesReports !== false && text.includes('"type":"answers"')) window.lostReports += 1;
  else send.call(this, data);
};"""
FILL_STORAGE = """() => {
  for (let size = 2 ** 22, item = 0; size >= 1; item += 1) {
    try { localStorage.setItem(`filler ${item}`, "x".repeat(size)); } catch { size = Math.floor(size / 2); }
  }
}"""
BLOCK_STORAGE = """
Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("Access is denied", "SecurityError"); },
});"""


def sheet(visitor):
    return visitor.download("Download my answers").decode("utf-8-sig")


def storage(server, stored):
    origin = {"origin": server.url.rstrip("/"), "localStorage": [{"name": "lo_viz answers", "value": stored}]}
    return {"origins": [origin]}


def choose(page, name):
    button = page.get_by_role("button", name=name, exact=True)
    button.click()
    expect(button).to_have_attribute("aria-pressed", "true")


def clear(visitor, button="Clear my answers"):
    visitor.click(button)
    visitor.click("Yes, clear them")


def pressed(page):
    return page.locator(".lo-quiz .lo-on")


def test_two_tabs_add_to_each_others_answers_and_clearing_reaches_both(visit):
    visitor = visit(LESSONS[0].file, READY)
    one, other = visitor.page, visitor.context.new_page()
    choose(one, "500")
    visitor.click("Check my prediction")
    choose(one, "0")
    other.goto(one.url)
    other.get_by_role("button", name="Check my prediction").click()
    expect(other.get_by_text(FOUND)).to_be_hidden()  # this student gave them a moment ago
    choose(other, "3")
    choose(one, "8")
    text = sheet(visitor)
    assert "Answer: 0\nThen: 3\nResult: right" in text
    assert "Answer: 8" in text

    expect(one.locator(".lo-feedback", has_text="You said")).to_be_visible()
    visitor.click("Clear my answers")
    visitor.click("Keep them")
    assert sheet(visitor) == text
    visitor.button("Clear my answers").evaluate("button => button.scrollIntoView({block: 'end'})")
    visitor.button("Clear my answers").dblclick()
    expect(one.locator(".lo-confirm", has_text="This cannot be undone")).to_be_in_viewport()
    assert sheet(visitor) == text

    clear(visitor)
    expect(one.locator(".lo-feedback", has_text="Your answers have been cleared").first).to_be_in_viewport()
    for page in (one, other):
        expect(pressed(page)).to_have_count(0)
        expect(page.locator(".lo-unanswered")).to_have_count(2)
        expect(page.get_by_role("heading", name="Watch the (1+1) EA")).to_be_hidden()
    expect(one.locator(".lo-feedback", has_text="You said")).to_have_count(0)
    other.get_by_role("button", name="Skip").click()
    choose(other, "2")
    expect(pressed(one)).to_have_text(["2"])
    visitor.click("Skip")
    assert [line for line in sheet(visitor).splitlines() if line.startswith(("Answer:", "Then:"))] == ["Answer: 2"]
    other.close(run_before_unload=True)


def test_without_storage_the_download_has_the_prediction_too(server, visitors):
    visitor = visitors()
    visitor.context.add_init_script(BLOCK_STORAGE)
    visitor.open(server.url + LESSONS[0].file, READY)
    choose(visitor.page, "500")
    visitor.click("Check my prediction")
    choose(visitor.page, "8")
    assert {"Answer: 500", "Answer: 8"} <= set(sheet(visitor).splitlines())
    expect(visitor.page.get_by_text(NOT_SAVED).filter(visible=True)).to_have_count(2)
    clear(visitor)
    expect(pressed(visitor.page)).to_have_count(0)
    expect(visitor.page.locator(".lo-unanswered")).to_have_count(2)
    visitor.click("Skip")
    assert "Answer:" not in sheet(visitor)


def test_what_the_first_release_stored_stays_whole_until_it_is_cleared(server, visit):
    stored = (DATA / "answers_v1.json").read_text(encoding="utf-8")
    released = (DATA / "answers_v1.txt").read_text(encoding="utf-8-sig")
    visitor = visit(LESSONS[5].file, READY, storage_state=storage(server, stored), permissions=["clipboard-read"])
    page = visitor.page
    expect(page.get_by_text(FOUND)).to_be_in_viewport()
    visitor.click("Skip")
    assert sheet(visitor) == released

    choose(page, "μ = 16")  # this question has been reworded
    text = sheet(visitor)
    assert "Answer: μ = 16" in text
    assert set(released.splitlines()) <= set(text.replace(", earlier 1)", ")").splitlines())
    visitor.click("Copy link")
    expect(page.locator(".lo-copied")).to_contain_text("Copied")
    query = page.evaluate("navigator.clipboard.readText()").partition("?")[2]
    assert json.loads(stored)["lesson 6, experiment"]["question"].endswith(f" Link: ?{query}")

    expect(visitor.field(REPORT)).to_have_value(OLD_REPORT)
    visitor.field(REPORT).fill("Rewritten.")
    experiment = released.partition("(lesson 6, experiment)")[2]
    assert sheet(visitor).endswith(experiment.replace(OLD_REPORT, "Rewritten."))

    clear(visitor, "Clear them")
    expect(page.get_by_text(FOUND)).to_be_hidden()
    expect(pressed(page)).to_have_count(0)
    expect(page.locator(".lo-unanswered")).to_have_count(2)
    visitor.click("Skip")
    expect(visitor.button("Run")).to_be_visible()
    expect(visitor.button("Copy link")).to_have_count(0)
    assert "Question:" not in sheet(visitor)


@pytest.mark.parametrize(
    ("lesson", "still_selected", "guess", "answer"),
    [(4, "it stays", "about 7%", "stays the same"), (6, "2", "μ = 2", "slower than μ = 8")],
)
def test_released_answers_are_handed_in_after_the_reworded_questions_are_answered(
    server, visit, lesson, still_selected, guess, answer
):
    stored = (DATA / "answers_v1_every_choice.json").read_text(encoding="utf-8")
    visitor = visit(LESSONS[lesson - 1].file, READY, storage_state=storage(server, stored))
    page = visitor.page
    expect(page.get_by_text(FOUND)).to_be_visible()
    expect(pressed(page)).to_have_text([still_selected])
    choose(page, guess)
    visitor.click("Check my prediction")
    expect(page.locator(".lo-feedback", has_text="You said")).to_contain_text(guess)
    choose(page, answer)

    text = sheet(visitor)
    for key, record in json.loads(stored).items():
        link = f" Link: ?{record['link']}" if record["link"] else ""
        tries = "\nThen: ".join(record["tries"])
        assert f"({key}) {record['question']}{link}\nAnswer: {tries}\n" in text.replace(", earlier 1)", ")")
    assert text.count(", earlier ") == 2
    prediction, _, last = lesson_questions(lesson).values()
    assert f"{prediction.prompt}\nAnswer: {guess}\n\n" in text
    assert f"{last.prompt}\nAnswer: {answer}\nResult: " in text


def test_a_prediction_that_is_changed_after_the_reveal_is_not_right_even_after_a_reload(visit):
    visitor = visit(LESSONS[0].file, READY)
    page = visitor.page
    for guess in ("100", "500"):
        choose(page, guess)
    visitor.click("Check my prediction")
    expect(page.locator(".lo-feedback", has_text="You said")).to_contain_text("“500”. Not quite")
    assert "Answer: 100\nThen: 500\n" in sheet(visitor)
    page.reload()
    expect(pressed(page)).to_have_text(["500"])
    choose(page, "10,000")
    expect(page.get_by_text("your prediction remains “500”").first).to_be_visible()
    visitor.click("Check my prediction")
    expect(page.locator(".lo-feedback", has_text="You said")).to_contain_text("“500”. Not quite")
    assert sheet(visitor).endswith("Answer: 100\nThen: 500\nLater: 10,000\n")


def test_answers_return_and_a_download_starts_however_late_the_first_report_arrives(server, visitors):
    visitor = visitors(storage_state=storage(server, (DATA / "answers_v1.json").read_text(encoding="utf-8")))
    visitor.context.add_init_script(LOSE_FIRST_REPORTS)
    page = visitor.open(server.url + LESSONS[5].file, READY).page
    visitor.click("Skip")
    choose(page, "slower than μ = 8")
    with page.expect_download() as download:
        visitor.click("Download my answers")
        expect(page.get_by_text("Preparing the file")).to_be_visible()
        assert page.evaluate("lostReports") > 0
        page.evaluate("losesReports = false")
    text = Path(download.value.path()).read_text(encoding="utf-8-sig")
    assert {f"Answer: {OLD_REPORT}", "Answer: slower than μ = 8"} <= set(text.splitlines())
    expect(pressed(page)).to_have_text(["2", "slower than μ = 8"])
    expect(visitor.field(REPORT)).to_have_value(OLD_REPORT)
    expect(page.get_by_text("Preparing the file")).to_be_hidden()


def test_full_storage_is_announced_and_the_answers_are_saved_once_there_is_room(visit):
    visitor = visit(LESSONS[0].file, READY)
    page = visitor.page
    page.evaluate(FILL_STORAGE)
    choose(page, "500")
    expect(page.get_by_text(NOT_SAVED).first).to_be_in_viewport()
    visitor.click("Check my prediction")
    assert "Answer: 500" in sheet(visitor)
    page.evaluate("localStorage.removeItem('filler 0')")
    choose(page, "8")
    expect(page.get_by_text(NOT_SAVED).filter(visible=True)).to_have_count(0)
    page.reload()
    expect(pressed(page)).to_have_text(["500", "8"])
