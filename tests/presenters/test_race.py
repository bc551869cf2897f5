"""Further races start from the same population as the race on the page, and their results accumulate."""

from threading import Event

import numpy as np
from tolerance import assert_close

from lo_viz import Change, Config, Dashboard, Flip, Simulation, run_many
from lo_viz.experiments import cache
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.intervals import estimate
from lo_viz.presenters.live import race

PAIR = Config(30), Config(30, tie_breaker="diversity")


def raced(sims, earlier=()):
    batch = race.more_races(sims, earlier)
    batch.run()
    return batch


def test_a_second_hundred_is_added_to_the_first_and_the_tally_has_an_interval():
    sims = [Simulation(config) for config in PAIR]
    first = raced(sims).results()
    second = race.more_races(sims, first)
    assert "of 100 more races" in race.tally(sims, second.results())
    second.run()
    a, b = (run_many(config, 200).evaluations for config in PAIR)
    said = race.tally(sims, second.results())
    assert f"first in {(b < a).sum()} of 200 more races and A in {(a < b).sum()}," in said
    assert "95% interval" in said
    assert f"A took {a.mean() - 8:,.0f} steps" in said


def test_more_races_start_from_the_given_population():
    nearly_done = np.ones((8, 30), int)
    nearly_done[:, -1] = 0
    for runs in raced([Simulation(config, nearly_done) for config in PAIR]).results():
        steps = estimate(runs["evaluations"] - 8)
        assert_close(steps.mean, 30 / (1 - 1 / 30) ** 29, steps.error)  # one wait, on the last level


def test_flips_at_the_start_belong_to_it_and_later_changes_are_named():
    flipped = Simulation(PAIR[0], interventions=[Flip(0, 1, 2), Flip(9, 0, 0)])
    assert np.argwhere(race.start_of(flipped) != Simulation(PAIR[0]).population).tolist() == [[1, 2]]
    sims = [Simulation(PAIR[0], interventions=[Change(5, "p_c", 1)]), Simulation(PAIR[1])]
    assert race.start_of(sims[0]) is None
    assert "current settings throughout" in race.tally(sims, raced(sims).results())


def test_long_races_have_an_estimate_and_can_be_cancelled_and_resumed(monkeypatch):
    page = Dashboard.from_link("n=1000&mu=2&b_tie_breaker=diversity&t=9000000")
    panel = page.page._race_result
    while page.bridge.frame["wait"] is not None:
        page.tick()
        page.refresh()
    monkeypatch.setattr("lo_viz.experiments.cost._WORK_PER_SECOND", 1e7)
    page.refresh()
    assert "100 more would take about" in panel._tally.value

    gate = Event()
    monkeypatch.setattr(cache, "run_chunk", lambda *arguments: gate.wait() and run_chunk(*arguments))
    panel._more.click()
    assert (panel._cancel in panel._toolbar.children, "so far" in panel._progress.value) == (True, True)
    panel._cancel.click()
    gate.set()
    assert (panel._cancel in panel._toolbar.children, panel._more.disabled) == (False, False)
    panel._job.wait()
    assert panel._job.batch.finished_runs < 200
    panel._more.click()
    assert panel.poll_interval is not None
    page.close()
