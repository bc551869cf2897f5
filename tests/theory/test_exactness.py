"""Checks against measurements every formula that the product calls exact, or a bound at the given n."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from tolerance import Z, assert_close

from lo_viz import Config, Simulation, level_futures, theory
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.measures import MEASURES
from lo_viz.model.engine import NEVER, Engine
from lo_viz.model.event_log import StepEvent
from lo_viz.model.rules import CROSSOVERS, MUTATIONS, TIE_BREAKERS


def varied_settings():
    rng = np.random.default_rng(1)
    for (n, mu), init, mutation in product(
        [(4, 1), (30, 1), (5, 2), (6, 40), (40, 8), (100, 32)], ("random", "zeros"), MUTATIONS
    ):
        p_c, ties, crossover = (
            options[rng.integers(len(options))]
            for options in ((0, 0, 0.6, "adaptive"), list(TIE_BREAKERS), list(CROSSOVERS))
        )
        yield Config(n, mu, rng.choice([0.5, 1, 2]), p_c, ties, init, 1, crossover, mutation)
    yield from (Config(100, 32), Config(8, 64), Config(20, 1, init="zeros"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "config", list(varied_settings()), ids=lambda config: "-".join(map(str, vars(config).values()))
)
def test_what_a_sweep_calls_exact_or_a_bound(config):
    runs = run_chunk(config, 0, 20_000 // config.n)
    for name, measure in MEASURES.items():
        found = measure.of(runs)
        for prediction in measure.predictions(config):
            if prediction.kind == "exact":
                assert_close(found.mean, prediction.value, found.error, name)
            elif prediction.at_most:
                assert found.mean <= prediction.value + Z * found.error, name
            else:
                assert "large n" in prediction.name or prediction.kind == "yardstick"


def test_the_varied_settings_cover_every_exact_value_and_bound():
    promised = {
        (name, p.kind)
        for c in varied_settings()
        for name, m in MEASURES.items()
        for p in m.predictions(c)
        if p.kind == "exact" or p.at_most
    }
    assert promised == {("runtime", "exact"), ("extra_free_riders", "exact"), ("consolidation_time", "bound")}


@pytest.mark.slow
@pytest.mark.parametrize("mutation", MUTATIONS)
@pytest.mark.parametrize(
    ("config", "level"),
    [
        (Config(40, 6, crossover="one_point"), 16),
        (Config(6, 32, 2, tie_breaker="uniform"), 3),
        (Config(100, 32, p_c=1), 0),
    ],
)
def test_the_wait_the_recursion_and_d_on_leaving(config, level, mutation):
    config, population = replace(config, mutation=mutation), np.zeros((config.mu, config.n), np.int8)
    population[:, :level] = population[0, level + 1 :] = 1
    sim, engine, left = Simulation(config, population), Engine(config), []
    end = level_futures(sim, 1_000, steps=25).iloc[-1]
    assert_close(end["mean"], end["theory"], end["error"], "the recursion")
    for seed in range(4_000):
        engine.begin(seed, population)
        while not len(log := engine.advance(NEVER, StepEvent.IMPROVEMENT)):
            pass
        left.append((engine.t, log.diversity_before[0]))
    expected = theory.level_wait(config, level), theory.leaving_diversity(config, level, sim.diversity)
    for values, value in zip(np.transpose(left), expected, strict=True):
        assert_close(values.mean(), value, values.std() / math.sqrt(len(values)))


@pytest.mark.parametrize(
    ("mutation", "after_25", "leaving", "runtime"),
    [
        ("standard", 0.082951, 0.087640, 8_574.4),
        ("one_bit", 0.127260, 0.117647, 5_001),
        ("heavy_tailed", 0.087774, 0.105959, 10_867.4),
    ],
)
def test_the_worked_figures_of_each_mutation(mutation, after_25, leaving, runtime):
    config = Config(40, 6, mutation=mutation)
    assert theory.expected_diversity(config, 16, 0, 25) == pytest.approx(after_25, abs=1e-6)
    assert theory.leaving_diversity(config, 16, 0) == pytest.approx(leaving, abs=1e-6)
    assert theory.one_plus_one_runtime(Config(mutation=mutation)) == pytest.approx(runtime, abs=0.05)


def test_the_win_probability_of_one_point_crossover_matches_all_cuts_enumerated():
    for x, y in product(product((0, 1), repeat=5), repeat=2):
        beats = [
            (*a[:cut], *b[cut:], 0).index(0) > (*x, 0).index(0) for a, b in ((x, y), (y, x)) for cut in range(1, 5)
        ]
        assert theory.win_probability(x, y, "one_point") == np.mean(beats)
