"""Batches, confidence intervals, verdicts, sweeps and the paper's claims."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from tolerance import Z, assert_close

from lo_viz import Config, Simulation, by_level, claims, compare, crossover_gain, run_many, sweep, theory
from lo_viz.experiments.batch import Batch
from lo_viz.experiments.checks import Check, Claim
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.claims import CLAIMS
from lo_viz.experiments.comparison import anytime_interval
from lo_viz.experiments.cores import usable_cores
from lo_viz.experiments.intervals import Estimate, estimate, student_quantile, wilson_interval
from lo_viz.experiments.job import JobState
from lo_viz.experiments.measures import MEASURES
from lo_viz.experiments.tables import run_to_table
from lo_viz.experiments.verdicts import Interval, Verdict, is_confirmed, judge
from lo_viz.formats.options import LabOptions
from lo_viz.presenters.lab.state import LabState

SMALL = Config(n=30, mu=4)


def assert_share(outcomes, expected):
    assert_close(np.mean(outcomes), expected, math.sqrt(expected * (1 - expected) / len(outcomes)))


def test_the_table_does_not_depend_on_the_workers_or_the_executor():
    single_threaded = run_many(SMALL, 700, workers=1)
    with ThreadPoolExecutor(3) as executor:
        assert run_many(SMALL, 700, executor=executor).equals(single_threaded)
    assert run_many(SMALL, 900, workers=4).head(700).equals(single_threaded)
    assert not set(single_threaded.seed) & set(run_many(replace(SMALL, seed=2), 700).seed)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_table():
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    options["worker_dashboard_address"] = options["dashboard_address"]
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        table = sweep(SMALL, "mu", [2, 4], runs=500, executor=client.get_executor())
    assert table.equals(sweep(SMALL, "mu", [2, 4], runs=500))


@pytest.mark.parametrize(
    ("files", "limit"),
    [
        ({"cpu.max": "100000 100000"}, ""),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, ""),
        ({"cpu.max": "max 100000"}, "1.0"),
    ],
)
def test_a_container_of_one_core_gets_one_worker(files, limit, tmp_path, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("CPU_LIMIT", raising=False)
    assert usable_cores(tmp_path) == 64
    (tmp_path / "cpu").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    monkeypatch.setenv("CPU_LIMIT", limit)
    assert usable_cores(tmp_path) == 1


def test_measures_match_a_run_followed_step_by_step():
    runs = run_chunk(replace(SMALL, tie_breaker="diversity"), 0, 3)
    for index, seed in enumerate(runs["seed"].tolist()):
        sim, left, arrivals, reached_at = Simulation(replace(runs.config, seed=seed)), [], [], None
        while not sim.done:
            d, frontier, bits = sim.diversity, sim.frontier, sim.population
            step = sim.step()
            if step.gain and frontier.consolidated and not math.isnan(d):
                left.append((d, bool(sim.frontier.donors), np.mean(bits[:, frontier.best + 1 :].var(axis=0) > 0)))
            if reached_at is not None and (step.gain or sim.frontier.consolidated):
                arrivals.append(sim.t - reached_at)
                reached_at = None
            reached_at = sim.t if step.gain else reached_at
        names = [
            "normal_levels",
            "leaving_diversity",
            "with_donor",
            "varied_share",
            "levels_reached",
            "consolidation_steps",
        ]
        expected = [len(left), *np.sum(left, axis=0), len(arrivals), sum(arrivals)]
        assert [runs[name][index] for name in names] == pytest.approx(expected, rel=1e-5)


@pytest.fixture(scope="module")
def null_experiments():
    """600 experiments of 200 runs on the (1+1) EA, whose true ratio is exactly 1."""
    config = Config(n=12, mu=1)
    return run_many(config, 120_000, workers=1).evaluations.to_numpy().reshape(600, 200) / theory.one_plus_one_runtime(
        config
    )


@pytest.mark.slow
def test_intervals_cover_the_exact_runtime(null_experiments):
    assert_share([low <= 1 <= high for low, high in (estimate(runs).interval() for runs in null_experiments)], 0.95)


@pytest.mark.slow
def test_repeated_looks_keep_the_error_rate_of_a_confidence_sequence_but_not_of_an_ordinary_interval(null_experiments):
    looks = [[estimate(runs[:count]) for count in range(5, 201, 3)] for runs in null_experiments]
    false_findings = np.mean(
        [any(judge(anytime_interval(look).minus(1)) is not Verdict.UNKNOWN for look in series) for series in looks]
    )
    naive = np.mean([any(not look.interval()[0] <= 1 <= look.interval()[1] for look in series) for series in looks])
    assert false_findings <= 0.05
    assert naive > 0.05 + Z * math.sqrt(0.05 * 0.95 / 600)


def test_ratio_intervals_cover_the_mean_of_free_riders():
    runs = run_chunk(Config(n=40, mu=1), 0, 20_000)
    numerators, denominators = (runs[name].reshape(500, 40) for name in ("long_tail_free_riders", "long_tail_levels"))
    assert_share(
        [low <= 1 <= high for low, high in (e.interval() for e in map(estimate, numerators, denominators))], 0.95
    )


def test_quantiles_against_tables():
    assert [student_quantile(0.975, df) for df in (4, 10, 100)] == pytest.approx([2.776, 2.228, 1.984], rel=1e-3)
    assert wilson_interval(10, 100) == pytest.approx((0.0552, 0.1744), abs=1e-4)


def test_verdicts_of_a_comparison():
    configs = [Config(mu=1), Config(p_c="adaptive", tie_breaker="diversity"), Config(mu=32)]
    table = compare(configs, 200)
    assert table.verdict.tolist() == ["cannot tell yet", "faster", "slower"]
    assert table.predicted_ratio.tolist() == pytest.approx((2 / (2 + table.m)).tolist())
    assert compare(configs, 3).verdict.eq("cannot tell yet").all()


def test_a_sweep_has_every_measure_and_a_column_for_each_kind_of_prediction():
    table = sweep(Config(n=40), "mu", [1, 2], ["offspring", "diversity"], runs=30).set_index(
        ["tie_breaker", "mu", "measure"]
    )
    assert len(table) == 4 * len(MEASURES)
    assert table.asymptotic["offspring", 2, "leaving_diversity"] == theory.equilibrium_diversity(Config(40, 2))
    assert table.bound["diversity", 2, "leaving_diversity"] == theory.diversity_bound(0.6)
    assert table.exact.dropna().index.get_level_values("mu").unique().tolist() == [1]
    assert table["mean"]["offspring", 1, "consolidation_time"] == 0


def test_without_crossover_the_integral_is_the_asymptotic_runtime():
    table = by_level(Config(n=45, p_c=0), 50)
    assert (table.first_level.iloc[0], table.last_level.iloc[-1]) == (0, 44)
    assert table.integral[0] == pytest.approx(theory.asymptotic_runtime(Config(n=45)))


@pytest.mark.parametrize(("mean", "verdict"), [(1, "agrees"), (0.5, "disagrees")])
def test_the_footnote_that_puts_free_riders_at_a_half_gets_a_failing_verdict(mean, verdict):
    def checks(results):
        yield Check(
            "mean", estimate(results[0]["long_tail_free_riders"], results[0]["long_tail_levels"]), "about", mean, 0.1
        )

    claim = Claim(1, "", "", (Config(),), 300, checks)
    batch = Batch(claim.configs(1), claim.runs)
    assert run_to_table(batch, lambda results: claim.table(results, claim.runs)).verdict.tolist() == [verdict]
    assert claim.table(batch.results(), claim.runs + 1).verdict.tolist() == ["unfinished"]


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        (-0.023, -0.013, Verdict.LESS),
        (0.001, 0.003, Verdict.MORE),  # small but significant
        (-0.015, 0.01, Verdict.ALIKE),
        (-0.05, 0.01, Verdict.UNKNOWN),
        (-math.inf, math.inf, Verdict.UNKNOWN),
        (math.nan, math.nan, Verdict.UNKNOWN),
    ],
)
def test_an_interval_gets_the_right_verdict(low, high, verdict):
    assert judge(Interval(0, low, high), margin=0.02) is verdict


@pytest.mark.parametrize(
    ("guess", "low", "high", "outcome"),
    [
        ("faster", -0.2, -0.1, True),
        ("alike", -0.2, -0.1, False),
        ("alike", -0.015, -0.005, True),
        ("slower", -0.2, -0.1, False),
        ("slower", -0.01, 0.1, None),
        ("slower", -np.inf, np.inf, None),
    ],
)
def test_a_prediction_is_judged_by_the_whole_interval(guess, low, high, outcome):
    assert is_confirmed(Verdict(guess), Interval(0, low, high), margin=0.02) is outcome


@pytest.mark.parametrize("kind", [np.array, pd.Series, lambda values: range(values[0], values[-1] + 1)])
def test_an_array_a_series_or_a_range_serves_as_a_list(kind):
    assert claims(kind([1, 2]), runs=2).equals(claims([1, 2], runs=2))
    assert sweep(SMALL, "mu", kind([2, 3]), np.array(["uniform"]), 5).equals(sweep(SMALL, "mu", [2, 3], ["uniform"], 5))
    assert crossover_gain(sizes=kind([8, 9]), runs=5).equals(crossover_gain(sizes=[8, 9], runs=5))
    assert compare(pd.Series([SMALL, SMALL], index=[5, 6]), 5).equals(compare([SMALL, SMALL], 5))
    assert claims(np.int64(1), runs=2).equals(claims(1, runs=2))


def test_a_wide_interval_decides_nothing():
    for relation in ("about", "below", "above"):
        assert Check("", Estimate(1, 0.5, 50), relation, 1, 0.1).outcome(0.05) == "cannot tell"
        assert Check("", Estimate(9, 0.1, 2), relation, 1, 0.1).outcome(0.05) == "cannot tell"


def test_the_bound_on_d_fails_under_diversity_and_holds_under_greedy():
    table = claims(8, runs=12)
    assert table.outcome.tolist() == ["disagrees", "agrees"]
    assert_close(table.measured[0], 0.188, (table.high[0] - table.low[0]) / 4)


@pytest.mark.slow
def test_every_claim_runs_and_can_be_drawn_before_its_first_run():
    table = claims(runs=5)
    assert table.claim.unique().tolist() == list(range(1, len(CLAIMS) + 1))
    released = pd.read_csv(Path(__file__).parents[1] / "data" / "claim_checks.csv")
    for claim, checks in released.groupby("claim"):  # programs pick rows by these texts, so rows are only added
        assert table.check[table.claim == claim].tolist()[: len(checks)] == checks.check.tolist()
    assert table.check.is_unique
    assert np.isfinite(table[["measured", "low", "high"]]).all(axis=None)
    for claim in CLAIMS:
        assert set(claim.table(Batch(claim.configs(1), 1).results(), 1).verdict) == {"unfinished"}


def test_the_lab_drops_stale_work_and_asks_before_a_long_job():
    state = LabState(LabOptions(runs=100_000))
    stale = state.job()
    state.set_field("n", 20_000)
    long = state.job()
    stale.wait()
    assert stale.batch.finished_runs < stale.batch.total_runs
    assert long.state is JobState.NOT_STARTED
    assert long.batch.estimated_seconds > 3_600
