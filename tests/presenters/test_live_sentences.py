"""Checks each claim in the Live page's text against the population, over the corner cases of the settings."""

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
from lo_viz.model.rules import CROSSOVERS, MUTATIONS, TIE_BREAKERS, CrossoverInfo, MutationInfo, TieBreakerInfo
from lo_viz.model.step import leading_ones
from lo_viz.presenters.live import narration, pseudocode
from lo_viz.presenters.live.charts import diversity_chart
from lo_viz.presenters.live.futures import percent
from lo_viz.presenters.live.map_chart import map_chart
from lo_viz.presenters.live.matrix_view import MatrixView
from lo_viz.presenters.live.opening import open_link, open_session
from lo_viz.presenters.live.scenes import scene_moment
from lo_viz.presenters.live.session import Session
from lo_viz.presenters.live.tasks import TASKS, ActiveTask


def adds_ones(a, b, rng):
    """A crossover that creates ones which neither parent has."""
    return a | b | (rng.random(len(a)) < 0.1)


def two_flips(y, rng):
    return y ^ np.isin(np.arange(len(y)), rng.choice(len(y), 2))


def never(offspring, rival, others, rng):
    return False


RETIRED_TERMS = (
    r"child|rival|lucky|tie rule|(vanilla|coin|diversity|greedy) rule|\b([Aa]|[Nn]o|every|[Aa]ll|two) rows?\b"
)
SMALL = Config(n=12, mu=4, chi=1.5)
CORNER_CASES = [
    *(replace(SMALL, mu=mu, p_c=p_c) for mu, p_c in product((1, 2, 128), (0, 1, "adaptive"))),
    *(replace(SMALL, mu=mu, tie_breaker=rule) for mu, rule in product((1, 2, 4), (*TIE_BREAKERS, never))),
    *(replace(SMALL, crossover=c, mutation=m) for c, m in product((*CROSSOVERS, adds_ones), (*MUTATIONS, two_flips))),
    *(Config(n=2, mu=mu, init=init, seed=seed) for mu, init, seed in product((1, 2, 8), ("random", "zeros"), (1, 2))),
    replace(SMALL, init="zeros"),
    replace(SMALL, chi=6),
    replace(SMALL, chi=0.01),
]


def at(query):
    link = open_link(query)
    return Session(link.moment, link.view)


def sentence_of(session):
    return narration.sentence(session, session.sim, session.matrix_view(session.sim)).text


def probability_to_beat(leader, other, crossover):
    """Computed by listing all possible offspring. Bits after the leader's first zero do not matter."""
    best, n = leading_ones(leader), len(leader)
    if crossover == "one_point":
        outcomes = [np.r_[a[:cut], b[cut:]] for a, b in ((leader, other), (other, leader)) for cut in range(1, n)]
    else:
        outcomes = [np.array(bits) for bits in product(*map(set, zip(leader[: best + 1], other, strict=False)))]
    return Fraction(sum(leading_ones(offspring) > best for offspring in outcomes), len(outcomes))


def phase_claims(sim):
    """For each phrase, whether it would be true of this population."""
    population, fitness, settings = sim.population, sim.fitness, sim.settings
    best, equal = fitness.max(), fitness.min() == fitness.max()
    holders = [] if sim.done else population[population[:, best] == 1]
    built_in = not callable(settings.crossover)
    return {
        "this is the optimum": sim.done,
        "All individuals are equally fit": equal and len(population) > 1,
        "The (1+1) EA waits": len(population) == 1 and not sim.done,
        "for a mutation to flip bit k+1": equal and built_in,
        "No individual has a 1": not len(holders),
        "no crossover in this population can beat": built_in and not len(holders) and settings.p_c != 0,
        "without crossover": settings.p_c == 0 and len(holders) > 0,
        "this donor": len(holders) == 1,
        "the best donor": len(holders) > 1,
    }


def step_claims(step, before, after):
    best, worst = (extreme(map(leading_ones, before)) for extreme in (max, min))
    crossed, offspring = leading_ones(step.crossed), leading_ones(step.offspring)
    stayed = step.replaced is not None and (after[step.replaced] == step.offspring).all()
    return {
        "An extra free rider:": crossed > best and offspring == best + 1,
        "extra free riders:": crossed > best and offspring > best + 1,
        "This win": min(crossed, offspring) > best,
        "undid that": offspring <= best < crossed,
        "the best fitness rose": crossed <= best < offspring,
        "with no free rider": offspring > best and not step.crossed[best + 1 : offspring].any(),
        "as a free rider": step.crossed[best + 1 : offspring].sum() == 1,
        "as free riders": step.crossed[best + 1 : offspring].sum() > 1,
        "was copied": len(step.parents) == 1,
        "were crossed": len(step.parents) == 2,
        "flipped nothing": (step.crossed == step.offspring).all(),
        "dropped as the least fit": offspring < worst,
        "replaced the less fit": offspring > worst and stayed,
        ", it replaced": offspring == worst and stayed,
        ", it was dropped": offspring == worst and (before == after).all(),
        "so the offspring stays": offspring == worst and stayed,
        "so it stays": offspring == worst and stayed,
        "so it was dropped": offspring == worst and (before == after).all(),
    }


def check(text, claims, seen):
    assert not re.search(r"\bnan\b|\binf\b|None|\de-\d|near miss|evaluation|\b1 \w+s\b,|the the", text), text
    assert not re.search(RETIRED_TERMS, text), text
    for phrase, holds in claims.items():
        seen[phrase] += phrase in text
        assert holds or phrase not in text, text


def check_probability(text, sim):
    stated = re.search(r"with probability ([\d/]+), before mutation", text)
    if stated:
        population = sim.population
        leader = population[sim.fitness.argmax()]
        assert Fraction(stated[1]) == max(
            probability_to_beat(leader, row, sim.settings.crossover) for row in population
        )
    return bool(stated)


def check_announcement(text, status, step):
    """The sentence and the status announce extra free riders exactly when there are some, with their number."""
    for announcement in (text, status):
        stated = re.match(r"(An|\d+) extra free rider", announcement)
        assert (int(stated[1].replace("An", "1")) if stated else 0) == step.extra_free_riders, announcement
    if step.extra_free_riders:
        assert f"fitness to {step.offspring_fitness}" in text


def test_every_claim_holds_wherever_it_is_made_and_each_is_made_somewhere():
    seen = Counter()
    for config in CORNER_CASES:
        sim = Simulation(config)
        while sim.t < (20 if config.mu > 8 else 120):
            phase = narration.view_sentence(MatrixView.of(sim, with_step=False), sim.settings).text
            check(phase, phase_claims(sim), seen)
            seen["a probability"] += config.mu <= 8 and check_probability(phase, sim)
            if sim.done:
                break
            before, step = sim.population, sim.step()
            shown = MatrixView.of(sim)
            text = narration.view_sentence(shown, sim.settings).text
            check(text, step_claims(step, before, sim.population), seen)
            status = " ".join(part for part, _ in narration.status(sim, shown))
            check(status, {"optimum": sim.done}, seen)
            check_announcement(text, status, step)
            assert sum(number for _, number, _, _ in narration.account(sim, shown)) == sim.fitness.max()
            assert pseudocode.lines_taken(step) - {"else"} <= pseudocode.lines(sim.settings).keys()
    assert [phrase for phrase, times in seen.items() if not times] == []


def test_the_plots_name_a_theory_only_where_it_applies():
    for config in CORNER_CASES:
        session = open_session(config)
        session.seek(30)
        pace = "(1+1) EA" in map_chart(session).description
        assert pace == (config.mu == 1 and config.init == "random" and not callable(config.mutation))
        if config.mu > 1:
            text = diversity_chart(session).description
            recursion_holds = config.tie_breaker in ("offspring", "uniform") and not config.own_rules
            has_formula = theory.has_diversity_theory(config)
            check(text, {"equilibrium d*": recursion_holds}, Counter())
            assert ("Lengler recursion" in text) == recursion_holds
            assert ("Markov chain" in text) == (has_formula and not recursion_holds)
            assert ("no formula" in text) == (not has_formula)


def test_the_legend_names_each_formula_in_view_after_a_change_of_tie_breaker():
    session = at("mu=2&t=100")
    session.set("tie_breaker", "diversity")
    assert "Lengler recursion or Markov chain" in diversity_chart(session).description
    session.seek(3_000)
    session.finish()
    assert "expected d (Markov chain)" in diversity_chart(session).description


def test_a_new_tie_breaker_gets_no_claims_that_its_entry_does_not_make(monkeypatch):
    info = TieBreakerInfo(function=never, label="cautious tie-breaking", description="The offspring loses every tie.")
    monkeypatch.setitem(TIE_BREAKERS, "cautious", info)
    session, texts = open_session(replace(SMALL, mu=2, tie_breaker="cautious")), []
    while session.t < 60 and not session.done:
        session.step()
        texts += [sentence_of(session), diversity_chart(session).description]
    text = " ".join(texts)
    assert "Under cautious tie-breaking, it was dropped" in text
    assert ("no formula" in text, "vanilla GA: d*" in text) == (True, True)
    assert not re.search("Lengler|Markov|equilibrium|total Hamming distance", text)


def test_new_operators_without_formulas_get_no_probability_and_no_pace(monkeypatch):
    crossover = CrossoverInfo(function=lambda a, b, rng: a, label="first parent", description="", respectful=True)
    monkeypatch.setitem(CROSSOVERS, "first", crossover)
    monkeypatch.setitem(
        MUTATIONS, "none", MutationInfo(function=lambda y, stream: y.copy(), label="no mutation", description="")
    )
    session = open_session(replace(SMALL, crossover="first", mutation="none"))
    session.flip(int(session.sim.fitness.argmin()), session.sim.frontier.best)
    assert session.sim.frontier.donors
    assert "probability" not in sentence_of(session)
    assert "(1+1) EA" not in map_chart(open_session(replace(SMALL, mu=1, mutation="none"))).description
    assert "no formula" in diversity_chart(session).description
    session.play()
    session.tick(0.5)
    assert session.t > 0


@pytest.mark.parametrize(
    ("query", "labels"),
    [
        ("b_tie_breaker=diversity&t=0", ["vanilla GA: d* = 0.07"]),
        ("b_tie_breaker=diversity&b_mu=2&t=0", ["A: d* = 0.07", "B: vanilla d* = 0.02"]),
        ("mu=1&b_mu=2&t=0", ["B: d* = 0.02"]),
        ("n=2000&mu=2&chi=0.01&t=0", ["equilibrium d* = 0.00001"]),
    ],
)
def test_the_label_of_d_star_names_the_run_or_algorithm_it_belongs_to(query, labels):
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
    assert "mutation first created a donor or a new leader" in sentence_of(session)
    session.flip(int(session.sim.fitness.argmin()), session.sim.frontier.best)
    session.imagine()
    session.finish()
    assert "no donor" not in sentence_of(session)


def test_a_rare_win_is_not_rounded_to_none():
    assert [percent(wins / 300) for wins in (0, 1, 45, 299, 300)] == ["0%", "0.3%", "15%", "99.7%", "100%"]


def test_the_first_sentence_names_the_algorithm_or_a_start_at_the_optimum():
    assert re.search(r"\(μ\+1\) GA .* LeadingOnes.* tie-breaker decides", sentence_of(at("tie_breaker=diversity&t=0")))
    assert "(1+1) EA" in sentence_of(at("mu=1&t=0"))
    assert "optimum" in sentence_of(Session(Moment((RunSpec(Config(n=2, mu=1), np.ones((1, 2), np.int8)),))))


def test_changes_by_hand_are_described_and_add_up():
    session = at("mu=1&t=900&do=900:flip:0:0")
    assert sentence_of(session).startswith("Bit 1 of row 1 was flipped by hand.")
    terms = {kind: number for kind, number, _, _ in narration.account(session.sim, session.matrix_view(session.sim))}
    assert (terms["hand"] < 0, sum(terms.values())) == (True, 0)
    session.set("p_c", "adaptive")
    assert sentence_of(session).startswith("From here on, p_c is adaptive.")


def test_the_pseudocode_follows_the_settings():
    def text(**settings):
        return " ".join(line for _, line in pseudocode.lines(Config(**settings)).values())

    assert ("p_c" in text(), "p_c" in text(p_c="adaptive"), "cross" in text(mu=1)) == (True, False, False)
    assert ("anew" in text(tie_breaker="greedy"), "anew" in text(tie_breaker="diversity")) == (True, False)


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
    tasks = [ActiveTask(number, sim) for number in range(len(TASKS))]
    assert [task.answer(sim) is None for task in tasks] == [True, False, True]
    sim.run_until("optimum")
    win, longer, rule = (task.answer(sim).replace(",", "") for task in tasks)
    t, position = map(int, re.search(r"t = (\d+) .* position (\d+)", win).groups())
    sim.seek(t)
    assert sim.last_step.extra_free_riders
    assert (sim.last_step.best_before + 1, sim.last_step.parent_bits[:, position - 1].max()) == (position, 1)
    assert theory.equilibrium_diversity(sim.config) * sim.config.n < float(re.search(r"μχ = (\d+)", longer)[1])
    d, t = re.search(r"d was ([\d.]+) at the win at t = (\d+)", rule).groups()
    sim.seek(int(t) - 1)
    assert float(d) == pytest.approx(sim.diversity, rel=0.05)


@pytest.mark.parametrize("change", [{"mu": 1}, {"p_c": 0}, {"mutation": "one_bit"}, {"crossover": adds_ones}])
def test_a_task_says_when_the_settings_do_not_suit_it(change):
    sim = Simulation(Config(n=101, tie_breaker="diversity", **change))
    for task in [ActiveTask(number, sim) for number in range(len(TASKS))]:
        sim.seek(2_000)
        assert (task.answer(sim), "This needs" in task.ask(sim)) == (None, True)
