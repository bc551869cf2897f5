"""Undo reverts restarts as well as interventions."""

import numpy as np
import pytest

from lo_viz import Dashboard, Flip
from lo_viz.formats.link import read_link, write_query
from lo_viz.presenters.live.scenes import scene_moment
from lo_viz.presenters.live.session import Session

RESTARTS = {
    "n": lambda session: session.set("n", 500),
    "mu": lambda session: session.set("mu", 3),
    "seed": lambda session: session.set("seed", 7),
    "start": lambda session: session.set("init", "zeros"),
    "Restart": lambda session: session.restart(),
    "New seed": lambda session: session.new_seed(),
    "side by side": lambda session: session.race(True),
    "scene": lambda session: session.open(scene_moment("quarter"), "quarter"),
    "file": lambda session: session.start_from(np.eye(3, 9, dtype=np.int8)),
}


@pytest.fixture
def page():
    page = Dashboard.from_link("?n=30&mu=4&t=40")
    yield page
    page.close()


def state(page):
    page.session.finish()
    return write_query(page.link), [sim.population.tolist() for sim in page.session.sims]


@pytest.mark.parametrize("restart", RESTARTS)
def test_undo_brings_back_the_run_its_step_and_its_interventions(page, restart):
    page.session.flip(1, 20)
    page.session.seek(90)
    before = state(page)
    RESTARTS[restart](page.session)
    assert state(page) != before
    page.session.undo()
    assert state(page) == before


def test_edits_and_restarts_are_undone_in_their_order(page):
    session, states = page.session, []
    for action in (
        lambda: session.set("chi", 2),
        lambda: session.race(True),
        lambda: session.flip(0, 9, run=1),
        lambda: session.race(False),
        lambda: session.open(scene_moment("quarter"), "quarter"),
        session.new_seed,
        lambda: session.flip(1, 3),
    ):
        states.append(state(page))
        action()
    for earlier in reversed(states):
        session.undo()
        assert state(page) == earlier
    assert not session.can_undo


def test_a_rejected_restart_leaves_nothing_to_undo(page):
    with pytest.raises(ValueError, match="2,000"):
        page.session.set("n", 5_000)
    assert not page.session.can_undo


def test_undo_restores_a_flip_that_an_earlier_flip_discarded(page):
    session = page.session
    session.seek(100)
    session.flip(0, 25)
    session.seek(50)
    session.flip(1, 26)
    session.new_seed()
    session.undo()
    assert session.sim.interventions == (Flip(50, 1, 26),)
    session.undo()
    assert (session.t, session.sim.interventions) == (50, (Flip(100, 0, 25),))
    session.undo()
    assert (session.t, session.sim.interventions, session.can_undo) == (100, (), False)


@pytest.mark.parametrize("scenes", [["pair"], ["tour", "pair"]], ids=" ".join)
def test_undoing_a_change_of_scene_brings_back_the_view(page, scenes):
    page._scenes.value = "stopping"
    page.session.show(speed="3s", whole_run=True, differences=True, asking=False)
    before = state(page), page.session.view
    for scene in scenes:
        page._scenes.value = scene
    assert page.session.view.speed == "25"
    page.session.undo()
    assert (state(page), page.session.view) == before


def test_the_interventions_of_a_link_are_undone_from_the_last():
    link = read_link("n=30&do=5:chi:2,20:flip:0:9&b_mu=2&b_do=10:flip:1:8&t=40")
    session, left = Session(link.moment), []
    while session.can_undo:
        session.undo()
        left.append((session.t, *(len(sim.interventions) for sim in session.sims)))
    assert left == [(20, 1, 1), (10, 1, 0), (5, 0, 0)]
