"""Animation, presenter remotes, keyboard layouts and touch input, on the page and in the exported player."""

import io

import numpy as np
import pytest
from looking import assert_painted, run_at
from PIL import Image
from playwright.sync_api import expect

from lo_viz import export

# Holds every motion at its start, so that no test depends on the machine's speed.
HOLD = """() => {
  const animate = Element.prototype.animate;
  window.motions = [];
  Element.prototype.animate = function (...given) {
    const animation = animate.apply(this, given);
    animation.pause();
    motions.push(animation);
    return animation;
  };
}"""
# (key, code): Caps Lock, a Russian layout, and where Dvorak has the full stop
STEP_KEYS = [("PageDown", "PageDown"), ("ю", "Period"), (".", "KeyE")]
EXTRA_KEYS = [("E", "KeyE"), ("у", "KeyE"), ("e", "KeyD")]


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    path = tmp_path_factory.mktemp("recording") / "run.html"
    export(run_at(4_500), path, start=4_490, progress=False)
    return path.as_uri()


def expect_t(visitor, t):
    expect(visitor.page.locator(".lo-status")).to_contain_text(f"t = {t:,}")


def press(visitor, key, code):
    event = {"key": key, "code": code, "bubbles": True, "cancelable": True}
    visitor.page.evaluate("event => document.body.dispatchEvent(new KeyboardEvent('keydown', event))", event)


def picture_at(page, share):
    page.evaluate(
        """async (share) => {
          motions.at(-1).currentTime = share * motions.at(-1).effect.getTiming().duration;
          for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
        }""",
        share,
    )
    return np.asarray(Image.open(io.BytesIO(page.locator(".lo-matrix").screenshot())))


def check_that_a_step_moves_and_the_next_cuts_it_short(visitor):
    page, motion = visitor.page, visitor.page.locator(".lo-motion")
    visitor.click("Step")
    expect(motion).to_have_count(1)
    assert page.evaluate("motions.at(-1).effect.getTiming().duration") < 1_000
    early, late = picture_at(page, 0.1), picture_at(page, 0.6)
    assert (early != late).mean() > 0.01
    visitor.click("Step")
    expect_t(visitor, 4_492)
    page.wait_for_function("motions.at(-2)?.playState === 'idle'")
    expect(motion).to_have_count(1)
    page.evaluate("motions.at(-1).play()")
    expect(motion).to_have_count(0)
    visitor.click("Back")
    expect_t(visitor, 4_491)
    expect(motion).to_have_count(0)


def check_that_nothing_moves(visitor):
    for t in (4_491, 4_492):
        visitor.click("Step")
        expect_t(visitor, t)
    assert visitor.page.evaluate("motions.length") == 0


def go_back_to_the_start(visitor, t):
    for earlier in range(t - 1, 4_489, -1):
        visitor.click("Back")
        expect_t(visitor, earlier)


def check_a_remote_and_any_keyboard_layout(visitor):
    for t, key in enumerate(STEP_KEYS, 4_491):
        press(visitor, *key)
        expect_t(visitor, t)
    for key in EXTRA_KEYS:
        press(visitor, *key)
        expect_t(visitor, 4_495)
        visitor.page.keyboard.press("PageUp")
        expect_t(visitor, 4_494)
    press(visitor, "v", "Period")  # Dvorak's V lies where a US keyboard has the full stop
    press(visitor, ",", "KeyM")  # AZERTY
    expect_t(visitor, 4_493)


@pytest.mark.parametrize("where", ["page", "player"])
def test_motion_and_keys(where, visit, visitors, recording):
    if where == "page":
        visitor = visit("?t=4490", reduced_motion="reduce")
    else:
        visitor = visitors(reduced_motion="reduce").open(recording, ".lo-matrix img")
    visitor.page.evaluate(HOLD)
    check_that_nothing_moves(visitor)
    visitor.page.emulate_media(reduced_motion="no-preference")
    go_back_to_the_start(visitor, 4_492)  # the page reports the change to the kernel after its next frame
    check_that_a_step_moves_and_the_next_cuts_it_short(visitor)
    go_back_to_the_start(visitor, 4_491)
    check_a_remote_and_any_keyboard_layout(visitor)
    assert visitor.errors == []


def test_without_scripts_the_player_says_so_and_has_no_buttons(visitors, recording):
    for scripts in (False, True):
        page = visitors(java_script_enabled=scripts).page
        page.goto(recording)
        expect(page.get_by_role("button")).to_have_count(4 if scripts else 0)
        expect(page.get_by_text("It needs JavaScript")).to_be_visible(visible=not scripts)


def test_a_swipe_on_a_slider_scrolls_a_drag_sets_it_and_undo_brings_the_run_back(visit):
    visitor = visit("?t=500", width=390, height=844, has_touch=True, is_mobile=True)
    page, slider = visitor.page, visitor.page.locator(".lo-n .noUi-target")
    devtools = visitor.context.new_cdp_session(page)

    def swipe(share, right, down):
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
        for i in range(11):
            points = [{"x": x + right * i / 10, "y": y + down * i / 10}]
            kind = "touchMove" if i else "touchStart"
            devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        page.wait_for_timeout(300)  # rest before lifting the finger, to avoid a fling
        devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return slider.bounding_box()["y"] - box["y"]

    for share in (0.8, 0.5):  # on the track, and on the handle
        assert swipe(share, 25, 150) > 50
    visitor.click("Step")
    visitor.expect_t(501)
    swipe(0.5, 100, 6)
    visitor.expect_t(0)
    assert int(visitor.field("String length n").input_value()) > 100
    slider.tap(position={"x": 2, "y": 2})
    expect(visitor.field("String length n")).to_have_value("8")
    visitor.more().click("Undo")
    expect(visitor.field("String length n")).not_to_have_value("8")
    visitor.click("Undo")
    visitor.expect_t(501)
    assert_painted(visitor, run_at(501))
