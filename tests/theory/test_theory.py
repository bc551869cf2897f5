"""The formulas against worked examples and exhaustive enumeration."""

import math
from functools import partial

import numpy as np
import pandas as pd
import pytest

from lo_viz import Config, theory
from lo_viz.model.rules import MUTATIONS


def test_the_recursion_gives_the_worked_figures():
    assert theory.equilibrium_diversity(Config()) == pytest.approx(8 / 114)
    assert theory.expected_diversity(Config(), level=40, start=0.0, steps=50) == pytest.approx(0.0490805, abs=5e-8)


def test_the_pair_chain_gives_the_worked_figure_when_it_is_extended_later():
    config = Config(mu=2, tie_breaker="diversity")
    assert theory.expected_diversity(config, 40, 0.0, [0, 70])[0] == 0
    assert theory.expected_diversity(config, 40, 0.0, 200) == pytest.approx(0.2660745, abs=5e-8)


@pytest.mark.parametrize("tie_breaker", ["diversity", "greedy"])
@pytest.mark.parametrize("distance", range(5))
def test_one_step_of_the_pair_chain_matches_all_offspring_enumerated(tie_breaker, distance):
    config, tail = Config(n=7, mu=2, chi=2, p_c=0.3, tie_breaker=tie_breaker), 4
    other, mean = 2**distance - 1, 0.0  # the pair's tails are 0 and `other`
    sources = [(0, 0.35), (other, 0.35)] + [(mask & other, 0.3 / 16) for mask in range(16)]
    for y, probability in sources:
        for flips in range(16):
            weight = probability * config.p ** flips.bit_count() * (1 - config.p) ** (tail - flips.bit_count())
            options = [max(distance, (y ^ flips ^ survivor).bit_count()) for survivor in (0, other)]
            mean += weight * (max(options) if tie_breaker == "greedy" else sum(options) / 2)
    w = theory.stay_probability(config, 2)
    expected = (w * mean + (1 - w) * distance) / tail
    assert theory.expected_diversity(config, 2, distance / tail, 1) == pytest.approx(expected)


def test_where_there_is_no_formula():
    assert math.isnan(theory.equilibrium_diversity(Config(mu=1)))
    assert math.isnan(theory.expected_diversity(Config(), 99, 0, 5))
    with pytest.raises(ValueError, match="no formula"):
        theory.expected_diversity(Config(tie_breaker="diversity"), 1, 0, 5)
    with pytest.raises(ValueError, match="steps"):
        theory.expected_diversity(Config(), 1, 0, -1)


def test_runtimes():
    assert theory.one_plus_one_runtime(Config(n=5)) == pytest.approx(21.517578125)
    from_each_start = [theory.one_plus_one_pace(Config(n=5), k)[-1] / 2 ** (k + 1) for k in range(5)]
    assert 1 + sum(from_each_start) == pytest.approx(21.517578125)
    large = Config(n=100_000, chi=2)
    assert theory.asymptotic_runtime(large) == pytest.approx(theory.one_plus_one_runtime(large), rel=1e-4)
    assert theory.runtime_integral(large, [0.5] * 7) == pytest.approx(0.8 * theory.asymptotic_runtime(large))
    assert theory.best_chi() == pytest.approx(1.594, abs=5e-4)
    assert theory.diversity_bound(0.6) == pytest.approx(2 / 9)


def test_the_win_probability_of_uniform_crossover():
    assert theory.win_probability([1, 1, 1, 1, 0, 0, 1, 0], [1, 1, 1, 0, 1, 1, 0, 0]) == 1 / 4
    assert theory.win_probability([1, 1, 0], [0, 0, 1]) == 1 / 8
    assert theory.win_probability([1, 1, 0], [1, 0, 0]) == 0


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series, lambda values: values])
@pytest.mark.parametrize("mutation", MUTATIONS)
def test_formulas_take_any_kind_of_list(kind, mutation):
    config, levels = Config(mutation=mutation), range(0, 60, 20)
    of_a_level = [theory.level_wait, theory.stay_probability, theory.pull, theory.equilibrium_diversity]
    formulas = [partial(formula, config) for formula in of_a_level] + [
        partial(theory.expected_diversity, config, 40, 0.0),
        lambda level: theory.level_odds(config, level)[1],
    ]
    for formula in formulas:
        np.testing.assert_allclose(formula(kind(levels)), [formula(level) for level in levels])
    assert theory.runtime_integral(Config(), kind(range(1)), kind(range(2))) == theory.runtime_integral(Config(), 0)
    assert theory.win_probability(kind(range(1, -1, -1)), kind(range(2))) == 1 / 4
