"""More races start where the race started, and add up."""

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
    assert f"first in {(b < a).sum()} of 200 more races, so its chance is " in said
    assert f"A took {a.mean() - 8:,.0f} steps" in said


def test_more_races_start_from_the_given_rows():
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
    assert "present settings throughout" in race.tally(sims, raced(sims).results())


def test_long_races_have_an_estimate_and_can_be_cancelled_and_taken_up_again(monkeypatch):
    page = Dashboard.from_link("n=1000&mu=2&b_tie_breaker=diversity&t=9000000")
    end = page.page._race_result
    while page.bridge.frame["wait"] is not None:
        page.tick()
        page.refresh()
    monkeypatch.setattr("lo_viz.experiments.cost._WORK_PER_SECOND", 1e7)
    page.refresh()
    assert "100 more would take about" in end._tally.value

    gate = Event()
    monkeypatch.setattr(cache, "run_chunk", lambda *arguments: gate.wait() and run_chunk(*arguments))
    end._more.click()
    assert (end._cancel in end._toolbar.children, "so far" in end._progress.value) == (True, True)
    end._cancel.click()
    gate.set()
    assert (end._cancel in end._toolbar.children, end._more.disabled) == (False, False)
    end._job.wait()
    assert end._job.batch.finished_runs < 200
    end._more.click()
    assert end.poll_interval is not None
    page.close()
