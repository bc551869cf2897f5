"""The simulator against exact values, an independent simulator, and theory."""

import csv
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from tolerance import assert_close

from lo_viz import Config, Simulation, level_futures, run_many, takeover_futures, theory
from lo_viz.experiments.chunk import COUNTS
from lo_viz.model.config import OPERATORS


def reference(name):
    with (Path(__file__).parents[1] / "data" / name).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        p_c = row["p_c"] if row["p_c"] == "adaptive" else float(row["p_c"])
        config = Config(int(row["n"]), int(row["mu"]), float(row["chi"]), p_c, row["tie_breaker"], row["init"])
        config = replace(config, **{name: row[name] for name in OPERATORS if name in row})
        yield pytest.param(config, row, id="-".join(map(str, vars(config).values())))


@pytest.mark.slow
@pytest.mark.parametrize(("config", "row"), [*reference("exact.csv"), *reference("operators_exact.csv")])
def test_runtime_matches_the_markov_chain(config, row):
    evaluations = run_many(config, runs=40_000, workers=1).evaluations
    assert_close(evaluations.mean(), float(row["evaluations"]), evaluations.sem())


@pytest.mark.slow
@pytest.mark.parametrize(("config", "row"), [*reference("sampled.csv"), *reference("operators_sampled.csv")])
def test_counts_match_the_independent_simulator(config, row):
    runs = run_many(config, runs=int(row["runs"]))
    for name in row.keys() & COUNTS:
        assert_close(runs[name].mean(), float(row[name]), math.hypot(runs[name].sem(), float(row[f"{name}_se"])), name)


def test_one_plus_one_ea_matches_its_formula():
    config = Config(n=130, mu=1, chi=1.6)
    evaluations = run_many(config, runs=4_000).evaluations
    assert_close(evaluations.mean(), theory.one_plus_one_runtime(config), evaluations.sem())


def clones(config, level):
    population = np.zeros((config.mu, config.n))
    population[:, :level] = 1
    return population


@pytest.mark.slow
@pytest.mark.parametrize(
    ("config", "level", "steps"),
    [
        (Config(), 40, 150),
        (Config(p_c=0, tie_breaker="uniform"), 70, 300),
        (Config(n=12, mu=3, chi=2, p_c=1), 7, 30),  # a tail of 4 bits shows an error of one bit
        (Config(mu=2, tie_breaker="diversity"), 40, 200),
        (Config(mu=2, tie_breaker="greedy"), 40, 200),
        (Config(n=12, mu=2, chi=3, p_c=0.8, tie_breaker="greedy"), 2, 20),
        (Config(n=30, mu=2, p_c="adaptive", tie_breaker="diversity"), 5, 60),
    ],
)
def test_mean_diversity_follows_theory(config, level, steps):
    futures = level_futures(Simulation(config, clones(config, level)), futures=2_000, steps=steps)
    for row in futures.iloc[[4, 12, -1]].to_dict("records"):
        assert_close(row["mean"], row["theory"], row["error"], row["t"])


def test_plain_runs_that_stay_on_the_level_follow_the_recursion():
    values = []
    for seed in range(3_000):
        sim = Simulation(Config(seed=seed), clones(Config(), 40))
        if sim.run_until("improvement", limit=50) is None:
            values.append(sim.diversity)
    assert_close(np.mean(values), 0.0490805, np.std(values) / math.sqrt(len(values)))


def test_takeover_futures_match_a_race_with_a_known_answer():
    # With next to no mutation, each crossover wins (1/4), consolidates (1/4), or changes nothing
    # that matters: it ties with the donor, whose 1 it keeps (1/4) or loses (1/4).
    config = Config(n=2_000, mu=2, chi=0.01, p_c=1)
    population = np.zeros((2, config.n))
    population[0, 0] = population[1, 1] = 1
    odds = takeover_futures(Simulation(config, population), futures=4_000)
    assert_close(odds.share, 1 / 3, math.sqrt(2 / 9 / 4_000))
    assert odds.low < odds.share < odds.high


def test_futures_leave_the_run_alone_and_refuse_the_wrong_phase():
    sim = Simulation()
    with pytest.raises(ValueError, match="takeover"):
        level_futures(sim)
    sim.run_until("consolidation")
    with pytest.raises(ValueError, match="consolidated"):
        takeover_futures(sim)
    t, population = sim.t, sim.population
    assert level_futures(sim, 20).equals(level_futures(sim, 20))
    assert sim.t == t
    assert (sim.population == population).all()
