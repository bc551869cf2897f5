"""Keyboard shortcuts after a control has been used, in Chromium."""

from playwright.sync_api import expect


def test_the_keys_still_step_after_a_menu_or_a_slider_was_used(visit):
    visitor = visit("?t=10")
    page, menu = visitor.page, visitor.field("Tie-breaking")
    menu.click()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator(".lo-said")).to_contain_text("random tie-breaking")
    expect(menu).to_be_focused()
    chosen = menu.input_value()
    for key, t in [("ArrowRight", 11), (".", 12), ("ArrowLeft", 11)]:
        page.keyboard.press(key)
        visitor.expect_t(t)
    expect(menu).to_have_value(chosen)

    handle = page.get_by_role("slider", name="Population size μ")
    handle.click()
    expect(handle).to_be_focused()
    page.keyboard.press("ArrowRight")
    visitor.expect_t(12)
    expect(visitor.field("Population size μ")).to_have_value("8")

    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")  # a slider that was reached with Tab keeps the arrows
    page.keyboard.press("ArrowRight")
    expect(visitor.field("Population size μ")).to_have_value("10")
