"""The page on a slow or unreliable network. benchmarks/network.py measures the speed."""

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
    """Drop all traffic until the page has tried to send something, and then reset every connection."""
    relay.fall_silent()
    meanwhile()
    visitor.until(lambda: relay.swallowed["up"])
    relay.reset()


def expect_play_to_continue(visitor):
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


def test_play_continues_after_repeated_disconnections_with_fast_and_slow_reconnects(relay, visitors):
    relay.round_trip = 0
    visitor = visitors().open(relay.url + "?n=1000&speed=100")
    visitor.click("Play")
    for round_trip in (0, 0, 0, 0, 0.15, 0, 1, 0):
        expect_play_to_continue(visitor)
        relay.fall_silent()
        visitor.page.wait_for_timeout(400)  # until the maximum number of ticks is in flight
        relay.round_trip = round_trip
        relay.reset()
    expect_play_to_continue(visitor)
    relay.round_trip = 0.15
    for _ in range(4):  # each reset interrupts the recovery from the previous one
        before = relay.sockets_opened  # read first, because the page may reconnect immediately
        relay.reset()
        visitor.until(lambda before=before: relay.sockets_opened > before)
        visitor.page.wait_for_timeout(300)
    expect_play_to_continue(visitor)
    visitor.click("Pause")
    visitor.settle()
    assert_painted(visitor, run_at(visitor.t, Config(n=1_000)))


def test_a_hung_kernel_is_reported_while_playing_or_idle_until_it_responds(server, visit):
    others = set(kernels(server))
    visitor = visit("?n=1000&speed=100")
    (kernel,) = set(kernels(server)) - others
    lost = visitor.page.locator(".lo-lost")
    for pressed, then in (("Play", "Pause"), ("Pause", "Play")):
        kernel.suspend()
        try:
            visitor.click(pressed)
            expect(lost.get_by_role("link", name="Resume at this moment")).to_be_visible()
            expect(lost).to_contain_text("not responding")
        finally:
            kernel.resume()
        expect(lost).to_be_hidden()
        expect(visitor.button(then)).to_be_visible()


def test_a_long_outage_is_reported_and_afterwards_play_and_all_controls_work(relay, visitors):
    visitor = visitors().open(relay.url + "?n=200&speed=25")
    page = visitor.page
    visitor.click("Play")
    visitor.until(lambda: visitor.t > 20)
    frozen = []

    def wait_for_a_failed_reconnect():
        expect(page.locator(".lo-lost")).to_be_visible()
        visitor.until(lambda: relay.sockets_opened > 1)
        frozen.append(visitor.t)

    drop(visitor, relay, wait_for_a_failed_reconnect)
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
    expect(visitor.field("Tie-breaking")).to_have_value("prefer the offspring")
    visitor.expect_t(t)
    visitor.type("Mutation rate χ", "4")
    visitor.choose("Tie-breaking", "prefer diversity")
    visitor.more().click("Next improvement")
    sim = run_at(t, Config(n=200), interventions=[Change(t, "chi", 4), Change(t, "tie_breaker", "diversity")])
    visitor.expect_t(sim.run_until("improvement").t)
    assert_painted(visitor, sim)
    expect(page.locator(".lo-lost")).to_be_hidden()


def test_widgets_created_during_an_outage_appear_afterwards(relay, visitors):
    visitor = visitors().open(relay.url + "?t=5")
    visitor.settle()
    relay.fall_silent(["down"])  # the click arrives, but its reply is dropped
    visitor.click("More")
    expect(visitor.page.locator(".lo-lost")).to_be_visible()
    expect(visitor.button("Restart")).to_be_hidden()
    relay.reset()
    visitor.click("Restart")
    visitor.expect_t(0)
