"""The kernel's steps have their distributions, and a seed is one run however it is driven."""

from dataclasses import replace

import numpy as np
import pytest
from tolerance import assert_close

from lo_viz import Config, Simulation, run_many
from lo_viz.model.rules import TIE_BREAKERS


def test_operators_have_their_distributions():
    config = Config(n=70, mu=5, chi=2, p_c=0.3)
    steps = [Simulation(replace(config, seed=seed), np.eye(5, 70, 1)).step() for seed in range(6_000)]

    def assert_share(outcomes, expected):
        assert_close(np.mean(outcomes), expected, np.sqrt(expected * (1 - expected) / len(outcomes)))

    crossings = [step for step in steps if len(step.parents) == 2]
    assert_share([len(step.parents) == 2 for step in steps], 0.3)
    assert_share([not step.flips for step in steps], (1 - config.p) ** 70)
    assert_share([step.crossed[step.parents[0] + 1] for step in crossings], 0.5)
    for column in (0, 1, 63, 64, 69):
        assert_share([column in step.flips for step in steps], config.p)
    for row in range(5):
        assert_share([step.replaced == row for step in steps], 1 / 5)
        assert_share([row in step.parents for step in crossings], 2 / 5)


@pytest.mark.slow
@pytest.mark.parametrize("tie_breaker", TIE_BREAKERS)
@pytest.mark.parametrize("init", ["random", "zeros"])
def test_a_seed_is_one_run(tie_breaker, init):
    batch = run_many(Config(n=70, mu=4, chi=2, tie_breaker=tie_breaker, init=init), runs=2)
    row = batch.iloc[1]
    config = Config(**row[["n", "mu", "chi", "p_c", "tie_breaker", "init", "seed"]])
    stepped, played, jumped = (Simulation(config) for _ in range(3))
    while not stepped.done:
        stepped.step()
    while played.advance(37):
        pass
    while jumped.run_until(["improvement", "consolidation"]):
        pass
    for sim in (stepped, played, jumped):
        assert (sim.population == stepped.population).all()
        assert sim.evaluations == row.evaluations
        assert sim.trace().equals(stepped.trace())
        for name in ("essential_levels", "free_riders", "extra_free_riders", "strange_levels", "start_fitness"):
            assert getattr(sim.account, name) == row[name]
    assert row.start_fitness == stepped.trace().best[0]


@pytest.mark.parametrize("event", ["improvement", "consolidation", "extra_free_rider", "near_miss"])
def test_run_until_stops_at_each_event_and_no_other_step(event):
    config = Config(n=40, mu=6, chi=2, p_c="adaptive", tie_breaker="diversity")
    stepped, expected = Simulation(config), []
    while not stepped.done:
        step = stepped.step()
        happened = {
            "improvement": step.gain,
            "consolidation": step.worst_before < stepped.fitness.min() == stepped.fitness.max(),
            "extra_free_rider": step.extra_free_riders,
            "near_miss": step.near_miss,
        }
        if happened[event]:
            expected.append(step.t)
    jumped = Simulation(config)
    assert expected
    assert [step.t for step in iter(lambda: jumped.run_until(event), None)] == expected
    assert jumped.done


def test_the_end_of_a_run():
    sim = Simulation(Config(n=10))
    assert sim.run_until("optimum").offspring.all()
    assert (sim.run_until("optimum"), sim.advance(5)) == (None, 0)
    with pytest.raises(RuntimeError, match="optimum"):
        sim.step()


def test_the_frontier():
    def frontier(*rows):
        return Simulation(Config(n=8, mu=len(rows)), [list(map(int, row)) for row in rows]).frontier

    basic = frontier("11110010", "11101100")
    assert (basic.level, basic.position, basic.leaders, basic.donors) == (3, 5, (0,), (1,))
    further = frontier("11111100", "11101100")
    assert (further.position, further.stopping) == (7, True)
    waiting = frontier("11101000", "11100000")
    assert (waiting.consolidated, waiting.position, waiting.donors, waiting.stopping) == (True, 5, (), False)
    assert frontier("11111110", "11111110").position is None


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("n", 1),
        ("n", 100_001),
        ("n", 2.5),
        ("n", "9"),
        ("mu", 0),
        ("mu", 1_025),
        ("mu", True),
        ("chi", 0.001),
        ("chi", 11),
        ("chi", float("nan")),
        ("p_c", -0.1),
        ("p_c", "auto"),
        ("tie_breaker", "x"),
        ("init", None),
        ("seed", -1),
        ("crossover", "two_point"),
        ("mutation", 3),
    ],
)
def test_bad_settings_are_refused_by_name(field, value):
    with pytest.raises(ValueError, match=f"^{field} must be (a .*from .* to |one of )"):
        Config(**{field: value})


@pytest.mark.parametrize(
    ("population", "cause"),
    [([[0, 1]], "shape"), ([[0, 1], [0]], "equal length"), ([[0, 2], [0, 0]], "0 and 1"), ([["0"] * 2] * 2, "0 and 1")],
)
def test_bad_populations_are_refused(population, cause):
    with pytest.raises(ValueError, match=cause):
        Simulation(Config(n=2, mu=2), population)
