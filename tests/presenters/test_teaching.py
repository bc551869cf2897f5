"""The lessons' claims hold for the runs that they show, and those runs are typical."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import partial

import nbformat
import numpy as np
import pytest

from lo_viz import Config, Experiment, Simulation, compare, run_many, takeover_futures, theory
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.ledger import ledger_of
from lo_viz.experiments.measures import MEASURES
from lo_viz.formats.link import read_link
from lo_viz.presenters.lessons.catalogue import BUILT_IN_FOLDER
from lo_viz.presenters.lessons.experiments import DEFAULT_N, RESEARCH_QUESTIONS, lab_options
from lo_viz.presenters.lessons.questions import lesson_questions
from lo_viz.presenters.live import race
from lo_viz.presenters.live.scenes import scene_moment
from lo_viz.presenters.proofs.outline import PROOFS
from lo_viz.theory.theorems import LASTING_GAIN, NO_GAIN


def source(lesson, kind):
    (path,) = BUILT_IN_FOLDER.glob(f"{lesson}_*.ipynb")
    return "\n\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind)


def test_in_lesson_1_half_of_the_levels_are_free_from_the_start():
    sim = scene_moment("free_riders").replay()
    riders = [step.free_riders for step in iter(partial(sim.run_until, "improvement"), None)]
    assert np.count_nonzero(riders[:8]) == 4
    others = run_many(sim.config, 1_000)
    low, high = (others.free_riders / (others.free_riders + others.essential_levels)).quantile([0.25, 0.75])
    assert low <= sum(riders) / (sum(riders) + len(riders)) <= high


def test_the_run_of_lesson_3_has_the_usual_number_of_wins_and_opens_with_a_plain_one():
    assert 'Panels("plain_win"' in source(3, "code")
    sim = scene_moment("plain_win").replay()
    first, *later = iter(partial(sim.run_until, "extra_free_rider"), None)
    assert sim.account.wins == np.median(run_chunk(Config(seed=2), 0, 1_000)["wins"])
    assert 40 <= sim.account.essential_levels <= 60  # "some 50 takeovers"
    assert (first.best_before - first.worst_before, first.gain) == (1, 1)
    assert any(win.best_before - win.worst_before > 1 for win in later)
    sim.seek(first.t - 1)
    sim.seek(sim.previous("improvement") - 1)
    assert sim.frontier.consolidated


def test_lesson_3s_takeover_seldom_wins_without_a_donor_and_more_often_with_each_donor():
    sim = scene_moment("stopping").replay()
    ends = [
        Simulation(replace(sim.config, seed=seed), sim.population).run_until(["extra_free_rider", "consolidation"])
        for seed in range(600)
    ]
    wins = [step for step in ends if step.extra_free_riders]
    assert len(wins) < 0.06 * len(ends)
    assert {step.best_before == sim.frontier.best for step in wins} == {True, False}
    shares = [takeover_futures(sim).share]
    for row in sorted(set(range(sim.config.mu)) - set(sim.frontier.leaders)):
        sim.flip(row, sim.frontier.best)
        shares.append(takeover_futures(sim).share)
    assert shares == sorted(shares)
    assert shares[-1] < 1


@pytest.mark.parametrize(("lesson", "theorem"), [(4, NO_GAIN), (5, LASTING_GAIN)])
def test_a_lesson_quotes_a_theorem_with_all_that_it_assumes(lesson, theorem):
    assert f"{theorem.statement}\n\nIt assumes {theorem.assumptions}." in source(lesson, "markdown").replace("$", "")


@pytest.mark.parametrize(
    ("term", "lesson"),
    [
        *((term, 1) for term in ("individual", "offspring", "standard bit mutation", "improving mutation")),
        *((term, 1) for term in ("free rider", "runtime", "fitness level", "tail")),
        *((term, 2) for term in ("population", "leader", "takeover")),
        *((term, 2) for term in ("Hamming distance", "diversity", "genetic bottleneck")),
        *((term, 3) for term in ("uniform crossover", "generation", "donor", "win", "extra free rider")),
        *((term, 4) for term in ("equilibrium", "tie", "vanilla GA", "genetic drift", "Lengler recursion")),
        *((term, 4) for term in ("saves", "speed-up")),
        *((term, 5) for term in ("diversity tie-breaking", "time ledger", "speed-up by a constant factor")),
        *((term, 6) for term in ("adaptive crossover", "confidence interval")),
    ],
)
def test_a_term_is_defined_where_it_first_appears(term, lesson):
    prose = [re.sub(r"\]\(\S+\)", "]", source(number, "markdown")) for number in range(1, lesson + 1)]
    pattern = re.compile(rf"(\*\*)?\b{term}s?\b", re.IGNORECASE)
    assert not any(map(pattern.search, prose[:-1]))
    without_headings = re.sub(r"^#.*", "", prose[-1], flags=re.MULTILINE)
    assert pattern.search(without_headings)[1] == "**"


def test_lessons_3_to_5_use_the_terms_of_the_papers_introduction():
    prose = " ".join(source(lesson, "markdown") for lesson in (3, 4, 5)).lower()
    terms = [
        *("(μ+1) ga", "(1+1) ea", "generation", "uniform crossover", "standard bit mutation", "tie-breaking"),
        *("fitness level", "free rider", "extra free rider", "runtime", "speed-up by a constant factor"),
        *("population diversity", "average hamming distance", "genetic bottleneck", "equilibrium"),
    ]
    assert [term for term in terms if term not in prose] == []


@pytest.mark.parametrize("lesson", range(1, 9))
def test_a_lesson_and_its_questions_use_no_second_name_for_a_standard_term(lesson):
    texts = [source(lesson, "markdown")]
    for question in lesson_questions(lesson).values() if lesson != 7 else ():
        texts += [question.prompt, question.why, *question.choices, *question.hints.values()]
    other_names = r"rows|child|children|lucky flips?|(?:tie|vanilla|coin|diversity|greedy) rule|balance|consolidation"
    assert re.findall(rf"\b(?:{other_names})\b", " ".join(texts), re.IGNORECASE) == []


@pytest.mark.parametrize("lesson", range(1, 9))
def test_a_lesson_holds_only_prose_with_valid_links(lesson):
    prose = source(lesson, "markdown")
    assert set(re.findall(r"<(\w+)", prose)) <= {"sub"}
    for target in re.findall(r"\]\((?!https://arxiv.org)(\S+)\)", prose):
        page, _, query = target.partition("?")
        assert page == "dashboard.ipynb"
        assert not read_link(f"?{query}").notices


def test_lesson_8_does_not_name_the_population_size_before_its_prediction_is_checked():
    cells = [cell.source for cell in nbformat.read(BUILT_IN_FOLDER / "8_first_proof.ipynb", 4).cells]
    review = cells.index("prediction.review")
    answer = re.compile(r"√|sqrt|square root|\\mu\^2|μ²|claim=13")
    assert not answer.search(" ".join([*cells[:review], lesson_questions(8)["lesson 8, 0: prediction"].prompt]))
    assert answer.search(cells[review + 1])


def test_lesson_8_has_the_steps_of_the_first_proof():
    headings = re.findall(r"^## Step (\d)\. (.+)", source(8, "markdown"), re.MULTILINE)
    assert headings == [(str(number), step.title.partition(":")[0]) for number, step in enumerate(PROOFS[0].steps, 1)]


def test_the_vanilla_ga_is_slower_than_the_one_plus_one_ea_also_in_lesson_5s_race():
    table = compare([Config(mu=1), Config()], 300, ledger=True)
    assert table.versus_verdict[1] == "slower"
    a = ledger_of(replace(scene_moment("usual_race"), t=10**6).replay())
    assert a["takeover_steps"] > a["skipped_by_crossover"] + a["skipped_by_mutation"]


def test_for_mu_8_most_of_the_adaptive_speed_up_comes_from_crossover_in_takeovers():
    settings = [Config(p_c=p_c, tie_breaker="diversity") for p_c in (0.6, 1, "adaptive")]
    _, always, adaptive = 1 - compare(settings, 1_000, ledger=True).versus_first
    assert 2 / 3 * adaptive < always < adaptive


@pytest.mark.slow
def test_a_crossover_offspring_seldom_wins_a_tie_for_mu_2_and_nearly_as_often_as_a_copy_for_mu_8():
    def acceptance_ratio(mu):
        sim, won = Simulation(Config(mu=mu, tie_breaker="diversity")), {1: [], 2: []}
        while not sim.done:
            step = sim.step()
            if step.rival is not None and step.best_before == step.worst_before:
                won[len(step.parents)].append(step.replaced is not None)
        return np.mean(won[2]) / np.mean(won[1])

    assert acceptance_ratio(2) < 0.45
    assert acceptance_ratio(8) > 0.7


def test_the_exercises_have_the_models_numbers():
    exercises = (BUILT_IN_FOLDER.parent / "docs" / "teaching.md").read_text(encoding="utf-8").split("## Exercises")[1]
    config, beats = Config(), theory.win_probability([1, 1, 1, 1, 1, 0, 1, 0], [1, 1, 0, 1, 0, 1, 1, 0])
    half_way = theory.equilibrium_diversity(config) / 2
    steps = np.abs(theory.expected_diversity(config, 40, 0.0, range(100)) - half_way).argmin()
    for number in [
        f"≈ {theory.level_wait(config, 99):.0f}.",
        f"so {Fraction(beats)}.",
        f"≈ {beats * theory.level_odds(Config(n=8), 5)[1]:.3f}.",
        f"≈ {theory.equilibrium_diversity(config):.3f}.",
        f"about {3 * theory.stay_probability(config, 40):.2g} offspring in 3",
        f"λ ≈ {theory.pull(config):.4f}",
        f"≈ {steps} steps",
        f"deviation of {theory.one_plus_one_spread(config):.0%}",
    ]:
        assert number in exercises


def test_the_menus_race_is_usual_in_its_gap_and_its_wins_and_its_ledgers_add_up():
    sims = [replace(scene_moment("usual_race"), t=10**6).replay(run) for run in (0, 1)]
    others = [run_chunk(replace(sim.config, seed=2), 0, 1_000) for sim in sims]
    assert 0.35 < np.mean(others[0]["evaluations"] - others[1]["evaluations"] < sims[0].t - sims[1].t) < 0.65
    for sim, runs, row in zip(sims, others, race.ledger_rows(sims)[1:], strict=True):
        wins = (sim.events().event == "extra_free_rider").sum()
        assert np.quantile(runs["wins"], 0.2) <= wins <= np.quantile(runs["wins"], 0.8)
        assert f"and {wins} wins." in race.outcome(*sims).text
        *terms, total = (int(cell.replace("−", "-").translate(str.maketrans("", "", " ,="))) for cell in row[1:])
        assert sum(terms) == total == sim.t


def test_lesson_6s_first_experiment_agrees_with_its_figure_that_a_larger_population_helps():
    assert compare(RESEARCH_QUESTIONS["mu"].pair(DEFAULT_N), 100, ledger=True).versus_verdict[1] == "faster"


def test_a_typical_bottleneck_removes_about_two_thirds_of_d():
    sim, remaining = Simulation(replace(scene_moment("bottleneck").runs[0].config, n=200, seed=7)), []
    while sim.run_until("consolidation") and (step := sim.run_until("improvement")) and step.offspring_fitness < 180:
        sim.seek(step.t - 1)
        before = sim.diversity
        sim.run_until("consolidation")
        remaining.append(sim.diversity / before)
        sim.seek(sim.t - 1)
    assert 0.25 < np.median(remaining) < 0.45


def test_most_new_leaders_meet_a_stopping_column_and_a_pair_leaves_d_star_far_behind():
    vanilla, pair = (run_chunk(scene_moment(name).runs[0].config, 0, 100) for name in ("stopping", "pair"))
    assert MEASURES["donor_chance"].of(vanilla).mean < 0.25
    assert MEASURES["leaving_diversity"].of(pair).mean > 5 * theory.equilibrium_diversity(pair.config)


def test_an_experiment_rejects_settings_that_it_could_not_run_or_link_to():
    page = Experiment()
    for field, value, reason in [("n", 5_000, "n on the Live page"), ("mu", 500, "mu on the Live page")]:
        page.guarded(page._change)(field, value)
        assert reason in page.notice
    page.guarded(page._change)("n", 4)
    page._menu.value = "chi"
    assert "at most 10 and n/2" in page.notice
    assert page._menu.value == "mu"
    page.guarded(page._change)("mu", 8)
    page._guesses["alike"].click()
    page.guarded(page._run)()
    assert "A and B are the same" in page.notice
    page.close()


@pytest.mark.parametrize("name", RESEARCH_QUESTIONS)
def test_an_experiment_needs_a_prediction_and_its_link_repeats_its_runs(name, monkeypatch):
    monkeypatch.setattr("lo_viz.ui.experiment.lab_options", lambda *given: replace(lab_options(*given), runs=8))
    page = Experiment()
    page._menu.value = name
    page.guarded(page._run)()
    assert "Predict first" in page.notice
    page._guesses["slower"].click()
    page.guarded(page._run)()
    page._lab.state.job().wait()
    page.refresh()
    link = read_link(page.bridge.frame["shared"])
    assert (link.lab, link.view.tab, link.notices) == (page._lab.options, "lab", ())
    assert [
        field for field, value in vars(link.lab.settings[0]).items() if getattr(link.lab.settings[1], field) != value
    ] == [name]
    assert "The prediction was" in page.answers["lesson 6, experiment"].result
    page._lab.state.more_runs()
    page._lab.state.job().wait()
    page.refresh()
    assert read_link(page.bridge.frame["shared"]).lab == page._lab.options != link.lab
    for cleared in (None, "later"):
        page.bridge._handle_custom_msg({"type": "answers", "stored": {}, "cleared": cleared, "last_handled": 3}, [])
    assert (page.answers, page._guess, page.bridge.frame["answer_requests"]) == ({}, None, [])
    page.close()
