"""The page through a bad network. Speeds are in benchmarks/network.py."""

import pytest
from looking import assert_painted, run_at
from playwright.sync_api import expect
from relay import Relay

from lo_viz import Change, Config


@pytest.fixture
def relay(server):
    with Relay(server.url, round_trip=0.15) as relay:
        yield relay


def drop(visitor, relay, seconds, meanwhile=lambda: None):
    relay.fall_silent()
    meanwhile()
    visitor.page.wait_for_timeout(1_000 * seconds)
    relay.reset()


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


@pytest.mark.parametrize("seconds", [2, 30])
def test_after_a_silent_drop_play_goes_on_and_every_control_works(seconds, relay, visitors):
    visitor = visitors().open(relay.url + "?n=200&speed=25")
    page = visitor.page
    visitor.click("Play")
    visitor.until(lambda: visitor.t > 20)
    frozen = []
    drop(visitor, relay, seconds, lambda: (page.wait_for_timeout(500), frozen.append(visitor.t)))
    assert visitor.until(lambda: (t := visitor.t) > frozen[0] and t) < frozen[0] + 100  # 30 s would be 750 steps
    visitor.until(lambda: visitor.t > frozen[0] + 50)
    visitor.click("Pause")
    expect(visitor.button("Play")).to_be_visible()
    visitor.settle()
    t = visitor.t

    def use_controls():
        for value in ("2", "3"):
            visitor.type("Mutation χ", value)
        visitor.choose("Tie rule", "diversity rule")
        visitor.click("More")

    drop(visitor, relay, 2, use_controls)
    expect(visitor.field("Mutation χ")).to_have_value("1")
    expect(visitor.field("Tie rule")).to_have_value("vanilla rule")
    visitor.expect_t(t)
    visitor.type("Mutation χ", "4")
    visitor.choose("Tie rule", "diversity rule")
    visitor.more().click("Next improvement")
    sim = run_at(t, Config(n=200), interventions=[Change(t, "chi", 4), Change(t, "tie_breaker", "diversity")])
    visitor.expect_t(sim.run_until("improvement").t)
    assert_painted(visitor, sim)
    expect(page.locator(".lo-lost")).to_be_hidden()


def test_widgets_made_while_the_line_was_down_appear_afterwards(relay, visitors):
    visitor = visitors().open(relay.url + "?t=5")
    relay.round_trip = 2  # the click gets through, and its answer does not
    visitor.click("More")
    visitor.page.wait_for_timeout(1_500)
    drop(visitor, relay, 2)
    relay.round_trip = 0.15
    visitor.click("Restart")
    visitor.expect_t(0)
