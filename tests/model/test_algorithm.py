"""The kernel against the plain algorithm, and custom rules."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tolerance import assert_close

from lo_viz import Config, Dashboard, Simulation, compare, level_futures, run_many, save_run, sweep, theory
from lo_viz.formats.link import Link, write_query
from lo_viz.formats.moment import Moment
from lo_viz.formats.script import python_lines
from lo_viz.model import algorithm
from lo_viz.model.config import MAX_SEED
from lo_viz.model.engine import Engine
from lo_viz.model.random_stream import RandomStream
from lo_viz.model.rules import CROSSOVERS, MUTATIONS, TIE_BREAKERS
from lo_viz.presenters.live.charts import diversity_chart
from lo_viz.presenters.live.pseudocode import lines_taken

SMALL = Config(n=24, mu=4)


@st.composite
def starts(draw):
    """Settings, and a population whose frontier is often near the end of a word or of the string."""
    n, mu = draw(st.sampled_from([2, 3, 9, 20, 63, 64, 65, 127, 128, 129, 200])), draw(st.integers(1, 6))
    config = Config(
        n,
        mu,
        draw(st.floats(0.5, min(4, n / 2))),
        draw(st.sampled_from([0, 0.3, 0.6, 1, "adaptive"])),
        draw(st.sampled_from(list(TIE_BREAKERS))),
        "random",
        draw(st.integers(0, MAX_SEED)),
        draw(st.sampled_from(list(CROSSOVERS))),
        draw(st.sampled_from(list(MUTATIONS))),
    )
    population = np.random.default_rng(config.seed).integers(0, 2, (mu, n), dtype=np.int8)
    population[:, : max(0, min(draw(st.sampled_from([0, 60, 124, n])), n - 5))] = 1
    return config, population


def diversity(rows, best):
    tails = rows[:, best + 1 :]
    pairs = [(x != y).mean() for i, x in enumerate(tails) for y in tails[:i] if x.size]
    return np.mean(pairs) if pairs else math.nan


def summary(step):
    """Every field, in a form that compares quickly."""
    values = {name: getattr(step, name) for name in step.__dataclass_fields__}
    return {name: (x.shape, x.tobytes()) if isinstance(x, np.ndarray) else x for name, x in values.items()}


@pytest.mark.slow
@settings(max_examples=400)
@given(starts())
def test_the_plain_algorithm_gives_the_kernels_run_bit_for_bit(start):
    config, population = start
    stepped, jumped = Simulation(config, population), Simulation(config, population)
    fitness, counted = stepped.fitness.tolist(), Counter()
    while stepped.t < 400 and not stepped.done:
        step = stepped.step()
        plain = algorithm.step(population, fitness, config, RandomStream(config.seed, step.t, config.chi))
        assert summary(step) == summary(plain)
        counted.update(
            essential_levels=int(plain.essential),
            free_riders=plain.free_riders,
            near_misses=int(plain.near_miss),
            extra_free_riders=plain.extra_free_riders,
            strange_levels=int(plain.strange),
        )
    jumped.advance(400)  # through the kernel's hot loop
    for sim in (stepped, jumped):
        assert (sim.population.tolist(), sim.fitness.tolist()) == (population.tolist(), fitness)
        assert {name: getattr(sim.account, name) for name in counted} == counted
        assert sim.diversity == pytest.approx(diversity(population, max(fitness)), nan_ok=True)


def first_steps(config, population, seeds):
    engine = Engine(config)
    for seed in seeds:
        engine.begin(seed, np.array(population, np.int8))
        engine.advance(1)
        yield engine.explain()


@pytest.mark.slow
def test_cuts_and_flips_have_their_distributions():
    n, population = 12, [[0] * 12, [0] + [1] * 11]
    one, heavy = (
        list(first_steps(Config(n, 2, 1, 1, crossover="one_point", mutation=name), population, range(4_000)))
        for name in ("one_bit", "heavy_tailed")
    )
    weights = np.arange(1, 7) ** -1.5 / (np.arange(1, 7) ** -1.5).sum()
    shares = [([step.cut == cut for step in one], 1 / 11) for cut in (1, 6, 11)]
    shares += [([step.flips == (column,) for step in one], 1 / n) for column in (0, 5, 11)]
    shares += [([not step.flips for step in heavy], weights @ (1 - np.arange(1, 7) / n) ** n)]
    shares += [([11 in step.flips for step in heavy], weights @ np.arange(1, 7) / n)]
    for outcomes, expected in shares:
        assert_close(np.mean(outcomes), expected, math.sqrt(expected * (1 - expected) / len(outcomes)))
    for step in one[:50]:
        assert step.crossed.tolist() == [*step.parent_bits[0, : step.cut], *step.parent_bits[1, step.cut :]]


def more_diverse(offspring, rival, others, rng):
    rng.random()  # must not affect the random numbers of the built-in operators
    return (others != offspring).sum() >= (others != rival).sum()


def either(a, b, rng):
    return a | b


def two_bits(y, rng):
    return y ^ np.isin(np.arange(len(y)), rng.integers(len(y), size=2))


@pytest.mark.slow
@pytest.mark.parametrize(
    "config", [Config(70), Config(30, 3, p_c="adaptive", crossover="one_point", mutation="heavy_tailed")]
)
def test_a_custom_rule_that_restates_diversity_gives_exactly_that_run(config):
    own, built_in = (Simulation(replace(config, tie_breaker=rule)) for rule in (more_diverse, "diversity"))
    for sim in (own, built_in):
        sim.run_until("optimum")
    assert (own.population == built_in.population).all()
    assert (own.account, own.history.log().columns.tolist()) == (
        built_in.account,
        built_in.history.log().columns.tolist(),
    )


def test_custom_rules_rewind_have_futures_and_run_in_batches():
    config = replace(SMALL, crossover=either, mutation=two_bits)
    sim = Simulation(config)
    sim.run_until("consolidation")
    t, population, step = sim.t, sim.population, sim.last_step
    assert level_futures(sim, 5, steps=10).theory.isna().all()
    sim.run_until("optimum")
    sim.seek(t)
    assert (sim.population == population).all()
    assert sim.last_step.flips == step.flips
    row = run_many(config, 3).iloc[2]
    replayed = Simulation(replace(config, seed=int(row.seed)))
    replayed.run_until("optimum")
    assert (row.mutation, row.evaluations) == ("two_bits", replayed.evaluations)
    table = compare([replace(SMALL, tie_breaker=rule) for rule in ("diversity", more_diverse)], 6)
    assert table.versus_first.tolist() == [1, 1]
    swept = sweep(config, "mu", [2], more_diverse, runs=2)
    assert swept[["exact", "asymptotic", "bound", "yardstick"]].isna().all(axis=None)
    assert math.isnan(theory.equilibrium_diversity(config) + theory.level_wait(config, 3))


def test_a_long_batch_shows_progress_and_can_be_interrupted(capsys):
    calls = iter(range(3_000))

    def impatient(offspring, rival, others, rng):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return True

    with pytest.raises(KeyboardInterrupt) as interrupted:
        run_many(replace(SMALL, tie_breaker=impatient), 5_000)
    assert 0 < len(interrupted.value.rows) < 5_000
    assert "/5000" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("field", "result", "cause"),
    [
        ("mutation", lambda y: y[1:], "23 bits, not 24"),
        ("mutation", lambda y: y + 2, "not 0 or 1"),
        ("mutation", lambda y: y * np.nan, "not 0 or 1"),
        ("crossover", lambda y: None, "None"),
        ("crossover", lambda y: y.fill(1), "read-only"),
        ("tie_breaker", lambda y: None, "not True or False"),
        ("tie_breaker", lambda y: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_failing_rule_is_named_and_the_run_stays_at_the_step_before(field, result, cause):
    def good(string, *rest):
        return True if field == "tie_breaker" else string

    def flawed(string, *rest):
        return result(string) if rest[-1].random() < 0.05 else good(string)

    sim, sound = (Simulation(replace(SMALL, **{field: rule})) for rule in (flawed, good))
    for _ in range(2):
        with pytest.raises(ValueError, match=f"^{field} = flawed, .*{cause}") as error:
            sim.advance(5_000)
        assert f"step {sim.t + 1}," in str(error.value)
    sound.seek(sim.t)
    assert (sim.population == sound.population).all()
    assert sim.trace().equals(sound.trace())
    assert sim.last_step.t == sim.t


def test_code_is_never_stored_and_the_page_draws_no_theory_for_it(tmp_path):
    sim = Simulation(SMALL)
    sim.advance(9)
    sim.change(crossover=lambda a, b, rng: a ^ (rng.random(len(a)) < 0.05))
    for store in (
        lambda: save_run(sim, tmp_path / "run"),
        lambda: write_query(Link(Moment.of(sim))),
        lambda: python_lines(Moment.of(sim)),
    ):
        with pytest.raises(ValueError, match=r"^crossover is .*function"):
            store()
    assert not list(tmp_path.iterdir())
    page = Dashboard(sim)
    while not page.session.done:
        page.session.next()
        page.session.finish()
        page.refresh()
        if page.session.sim.frontier.best > 20:
            break
    drawn = [mark for mark in diversity_chart(page.session).marks if mark.name in ("theory", "equilibrium0")]
    assert all(np.isnan(np.asarray(mark.y)[np.asarray(mark.x) > 9]).all() for mark in drawn)
    assert page.bridge.frame["refusal"].startswith("crossover")
    assert "error" not in page.notice
    page.close()


def test_the_lit_lines_are_those_that_the_step_took():
    sim, seen = Simulation(SMALL), set()
    while not sim.done:
        step = sim.step()
        seen |= (lit := lines_taken(step))
        assert ("cross" in lit, "copy" in lit, "worse" in lit) == (
            len(step.parents) == 2,
            len(step.parents) == 1,
            step.replaced is None,
        )
    assert {"fitter", "tie", "worse"} < seen
