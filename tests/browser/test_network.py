"""The page through a bad network. Speeds are in benchmarks/network.py."""

import pytest
from driver import kernels
from looking import assert_painted, run_at
from playwright.sync_api import expect
from relay import Relay

from lo_viz import Change, Config


@pytest.fixture
def relay(server):
    with Relay(server.url, round_trip=0.15) as relay:
        yield relay


def drop(visitor, relay, meanwhile=lambda: None):
    """The line swallows all until the page has sent something in vain, and then every connection ends."""
    relay.fall_silent()
    meanwhile()
    visitor.until(lambda: relay.swallowed["up"])
    relay.reset()


def expect_play_to_go_on(visitor):
    visitor.until(lambda t=visitor.t: visitor.t > t + 10)
    expect(visitor.page.locator(".lo-lost")).to_be_hidden()


def test_loads_and_frames_are_small_and_pause_shows_the_kernels_step(relay, visitors):
    visitor, loaded = visitors(), []
    for _ in range(2):
        visitor.open(relay.url + "?n=200&speed=100")
        loaded.append(relay.bytes["down"] - sum(loaded))
    assert loaded[0] < 2_200_000
    assert loaded[1] < loaded[0] / 10
    visitor.page.evaluate("""window.frameCount = 0;
      new MutationObserver(() => frameCount++).observe(document.querySelector(".lo-status"), { childList: true })""")
    visitor.click("Play")
    visitor.until(lambda: visitor.page.evaluate("frameCount") > 150)
    assert (relay.bytes["down"] - sum(loaded)) / visitor.page.evaluate("frameCount") < 10_000
    visitor.click("Pause")
    expect(visitor.button("Play")).to_be_visible()
    visitor.settle()
    t = visitor.t
    assert_painted(visitor, run_at(t, Config(n=200)))
    visitor.click("Step")
    visitor.expect_t(t + 1)


def test_play_goes_on_after_many_drops_in_a_row_with_quick_and_slow_reconnects(relay, visitors):
    relay.round_trip = 0
    visitor = visitors().open(relay.url + "?n=1000&speed=100")
    visitor.click("Play")
    for round_trip in (0, 0, 0, 0, 0.15, 0, 1, 0):
        expect_play_to_go_on(visitor)
        relay.fall_silent()
        visitor.page.wait_for_timeout(400)  # until as many ticks are under way as may be
        relay.round_trip = round_trip
        relay.reset()
    expect_play_to_go_on(visitor)
    relay.round_trip = 0.15
    for _ in range(4):  # each cuts the recovery from the one before short
        before = relay.sockets_opened  # read first, as the page may be back before the next line
        relay.reset()
        visitor.until(lambda before=before: relay.sockets_opened > before)
        visitor.page.wait_for_timeout(300)
    expect_play_to_go_on(visitor)
    visitor.click("Pause")
    visitor.settle()
    assert_painted(visitor, run_at(visitor.t, Config(n=1_000)))


def test_a_kernel_that_hangs_is_told_of_in_play_and_at_rest_until_it_answers(server, visit):
    others = set(kernels(server))
    visitor = visit("?n=1000&speed=100")
    (kernel,) = set(kernels(server)) - others
    lost = visitor.page.locator(".lo-lost")
    for pressed, then in (("Play", "Pause"), ("Pause", "Play")):
        kernel.suspend()
        try:
            visitor.click(pressed)
            expect(lost.get_by_role("link", name="Resume at this moment")).to_be_visible()
            expect(lost).to_contain_text("does not answer")
        finally:
            kernel.resume()
        expect(lost).to_be_hidden()
        expect(visitor.button(then)).to_be_visible()


def test_a_long_silent_drop_is_told_of_and_then_play_goes_on_and_every_control_works(relay, visitors):
    visitor = visitors().open(relay.url + "?n=200&speed=25")
    page = visitor.page
    visitor.click("Play")
    visitor.until(lambda: visitor.t > 20)
    frozen = []

    def wait_until_the_page_tries_in_vain():
        expect(page.locator(".lo-lost")).to_be_visible()
        visitor.until(lambda: relay.sockets_opened > 1)
        frozen.append(visitor.t)

    drop(visitor, relay, wait_until_the_page_tries_in_vain)
    assert visitor.until(lambda: (t := visitor.t) > frozen[0] and t) < frozen[0] + 100  # 8 s would be 200 steps
    visitor.until(lambda: visitor.t > frozen[0] + 50)
    visitor.click("Pause")
    expect(visitor.button("Play")).to_be_visible()
    visitor.settle()
    t = visitor.t

    def use_controls():
        for value in ("2", "3"):
            visitor.type("Mutation rate χ", value)
        visitor.choose("Tie-breaking", "prefer diversity")
        visitor.click("More")

    drop(visitor, relay, use_controls)
    expect(visitor.field("Mutation rate χ")).to_have_value("1")
    expect(visitor.field("Tie-breaking")).to_have_value("vanilla rule")
    visitor.expect_t(t)
    visitor.type("Mutation rate χ", "4")
    visitor.choose("Tie-breaking", "prefer diversity")
    visitor.more().click("Next improvement")
    sim = run_at(t, Config(n=200), interventions=[Change(t, "chi", 4), Change(t, "tie_breaker", "diversity")])
    visitor.expect_t(sim.run_until("improvement").t)
    assert_painted(visitor, sim)
    expect(page.locator(".lo-lost")).to_be_hidden()


def test_widgets_made_while_the_line_was_down_appear_afterwards(relay, visitors):
    visitor = visitors().open(relay.url + "?t=5")
    visitor.settle()
    relay.fall_silent(["down"])  # the click gets through, and its answer does not
    visitor.click("More")
    expect(visitor.page.locator(".lo-lost")).to_be_visible()
    expect(visitor.button("Restart")).to_be_hidden()
    relay.reset()
    visitor.click("Restart")
    visitor.expect_t(0)
