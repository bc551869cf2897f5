"""The place in the tour outlasts a reload and a visit to the Live page."""

import pytest
from widget_tree import named

from lo_viz import Dashboard
from lo_viz.formats.options import TOUR_STAGES, TOUR_STOPS
from lo_viz.presenters.tour.stops import stops


def place(page):
    """The stop, the kind of its state and its stage, as the tour's page shows them."""
    stop = page.page._panel.history.stop
    return page.session.view.stop, type(stop).__name__, stop.stage


def reloaded(page):
    return Dashboard.from_link(page.bridge.frame["query"])


def test_a_reload_keeps_every_stage_up_to_the_result(closing):
    page, seen = closing(Dashboard("tour")), set()
    while page.session.view.scene == "tour":
        assert place(closing(reloaded(page))) == place(page)
        seen.add(place(page))
        named(page, "Next").click()
    assert (len(seen), (TOUR_STOPS, "ResultStop", TOUR_STAGES) in seen) == (24, True)


@pytest.mark.parametrize("with_reload", [False, True])
@pytest.mark.parametrize("by_menu", [False, True])
def test_the_tour_goes_on_where_it_was_left(closing, with_reload, by_menu):
    page = closing(Dashboard.from_link("scene=tour&stop=3"))
    named(page, "Next").click()
    named(page, "Explore").click()
    if by_menu:
        named(page, "String length n").value = "50"  # a restart
        named(page, "Scene").value = "quarter"
    if with_reload:
        page = closing(reloaded(page))
    if by_menu:
        named(page, "Scene").value = "tour"
    else:
        named(page, "Back to the tour").click()
    assert place(page) == (3, "TakeoverStop", 2)
    assert "free rider" in page.bridge.frame["say"]


@pytest.mark.parametrize("number", range(1, TOUR_STOPS + 1))
def test_a_link_without_a_stage_opens_the_start_of_its_stop(closing, number):
    query = f"scene=tour&stop={number}&v=1"
    page = closing(Dashboard.from_link(query))
    assert page.bridge.frame["say"].startswith(stops(1)[number - 1].slide.caption)
    assert (page.bridge.frame["query"], named(page, "Undo").disabled) == (query.replace("stop=1&", ""), True)


def test_a_stage_beyond_the_last_opens_the_end_of_the_stop_and_undo_leads_back(closing):
    page = closing(Dashboard.from_link("scene=tour&stop=4&stage=4"))
    assert (page.bridge.frame["query"], page.notice) == ("scene=tour&stop=4&stage=2&v=1", "")
    named(page, "Undo").click()
    assert page.bridge.frame["query"] == "scene=tour&stop=4&v=1"


def test_a_shared_link_has_the_place_only_if_it_opens_the_tour(closing):
    page = closing(Dashboard.from_link("scene=tour&stop=4&stage=2"))
    named(page, "Share").click()
    assert "stop=4&stage=2" in page.bridge.frame["shared"]
    named(page, "Explore").click()
    assert "stop=4&stage=2" in page.bridge.frame["query"]
    assert not any(key in page.bridge.frame["shared"] for key in ("stop=", "stage="))
