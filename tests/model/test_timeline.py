"""Rewinding and interfering."""

from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lo_viz import Change, Config, Flip, Simulation
from lo_viz.model import algorithm, engine, history
from lo_viz.model.random_stream import RandomStream


def assert_same_moment(sim, other):
    assert (sim.t, sim.account, sim.settings) == (other.t, other.account, other.settings)
    assert (sim.population == other.population).all()
    assert sim.trace().equals(other.trace())
    assert sim.events().equals(other.events())
    if sim.t:
        assert (sim.last_step.offspring == other.last_step.offspring).all()
        assert (sim.last_step.parent_bits == other.last_step.parent_bits).all()
        assert sim.last_step.replaced == other.last_step.replaced


ACTIONS = st.one_of(
    st.tuples(st.just("seek"), st.integers(0, 4_000)),
    st.tuples(st.just("advance"), st.integers(0, 3)),
    st.tuples(st.just("flip"), st.integers(0, 2), st.integers(0, 69)),
    st.tuples(st.just("change"), st.sampled_from([{"chi": 3}, {"p_c": "adaptive"}, {"tie_breaker": "greedy"}])),
    st.tuples(st.just("undo")),
)


@given(st.lists(ACTIONS, max_size=20))
def test_any_path_to_a_moment_gives_the_moment_of_a_fresh_replay(actions):
    config = Config(n=70, mu=3)
    with pytest.MonkeyPatch.context() as patch:  # many checkpoints, thinned often
        patch.setattr(engine, "_WORK_PER_CALL", 1_000)
        patch.setattr(history, "_MAX_CHECKPOINTS", 6)
        sim = Simulation(config)
        for name, *arguments in actions:
            if name == "change":
                sim.change(**arguments[0])
            else:
                getattr(sim, name)(*arguments)
    fresh = Simulation(config, interventions=sim.interventions)
    fresh.advance(sim.t)
    assert_same_moment(sim, fresh)
    assert sum(astuple(sim.account)[:5]) == sim.fitness.max() == sim.account.start_fitness + sim.events().gain.sum()


def test_steps_after_interventions_are_legal_under_the_new_settings():
    sim = Simulation(Config(n=70, mu=4))
    sim.advance(3_500)
    sim.flip(2, 0)
    sim.change(tie_breaker="greedy", p_c=1)
    for _ in range(200):
        population, fitness = sim.population, sim.fitness.tolist()
        algorithm.step(
            population, fitness, Config(n=70, mu=4, tie_breaker="greedy", p_c=1), RandomStream(1, sim.step().t, 1)
        )
        assert (sim.population == population).all()
    sim.seek(10)
    assert sim.settings == sim.config


def test_an_edit_in_the_past_starts_a_new_future_and_undo_brings_back_the_old():
    sim = Simulation(interventions=[Change(900, "chi", 2)])
    sim.seek(400)
    sim.flip(1, 60)
    assert sim.interventions == (Flip(400, 1, 60),)
    sim.seek(2_000)
    assert sim.undo()
    assert (sim.t, sim.interventions) == (400, (Change(900, "chi", 2),))
    assert sim.undo()
    assert not sim.undo()


def test_fitness_by_hand_is_counted_apart():
    sim = Simulation(Config(n=6, mu=1), [[1, 0, 1, 1, 0, 0]])
    sim.flip(0, 1)
    assert (sim.account.by_hand, sim.account.free_riders) == (3, 0)
    sim.flip(0, 0)
    assert sim.account.by_hand == -1


def test_a_refused_edit_changes_nothing():
    sim = Simulation()
    for edit, cause in [(lambda: sim.flip(8, 0), "row"), (lambda: sim.change(chi=2, mu=3), "during a run")]:
        with pytest.raises(ValueError, match=cause):
            edit()
    assert (sim.interventions, sim.undo()) == ((), False)


def test_previous_events():
    sim = Simulation()
    times = [sim.run_until("improvement").t for _ in range(3)]
    assert sim.previous("improvement") == times[1]
    sim.seek(times[0])
    assert sim.previous("improvement") is None


def test_diversity_never_falls_on_a_level_under_its_tie_breaker():
    sim = Simulation(Config(tie_breaker="diversity"))
    sim.run_until("optimum")
    trace = sim.trace()
    changes = trace[trace.best == trace.worst].groupby("best").d.diff().dropna()
    assert np.all(changes >= 0)
    assert changes.max() > 0
