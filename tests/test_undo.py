"""Undo takes back restarts as well as interventions."""

import numpy as np
import pytest

from lo_viz import Dashboard
from lo_viz.formats.link import write_query
from lo_viz.presenters.live.scenes import scene_moment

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


def test_a_refused_restart_leaves_nothing_to_undo(page):
    with pytest.raises(ValueError, match="2,000"):
        page.session.set("n", 5_000)
    assert not page.session.can_undo
