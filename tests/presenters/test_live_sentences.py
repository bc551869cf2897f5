"""Each claim in the Live page's words is checked against the bits, wherever a corner of the controls shows it."""

import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from lo_viz import Config, Simulation, theory
from lo_viz.experiments.ledger import ledger_of
from lo_viz.formats.moment import Moment, RunSpec
from lo_viz.model.rules import CROSSOVERS, MUTATIONS, TIE_BREAKERS
from lo_viz.model.step import leading_ones
from lo_viz.presenters.live import narration, pseudocode
from lo_viz.presenters.live.charts import diversity_chart, fitness_chart
from lo_viz.presenters.live.futures import percent
from lo_viz.presenters.live.matrix_view import MatrixView
from lo_viz.presenters.live.opening import open_link, open_session
from lo_viz.presenters.live.scenes import scene_moment
from lo_viz.presenters.live.session import Session
from lo_viz.presenters.live.tasks import TASKS, ActiveTask


def inventive(a, b, rng):
    """A crossover that makes ones which neither parent has."""
    return a | b | (rng.random(len(a)) < 0.1)


def two_flips(y, rng):
    return y ^ np.isin(np.arange(len(y)), rng.choice(len(y), 2))


def never(offspring, rival, others, rng):
    return False


SMALL = Config(n=12, mu=4, chi=1.5)
CORNERS = [
    *(replace(SMALL, mu=mu, p_c=p_c) for mu, p_c in product((1, 2, 128), (0, 1, "adaptive"))),
    *(replace(SMALL, mu=mu, tie_breaker=rule) for mu, rule in product((1, 2, 4), (*TIE_BREAKERS, never))),
    *(replace(SMALL, crossover=c, mutation=m) for c, m in product((*CROSSOVERS, inventive), (*MUTATIONS, two_flips))),
    *(Config(n=2, mu=mu, init=init, seed=seed) for mu, init, seed in product((1, 2, 8), ("random", "zeros"), (1, 2))),
    replace(SMALL, init="zeros"),
    replace(SMALL, chi=6),
    replace(SMALL, chi=0.01),
]


def at(query):
    link = open_link(query)
    return Session(link.moment, link.view)


def said_by(session):
    return narration.sentence(session, session.sim, session.matrix_view(session.sim)).text


def chance_to_beat(leader, other, crossover):
    """By listing all children. Bits after the leader's first zero do not matter."""
    best, n = leading_ones(leader), len(leader)
    if crossover == "one_point":
        children = [np.r_[a[:cut], b[cut:]] for a, b in ((leader, other), (other, leader)) for cut in range(1, n)]
    else:
        children = [np.array(bits) for bits in product(*map(set, zip(leader[: best + 1], other, strict=False)))]
    return Fraction(sum(leading_ones(child) > best for child in children), len(children))


def phase_claims(sim):
    """For each phrase, whether it would be true of these rows."""
    rows, fitness, settings = sim.population, sim.fitness, sim.settings
    best, equal = fitness.max(), fitness.min() == fitness.max()
    holders = [] if sim.done else rows[rows[:, best] == 1]
    built_in = not callable(settings.crossover)
    return {
        "this is the optimum": sim.done,
        "All rows are equally fit": equal and len(rows) > 1,
        "The row waits": len(rows) == 1 and not sim.done,
        "for a mutation to flip k+1": equal and built_in,
        "No row has a 1": not len(holders),
        "no crossover of these rows can beat": built_in and not len(holders) and settings.p_c != 0,
        "without crossover it cannot": settings.p_c == 0 and len(holders) > 0,
        "this donor": len(holders) == 1,
        "the best donor": len(holders) > 1,
    }


def step_claims(step, before, after):
    best, worst = (extreme(map(leading_ones, before)) for extreme in (max, min))
    crossed, child = leading_ones(step.crossed), leading_ones(step.offspring)
    stayed = step.replaced is not None and (after[step.replaced] == step.offspring).all()
    return {
        "A win:": min(crossed, child) > best,
        "so it is no win": child <= best < crossed,
        "the best fitness rose": crossed <= best < child,
        "with no free rider": child == best + 1,
        "was copied": len(step.parents) == 1,
        "were crossed": len(step.parents) == 2,
        "flipped nothing": (step.crossed == step.offspring).all(),
        "less fit than every row": child < worst,
        "replaced the less fit": child > worst and stayed,
        "tied and replaced": child == worst and stayed,
        "tied and was dropped": child == worst and (before == after).all(),
        "so the child stays": child == worst and stayed,
        "so the child was dropped": child == worst and (before == after).all(),
    }


def check(text, claims, seen):
    assert not re.search(r"\bnan\b|\binf\b|None|\de-\d|near miss|xtra free rider|evaluation|\b1 \w+s\b,", text), text
    for phrase, holds in claims.items():
        seen[phrase] += phrase in text
        assert holds or phrase not in text, text


def check_the_chance(text, sim):
    stated = re.search(r"with chance ([\d/]+)\. A win must survive mutation too", text)
    if stated:
        rows = sim.population
        leader = rows[sim.fitness.argmax()]
        assert Fraction(stated[1]) == max(chance_to_beat(leader, row, sim.settings.crossover) for row in rows)
    return bool(stated)


def test_every_claim_holds_wherever_it_is_made_and_each_is_made_somewhere():
    seen = Counter()
    for config in CORNERS:
        sim = Simulation(config)
        while sim.t < (20 if config.mu > 8 else 120):
            phase = narration.told(MatrixView.of(sim, with_step=False), sim.settings).text
            check(phase, phase_claims(sim), seen)
            seen["a chance"] += config.mu <= 8 and check_the_chance(phase, sim)
            if sim.done:
                break
            before, step = sim.population, sim.step()
            shown = MatrixView.of(sim)
            check(narration.told(shown, sim.settings).text, step_claims(step, before, sim.population), seen)
            check(" ".join(part for part, _ in narration.status(sim, shown)), {"optimum": sim.done}, seen)
            assert sum(number for _, number, _, _ in narration.account(sim, shown)) == sim.fitness.max()
            assert pseudocode.lines_taken(step) - {"else"} <= pseudocode.lines(sim.settings).keys()
    assert [phrase for phrase, times in seen.items() if not times] == []


def test_the_plots_name_a_theory_only_where_it_applies():
    for config in CORNERS:
        session = open_session(config)
        session.seek(30)
        pace = "one row, no crossover" in fitness_chart(session).description
        assert pace == (config.init == "random" and not callable(config.mutation))
        if config.mu > 1:
            words = diversity_chart(session).description
            pulled = config.tie_breaker in ("offspring", "uniform") and not config.own_rules
            claims = {"pulled to d*": pulled, "what theory expects": theory.has_diversity_theory(config)}
            check(words, claims | {"no formula": not theory.has_diversity_theory(config)}, Counter())


@pytest.mark.parametrize(
    ("query", "labels"),
    [
        ("b_tie_breaker=diversity&t=0", ["vanilla: d* = 0.07"]),
        ("b_tie_breaker=diversity&b_mu=2&t=0", ["A: d* = 0.07", "B: vanilla d* = 0.02"]),
        ("mu=1&b_mu=2&t=0", ["B: d* = 0.02"]),
        ("n=2000&mu=2&chi=0.01&t=0", ["pulled to d* = 0.00001"]),
    ],
)
def test_the_label_of_d_star_says_whose_it_is(query, labels):
    assert [note.text for note in diversity_chart(at(query)).notes] == labels


def test_futures_that_win_with_no_donor_are_foreseen_and_explained():
    session = at("mu=32&t=411")
    assert session.sim.frontier.stopping
    assert "Mutation can still change that" in narration.matrix_description(
        session.matrix_view(session.sim), session.sim.config
    )
    session.imagine()
    session.finish()
    assert session.futures.odds.share > 0.05
    assert "mutation first made one, or a new leader" in said_by(session)
    session.flip(int(session.sim.fitness.argmin()), session.sim.frontier.best)
    session.imagine()
    session.finish()
    assert "No row is a donor" not in said_by(session)


def test_a_rare_win_is_not_rounded_to_none():
    assert [percent(wins / 300) for wins in (0, 1, 45, 299, 300)] == ["0%", "0.3%", "15%", "99.7%", "100%"]


def test_the_first_sentence_leaves_ties_to_the_rule_and_knows_a_start_at_the_optimum():
    assert "the tie rule decides a tie" in said_by(at("tie_breaker=diversity&t=0"))
    assert "optimum" in said_by(Session(Moment((RunSpec(Config(n=2, mu=1), np.ones((1, 2), np.int8)),))))


def test_changes_by_hand_are_told_and_add_up():
    session = at("mu=1&t=900&do=900:flip:0:0")
    assert said_by(session).startswith("Bit 1 of row 1 was flipped by hand.")
    terms = {kind: number for kind, number, _, _ in narration.account(session.sim, session.matrix_view(session.sim))}
    assert (terms["hand"] < 0, sum(terms.values())) == (True, 0)
    session.set("p_c", "adaptive")
    assert said_by(session).startswith("From here on, p_c is adaptive.")


def test_the_pseudocode_follows_the_settings():
    def words(**settings):
        return " ".join(line for _, line in pseudocode.lines(Config(**settings)).values())

    assert ("p_c" in words(), "p_c" in words(p_c="adaptive"), "cross" in words(mu=1)) == (True, False, False)
    assert ("anew" in words(tie_breaker="greedy"), "anew" in words(tie_breaker="diversity")) == (True, False)


def test_the_race_that_luck_decides_is_decided_by_luck():
    a, b = (replace(scene_moment("race"), t=10**6).replay(run) for run in (0, 1))
    without_luck = [
        terms["alone"] + terms["takeover_steps"] - terms["skipped_by_crossover"] - terms["skipped_by_mutation"]
        for terms in map(ledger_of, (a, b))
    ]
    assert (a.t < b.t, without_luck[0] > without_luck[1], b.account.wins > a.account.wins) == (True, True, True)


@pytest.mark.parametrize("mu", [2, 8, 128])
def test_each_task_can_be_done_and_its_answer_is_about_the_run(mu):
    sim = Simulation(Config(n=400, mu=mu, tie_breaker="diversity"))
    errands = [ActiveTask(number, sim) for number in range(len(TASKS))]
    assert [errand.answer(sim) is None for errand in errands] == [True, False, True]
    sim.run_until("optimum")
    win, longer, rule = (errand.answer(sim).replace(",", "") for errand in errands)
    t, position = map(int, re.search(r"t = (\d+) .* bit (\d+)", win).groups())
    sim.seek(t)
    assert sim.last_step.extra_free_riders
    assert (sim.last_step.best_before + 1, sim.last_step.parent_bits[:, position - 1].max()) == (position, 1)
    assert theory.equilibrium_diversity(sim.config) * sim.config.n < float(re.search(r"μχ = (\d+)", longer)[1])
    d, t = re.search(r"d was ([\d.]+) at the win at t = (\d+)", rule).groups()
    sim.seek(int(t) - 1)
    assert float(d) == pytest.approx(sim.diversity, rel=0.05)


@pytest.mark.parametrize("change", [{"mu": 1}, {"p_c": 0}, {"mutation": "one_bit"}, {"crossover": inventive}])
def test_a_task_says_when_the_settings_stand_in_its_way(change):
    sim = Simulation(Config(n=101, tie_breaker="diversity", **change))
    for errand in [ActiveTask(number, sim) for number in range(len(TASKS))]:
        sim.seek(2_000)
        assert (errand.answer(sim), "This needs" in errand.ask(sim)) == (None, True)
