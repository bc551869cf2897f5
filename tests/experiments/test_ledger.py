"""The time ledger, and the probability of a win, against an independent simulator and plain means."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from tolerance import assert_close

from lo_viz import Config, Simulation, compare, crossover_gain, run_many, theory, win_chance
from lo_viz.cli import main
from lo_viz.experiments import gain
from lo_viz.experiments.batch import Batch
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.intervals import estimate, ratio_interval
from lo_viz.experiments.ledger import TERMS, ledger_of
from lo_viz.formats.numbers import parse_setting
from lo_viz.model import algorithm
from lo_viz.model.config import FIELDS
from lo_viz.model.random_stream import RandomStream

REFERENCE = pd.read_csv(Path(__file__).parents[1] / "data" / "ledger.csv", dtype={"p_c": str}).to_dict("records")
VARIED = [
    Config(2, 2),
    Config(5, 3, 2.5, 1),
    Config(30, 1, 2),
    Config(25, 16, 0.5, 1, "uniform"),
    Config(40, 2, 3, "adaptive", "greedy"),
    Config(30, 6, 1, 0.9, "diversity", crossover="one_point", mutation="heavy_tailed"),
    Config(20, 8, 1, "adaptive", "diversity", mutation="one_bit"),
]


@pytest.mark.slow
@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row['n']}-{row['mu']}-{row['tie_breaker']}")
def test_the_terms_and_the_probability_of_a_win_match_the_reference(row):
    config = Config(**{name: parse_setting(name, str(row[name])) for name in FIELDS if name in row})
    runs = run_chunk(config, 0, 1_500)
    for name in TERMS:
        found = estimate(runs[name])
        assert_close(found.mean, row[name], math.hypot(found.error, row[f"{name}_se"]), name)
    flips = runs["flips_by_d"].sum(axis=1)
    error_factor = math.sqrt(1 + len(runs) / row["runs"])  # the reference gives no error for these three
    for found, expected in [
        (estimate(flips), row["flips"] / row["runs"]),
        (estimate(runs["diversity_by_d"].sum(axis=1), flips), row["d"]),
        (estimate(runs["wins_by_d"].sum(axis=1), flips), row["win_chance"]),
    ]:
        assert_close(found.mean, expected, found.error * error_factor)


@pytest.mark.slow
@pytest.mark.parametrize("config", VARIED, ids=str)
def test_the_mean_of_luck_is_zero(config):
    runs = run_many(config, 12_000)
    luck = runs.evaluations - runs.ledger
    assert_close(luck.mean(), 0, luck.sem())


@pytest.mark.slow
@pytest.mark.parametrize("config", VARIED[1:], ids=str)
def test_a_runs_ledger_and_its_wins_match_the_run_followed_step_by_step(config):
    bands, flips = win_chance(config, 6), []
    for row in run_many(config, 6).itertuples():
        sim = Simulation(replace(config, seed=row.seed))
        waits = [theory.level_wait(config, k) for k in range(config.n)] + [0]
        start, takeover, crossover, mutation, waiting_for_a_win = sim.frontier.best, 0, 0, 0, False
        while not sim.done:
            consolidated, d = sim.frontier.consolidated, sim.diversity
            step = sim.step()
            takeover += not consolidated
            crossover += waits[step.best_before] if step.extra_free_riders else 0
            mutation += waits[step.best_before] if step.strange else 0
            if step.gain:
                if waiting_for_a_win:
                    flips[-1][1] = step.extra_free_riders > 0
                waiting_for_a_win = consolidated and config.mu > 1 and config.n - step.best_before - 1 >= 20
                if waiting_for_a_win:
                    flips.append([d, False])
        alone = config.mu + waits[start] + sum(waits[start + 1 :]) / 2
        expected = [alone, takeover, crossover, mutation, alone + takeover - crossover - mutation]
        assert [getattr(row, name) for name in TERMS] == pytest.approx(expected)
        assert list(ledger_of(sim).values()) == pytest.approx(expected)
    assert bands.flips.sum() == len(flips)
    assert (bands.flips * bands.d).sum() == pytest.approx(sum(d for d, _ in flips), rel=1e-5)
    assert (bands.flips * bands.chance).sum() == pytest.approx(sum(won for _, won in flips))


@pytest.mark.parametrize("rule", ["diversity", "greedy"])
@pytest.mark.parametrize("p_c", [0, 0.6])
def test_the_kernels_shortcut_for_long_copies_changes_no_step(rule, p_c):
    sim = Simulation(config := Config(700, 5, 3, p_c, rule))
    population, fitness = sim.population, sim.fitness.tolist()
    for t in range(1, 4_001):
        algorithm.step(population, fitness, config, RandomStream(config.seed, t, config.chi))
    sim.advance(4_000)
    assert (sim.population == population).all()


def test_where_the_ledger_does_not_apply_it_is_nan_and_plain_means_are_used():
    for config in (Config(12, 3, init="zeros"), Config(12, 3, tie_breaker=lambda *_: True)):
        runs = run_many(config, 20)
        assert tuple(runs.columns[-5:]) == TERMS
        assert runs[list(TERMS)].isna().all(axis=None)
        plain = compare([config], 20)
        assert compare([config], 20, ledger=True)[plain.columns].equals(plain)
    point = crossover_gain(Config(init="zeros"), [20], "offspring", runs=30, ledger=True).iloc[0]
    assert (point.by_ledger, point.low < point.ratio < point.high) == (False, True)
    given, flipped = Simulation(Config(4, 1), [[1, 0, 1, 0]]), Simulation(Config(4, 1))
    flipped.flip(0, 3)
    for sim in (given, flipped):
        sim.run_until("optimum")
        assert ledger_of(sim) is None


def test_the_ledger_narrows_the_intervals_of_a_comparison_and_its_parts_add_up():
    settings = [Config(), Config(tie_breaker="diversity")]
    plain, reduced = compare(settings, 300), compare(settings, 300, ledger=True)
    assert reduced.evaluations.equals(plain.evaluations)
    assert ((reduced.high - reduced.low) < 0.6 * (plain.high - plain.low)).all()
    baseline = theory.one_plus_one_runtime(Config())
    assert reduced.ratio.tolist() == pytest.approx((reduced.ledger / baseline).tolist())
    assert reduced.takeovers.tolist() == pytest.approx(((8 + reduced.takeover_steps) / baseline).tolist())


def test_plain_tables_hold_the_numbers_of_the_release():
    released = pd.read_csv(Path(__file__).parents[1] / "data" / "plain_gain.csv")
    pd.testing.assert_frame_equal(crossover_gain(sizes=[50]), released, check_dtype=False)


@pytest.mark.slow
def test_every_point_reaches_the_target_precision_with_the_runs_that_its_variance_needs(tmp_path):
    table = crossover_gain(sizes=[50, 100, 200, 400], ledger=True, workers=1)
    assert (table.high - table.low <= 0.02).all()
    reference = [0.923, 0.837, 0.947, 0.838, 0.969, 0.852, 0.978, 0.878]  # an independent simulator's, ± 0.003
    for row, expected in zip(table.itertuples(), reference, strict=True):
        assert_close(row.ratio, expected, math.hypot((row.high - row.low) / 4, 0.003), row.n)
    vanilla, diverse = table.iloc[-2], table.iloc[-1]
    assert diverse.runs > max(vanilla.runs, diverse.runs_without)
    assert main(["gain", "--ledger", "--sizes", "50", "100", "200", "400", "--out", str(tmp_path / "t.csv")]) == 0
    assert pd.read_csv(tmp_path / "t.csv").ratio.tolist() == pytest.approx(table.ratio.tolist())


def assert_covers(outcomes):
    assert_close(np.mean(outcomes), 0.95, math.sqrt(0.05 * 0.95 / len(outcomes)), "coverage")


@pytest.mark.slow
@pytest.mark.parametrize("config", [Config(60), Config(60, tie_breaker="diversity"), Config(60, 2, 1, 0.6, "greedy")])
def test_an_interval_from_a_few_skewed_runs_covers_the_truth(config):
    """At any n a ledger skips only a handful of waits, so short strings are as skewed as long ones."""
    pools = [run_chunk(one, 0, 4_000)["ledger"] for one in (config, replace(config, p_c=0, seed=2))]
    truth = pools[0].mean() / pools[1].mean()
    for runs in [(3, 3), (6, 3), (12, 4)]:
        rng, covered = np.random.default_rng(1), []
        for _ in range(1_000):
            samples = (rng.choice(pool, size) for pool, size in zip(pools, runs, strict=True))
            low, high = ratio_interval(*map(estimate, samples))
            covered.append(low <= truth <= high)
        assert_covers(covered)


@pytest.mark.slow
def test_the_intervals_still_cover_under_sequential_sampling(monkeypatch):
    sizes = [20, 40]
    truth = crossover_gain(Config(seed=0), sizes, "diversity", runs=20_000, ledger=True).ratio.iloc[-1]
    monkeypatch.setattr(gain, "TARGET_PRECISION", 0.15)  # so that about as few runs are needed as on long strings
    monkeypatch.setattr(gain, "_PILOT_DIVISOR", 400)
    points = pd.concat(
        crossover_gain(Config(seed=seed), sizes, "diversity", ledger=True, workers=1).tail(1) for seed in range(1, 501)
    )
    assert points.runs.median() < 12
    assert_covers((points.low <= truth) & (truth <= points.high))


def test_the_time_left_comes_from_the_measured_speed_after_the_warm_up(monkeypatch):
    clock = [500.0]
    monkeypatch.setattr("lo_viz.experiments.cost._BLOCK_SECONDS", 0)
    monkeypatch.setattr("lo_viz.experiments.time_estimate.time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    batch, estimates = Batch([Config(10)], 10, workers=1), []

    def a_second_passes(_):
        estimates.append(batch.seconds_left)
        clock[0] += 1

    batch.run(a_second_passes)
    assert estimates == [None, None, *map(pytest.approx, range(7, -1, -1))]
