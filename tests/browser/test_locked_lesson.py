"""The cells that a lesson's open prediction hides do no work."""

from playwright.sync_api import expect


def test_a_locked_lab_panel_starts_its_job_only_when_it_is_shown(visitors, server):
    visitor, sent = visitors(), []
    page = visitor.page
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    visitor.open(server.url + "5_tie_breaking.ipynb", ".lo-unanswered button")
    page.locator(".lo-root:has(.lo-lab) .lo-bridge[data-started]").first.wait_for(state="attached")
    page.locator(".lo-unanswered button").first.hover()
    assert not any(b'"tick"' in frame for frame in sent)
    visitor.click("Skip")
    expect(page.locator(".lo-lab").first).to_be_visible()
    visitor.until(lambda: any(b'"tick"' in frame for frame in sent))
