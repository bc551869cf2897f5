"""Exported recordings, and printing the page."""

import io
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader


class StrictHost(SimpleHTTPRequestHandler):
    """A file server whose content security policy allows only same-origin and inline scripts."""

    def end_headers(self):
        self.send_header("Content-Security-Policy", "script-src 'self' 'unsafe-inline'")
        super().end_headers()


@pytest.fixture
def course_platform(tmp_path):
    """The URL of a StrictHost that serves the test's temporary folder."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(StrictHost, directory=tmp_path)) as host:
        threading.Thread(target=host.serve_forever).start()
        yield f"http://127.0.0.1:{host.server_port}/"
        host.shutdown()


def test_a_recording_plays_in_a_sandboxed_iframe_and_makes_no_requests(visit, visitors, course_platform, tmp_path):
    visitor = visit("?t=4600")
    visitor.click("Export")
    visitor.type("From step", "4400")
    (tmp_path / "run.html").write_bytes(visitor.download("Save HTML"))
    (tmp_path / "course.html").write_text(
        '<link rel="icon" href="data:,"><iframe sandbox="allow-scripts" src="run.html" width=900 height=640></iframe>',
        encoding="utf-8",
    )
    reader = visitors()
    reader.page.goto(course_platform + "course.html")
    frame = reader.page.frame_locator("iframe")
    status = frame.locator(".lo-status")

    def press(name):
        frame.get_by_role("button", name=name, exact=True).click()

    expect(status).to_contain_text("t = 4,400")
    press("Next extra free rider")
    expect(status).to_contain_text(re.compile("t = 4,495 · .*just before"))
    expect(frame.locator(".lo-said")).to_contain_text("k+2 from the donor")
    for picture in frame.locator("img:first-child").all():
        expect(picture).to_be_in_viewport(ratio=0.99)
        assert picture.evaluate("e => e.naturalWidth >= e.width")
    press("Step")
    expect(status).not_to_contain_text("4,495")
    reader.page.keyboard.press("ArrowLeft")
    expect(status).to_contain_text("4,495")
    press("Back")
    press("Play")
    expect(frame.locator(".lo-said")).to_contain_text("A chance!")
    reader.page.keyboard.press("Space")
    expect(frame.locator(".lo-said")).to_contain_text(re.compile("extra free riders?:"))
    frame.get_by_label("Timeline").press("End")
    expect(status).to_contain_text("t = 4,600")
    assert reader.errors == []
    assert {url.rpartition("/")[2] for url in reader.requests if not url.startswith("data:")} == {
        "course.html",
        "run.html",
    }


def test_the_live_page_prints_whole_on_one_sheet(visit):
    visitor = visit("?t=4495")

    def prints_whole(**options):
        (sheet,) = PdfReader(io.BytesIO(visitor.page.pdf(**options))).pages
        text = sheet.extract_text()
        assert all(expected in text for expected in ("t = 4,495", "Export", "pairs that", "step t"))

    visitor.eventually(lambda: prints_whole(prefer_css_page_size=True))
    prints_whole(format="A4")
