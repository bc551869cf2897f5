"""Recordings and paper."""

import io

from playwright.sync_api import expect
from pypdf import PdfReader


def test_a_recording_from_the_page_plays_in_a_frame_and_asks_for_nothing(visit, visitors, tmp_path):
    visitor = visit("?t=4600")
    visitor.click("Export")
    visitor.type("From step", "4400")
    (tmp_path / "run.html").write_bytes(visitor.download("Save HTML"))
    (course := tmp_path / "course.html").write_text(
        '<iframe sandbox="allow-scripts" src="run.html" width=900 height=640></iframe>'
    )
    reader = visitors()
    reader.page.goto(course.as_uri())
    frame = reader.page.frame_locator("iframe")
    status = frame.locator(".lo-status")

    def press(name):
        frame.get_by_role("button", name=name, exact=True).click()

    expect(status).to_contain_text("t = 4,400")
    press("Next extra free rider")
    expect(status).to_contain_text("t = 4,495 · just before")
    expect(frame.locator(".lo-said")).to_contain_text("gave k+2")
    for picture in frame.locator("img:not(#over)").all():
        expect(picture).to_be_in_viewport(ratio=0.99)
        assert picture.evaluate("e => e.naturalWidth") > 1_000
    press("Step")
    expect(status).not_to_contain_text("4,495")
    reader.page.keyboard.press("ArrowLeft")
    expect(status).to_contain_text("4,495")
    press("Back")
    press("Play")
    expect(frame.locator(".lo-said")).to_contain_text("A chance!")
    reader.page.keyboard.press("Space")
    expect(frame.locator(".lo-said")).to_contain_text("An extra free rider")
    frame.get_by_label("Timeline").press("End")
    expect(status).to_contain_text("t = 4,600")
    assert reader.errors == []
    assert {url.rpartition("/")[2] for url in reader.requests if not url.startswith("data:")} == {
        "course.html",
        "run.html",
    }


def test_the_live_page_prints_whole_on_one_sheet(visit):
    page = visit("?t=4495").page
    page.wait_for_timeout(1_000)
    for options in ({"prefer_css_page_size": True}, {"format": "A4"}):
        (sheet,) = PdfReader(io.BytesIO(page.pdf(**options))).pages
        assert all(
            words in sheet.extract_text() for words in ("t = 4,495", "Export", "one row, no crossover", "step t")
        )
