"""What the Lab's views show and say."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from tolerance import assert_close

from lo_viz import Config, Dashboard, Lab, Simulation, compare, crossover_gain
from lo_viz.experiments.batch import Batch
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.paper import CLAIMS
from lo_viz.formats.options import LAB_VIEWS, LabOptions
from lo_viz.presenters.chart import axis_for
from lo_viz.presenters.lab import views, why
from lo_viz.presenters.lab.bench import Bench, plan
from lo_viz.presenters.lab.compare import Ratio, guess_holds, verdict
from lo_viz.presenters.lab.gain import levelled_off_from
from lo_viz.presenters.lab.sweep import trend

# From an independent simulator, ± 0.003: the runtime with crossover over that without, at n = 50, 100, 200.
GAINS = {"offspring": [0.923, 0.947, 0.969], "diversity": [0.837, 0.838, 0.852]}


def report(options, runs=None):
    configs, planned = plan(options)
    batch = Batch(configs, runs or planned)
    batch.work()
    return views.report(options, batch.results(), finished=True)


@pytest.mark.slow
def test_the_gain_matches_the_reference():
    table = crossover_gain(sizes=[200, 50, 100])
    assert table.n.is_monotonic_increasing
    for rule, expected in GAINS.items():
        for row, value in zip(table[table.tie_breaker == rule].itertuples(), expected, strict=True):
            assert_close(row.ratio, value, math.hypot((row.high - row.low) / 4, 0.003), (rule, row.n))


def test_a_click_opens_the_result_and_stored_links_keep_their_view():
    for link, view in [
        ("t=5", "gain"),
        ("", "gain"),
        ("tab=lab", "compare"),
        ("lab_runs=9", "compare"),
        ("lab_view=levels", "levels"),
    ]:
        page = Dashboard.from_link(link)
        page._tabs["lab"].click()
        assert page.link.lab.view == view
        page.close()


@pytest.mark.parametrize(("view", "starts"), [("gain", True), ("why", True), ("claims", True), ("compare", False)])
def test_the_prepared_views_start_unasked_however_slow_the_machine(view, starts, monkeypatch):
    monkeypatch.setattr("lo_viz.experiments.cost._WORK_PER_SECOND", 1e3)
    bench = Bench(LabOptions(view=view))
    started = bench.job().started
    bench.cancel()
    assert started == starts


def test_waiting_and_takeovers_match_a_run_followed_step_by_step():
    runs = run_chunk(Config(n=30, mu=5), 0, 4)
    for seed, waiting in zip(runs["seed"].tolist(), runs["waiting_steps"], strict=True):
        sim, counted = Simulation(replace(runs.config, seed=seed)), 0
        while not sim.done:
            counted += sim.frontier.consolidated
            sim.step()
        assert waiting == counted


def test_compare_judges_against_a_and_explains_by_the_ledger():
    settings = Config(), Config(tie_breaker="diversity"), Config(mu=32)
    found, table = report(LabOptions(settings=settings, runs=400)), compare(settings, 400, ledger=True)
    assert f"B is faster than A by {1 - table.ledger[1] / table.ledger[0]:.0%} (" in found.sentence
    assert "C is slower than A" in found.sentence
    assert f"{table.skipped_by_crossover[1]:,.0f} steps for B" in found.sentence
    assert f"and {table.takeover_steps[2]:,.0f} steps for C" in found.sentence.partition("takeovers cost")[2]
    assert ("luck of the waits is taken out" in found.intro, found.charts[2].title) == (True, "Ledger")


def test_a_comparison_without_a_ledger_says_that_its_means_are_plain():
    found = report(LabOptions(settings=(Config(20, init="zeros"),), runs=30))
    assert ("plain means" in found.intro, len(found.charts), "nan" in str(found.rows)) == (True, 2, False)


def test_an_axis_around_zero_has_round_ticks():
    assert axis_for("", [-32_105.3, 43_336.7], most=3).ticks == [-40_000, -20_000, 0, 20_000, 40_000, 60_000]


def test_a_labs_table_holds_plain_means_unless_the_ledger_is_asked_for():
    lab = Lab(Config(20), Config(20, 3), runs=30)
    for ledger in (False, True):
        assert lab.table(ledger).equals(compare([Config(20), Config(20, 3)], 30, ledger=ledger))
    lab.close()


@pytest.mark.parametrize(
    ("ratios", "radius", "since"),
    [
        ([0.90, 0.907, 0.908], 0.008, 1_600),
        ([0.90, 0.907, 0.908], 0.03, None),  # too blurred to tell
        ([0.88, 0.90, 0.92], 0.008, None),  # still fading
        ([0.996, 0.998, 0.999], 0.001, None),  # no gain to keep
    ],
)
def test_a_gain_is_said_to_level_off_only_when_the_data_do(ratios, radius, since):
    points = pd.DataFrame({"n": [1_600, 3_200, 6_400], "ratio": ratios, "high": np.add(ratios, radius)})
    assert levelled_off_from(points) == since


def test_why_puts_both_rules_on_one_curve_and_one_point_crossover_off_it(monkeypatch):
    monkeypatch.setattr(why, "SIZES", (100, 400))
    found = report(LabOptions("why"))
    table = found.numbers
    slopes = table.chance / table.d
    assert (slopes[table.crossover == "uniform"].between(0.7, 1.2).all(), slopes.iloc[-1] < 0.1) == (True, True)
    for row, expected in zip(table.itertuples(), [0.063, 0.183, 0.020, 0.130], strict=False):  # an independent run's
        assert_close(row.skipped, expected, math.hypot((row.skipped_high - row.skipped_low) / 4, 0.001))
    assert f"skip {table.skipped[1]:.0%} and then {table.skipped[3]:.0%}" in found.sentence
    assert [key.name for key in found.charts[0].keys][-1] == "diversity rule, one-point crossover"


def test_a_finished_comparison_without_a_difference_says_what_it_rules_out_and_offers_more():
    found = report(LabOptions(settings=(Config(20, 1), Config(20, 1, tie_breaker="uniform")), runs=300))
    assert (found.undecided, "at most" in found.sentence, "yet" in found.sentence) == (True, True, False)
    assert "at most 3% faster, or 5% slower" in verdict(Ratio("B", "A", 1.01, 0.97, 1.05), finished=True)
    assert "by 12% (11 to 13)" in verdict(Ratio("B", "A", 0.88, 0.869, 0.891), finished=False)


@pytest.mark.parametrize(
    ("guess", "low", "high", "outcome"),
    [
        ("faster", 0.8, 0.9, True),
        ("alike", 0.8, 0.9, False),
        ("slower", 0.99, 1.1, None),
        ("slower", -np.inf, np.inf, None),
    ],
)
def test_a_prediction_is_judged_by_the_whole_interval(guess, low, high, outcome):
    assert guess_holds(guess, low, high) is outcome


@pytest.mark.parametrize(
    ("means", "word"),
    [
        ([1, 2, 3], "rises"),
        ([3, 2, 1], "falls"),
        ([3, 1, 3], "lowest in between: 1 at μ = 4"),
        ([1, 3, 1], "highest"),
        ([1, 1.1, 1.15], "no clear"),
    ],
)
def test_a_sweep_names_its_shape(means, word):
    rows = pd.DataFrame({"mu": [2, 4, 8], "mean": means, "low": np.subtract(means, 0.1), "high": np.add(means, 0.1)})
    assert word in trend(rows, "mu", "it")


@pytest.mark.parametrize(
    "config", [Config(12, 1), Config(12, 3, mutation="one_bit", crossover="one_point"), Config(2, 2)]
)
@pytest.mark.parametrize("view", ["compare", "sweep", "levels"])
def test_every_view_has_a_picture_and_a_sentence_with_numbers(view, config):
    found = report(LabOptions(view, (config,), 30))
    assert any(character.isdigit() for character in found.sentence)
    assert "nan" not in found.sentence
    assert any(
        np.isfinite(np.asarray(mark.x, float)).any()
        for mark in found.charts[0].marks
        if not mark.name.startswith(("theory", "even"))
    )


@pytest.mark.parametrize(
    "options", [*(LabOptions(view) for view in LAB_VIEWS), *(LabOptions("claims", claim=c.number) for c in CLAIMS)]
)
def test_every_view_can_be_drawn_before_its_first_run(options):
    assert views.report(options, Batch(*plan(options)).results(), finished=False).charts


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: str(claim.number))
def test_a_claims_figure_has_the_measurement_and_the_papers_value_from_the_first_run_on(claim):
    marks = {mark.name: mark for mark in report(LabOptions("claims", claim=claim.number), 1).charts[0].marks}
    for name in ("paper", "dots-measured"):
        assert np.isfinite(marks[name].y).all()
