"""A run that is chosen to teach is typical in what its text says. And a student's answers."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from lo_viz import Config, Dashboard, Experiment, Prediction, Quiz, Simulation, compare, run_many, theory
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.measures import MEASURES
from lo_viz.formats.link import read_link
from lo_viz.presenters.lessons.answers import answer_sheet, read_answers
from lo_viz.presenters.lessons.experiments import BITS, INQUIRIES, lab_options
from lo_viz.presenters.live import race
from lo_viz.presenters.live.scenes import scene_moment


def test_in_lesson_1_half_of_the_levels_are_free_from_the_start():
    sim = scene_moment("free_riders").replay()
    riders = [step.free_riders for step in iter(partial(sim.run_until, "improvement"), None)]
    assert np.count_nonzero(riders[:8]) == 4
    others = run_many(sim.config, 1_000)
    low, high = (others.free_riders / (others.free_riders + others.essential_levels)).quantile([0.25, 0.75])
    assert low <= sum(riders) / (sum(riders) + len(riders)) <= high


def test_the_run_of_lesson_3_has_a_usual_number_of_extra_free_riders():
    sim = replace(scene_moment("usual"), t=10**6).replay()
    low, high = run_many(Config(seed=2), 1_000).extra_free_riders.quantile([0.35, 0.65])
    assert low <= sim.account.extra_free_riders <= high


def test_the_menus_race_is_usual_in_its_gap_and_its_wins_and_its_ledgers_add_up():
    sims = [replace(scene_moment("usual_race"), t=10**6).replay(run) for run in (0, 1)]
    others = [run_chunk(replace(sim.config, seed=2), 0, 1_000) for sim in sims]
    assert 0.35 < np.mean(others[0]["evaluations"] - others[1]["evaluations"] < sims[0].t - sims[1].t) < 0.65
    for sim, runs, row in zip(sims, others, race.ledger_rows(sims)[1:], strict=True):
        wins = (sim.events().event == "extra_free_rider").sum()
        assert np.quantile(runs["wins"], 0.2) <= wins <= np.quantile(runs["wins"], 0.8)
        assert f"{wins} wins, which brought {sim.account.extra_free_riders} extra" in race.outcome(*sims).text
        *terms, total = (int(cell.replace("−", "-").translate(str.maketrans("", "", " ,="))) for cell in row[1:])
        assert sum(terms) == total == sim.t


def test_lesson_6s_first_experiment_agrees_with_its_figure_that_more_rows_help():
    assert compare(INQUIRIES["mu"].pair(BITS), 100, ledger=True).versus_verdict[1] == "faster"


def test_a_usual_bottleneck_takes_away_about_two_thirds_of_d():
    sim, kept = Simulation(replace(scene_moment("bottleneck").runs[0].config, n=200, seed=7)), []
    while sim.run_until("consolidation") and (step := sim.run_until("improvement")) and step.offspring_fitness < 180:
        sim.seek(step.t - 1)
        before = sim.diversity
        sim.run_until("consolidation")
        kept.append(sim.diversity / before)
        sim.seek(sim.t - 1)
    assert 0.25 < np.median(kept) < 0.45


def test_most_new_leaders_meet_a_stopping_column_and_a_pair_leaves_d_star_far_behind():
    vanilla, pair = (run_chunk(scene_moment(name).runs[0].config, 0, 100) for name in ("stopping", "pair"))
    assert MEASURES["donor_chance"].of(vanilla).mean < 0.25
    assert MEASURES["leaving_diversity"].of(pair).mean > 5 * theory.equilibrium_diversity(pair.config)


@pytest.mark.parametrize(
    ("scene", "answers"), [("quarter", ["1/4", "One in four"]), ("stopping", ["cannot help", "stopping column"])]
)
def test_a_scene_tells_nothing_before_the_click(scene, answers):
    page = Dashboard(scene)

    def on_show():
        return " ".join(
            [
                *(getattr(page.bridge, slot) for slot in page.bridge.slots),
                *page.bridge.figures.values(),
                page._note._text.value,
            ]
        )

    assert not any(answer in on_show() for answer in answers)
    page._note._tell.click()
    assert all(answer in on_show() for answer in answers)
    page.close()


def test_answers_come_back_and_anything_else_in_the_browsers_store_is_ignored():
    first, second = Prediction(3), Prediction(3)
    next(iter(first._blocks.values())).buttons[0].click()
    (request,) = first.bridge.frame["answer_requests"]
    stored = {request["key"]: request["answer"], "junk": 3, "more": {"question": "", "tries": [1], "result": ""}}
    second.bridge._handle_custom_msg({"type": "answers", "stored": stored}, [])
    assert (second.guess.text, second.answers) == ("impossible", first.answers)
    assert second.bridge.frame["answer_requests"] == []  # what was read is never written back
    quiz = Quiz(3)
    quiz.bridge._handle_custom_msg({"type": "answers", "stored": ["not", "a", "record"]}, [])
    assert (quiz.answers, quiz.notice) == ({}, "")


def test_no_line_or_cell_of_the_answer_sheet_begins_with_the_students_text():
    sheet = answer_sheet(read_answers({"=a": {"question": "\n=b", "tries": ["=1+1\t@x\r\n-2"], "result": "<b>"}}))
    assert "Answer: =1+1 @x -2" in sheet
    assert all(line[:1].isalpha() and "\t" not in line for line in sheet.splitlines() if line)


@pytest.mark.parametrize("name", INQUIRIES)
def test_an_experiment_needs_a_prediction_and_its_link_repeats_its_runs(name, monkeypatch):
    monkeypatch.setattr("lo_viz.ui.experiment.lab_options", lambda *given: replace(lab_options(*given), runs=8))
    page = Experiment()
    page._question.value = name
    page.guarded(page._run)()
    assert "Predict first" in page.notice
    page._guesses["slower"].click()
    page.guarded(page._run)()
    page._lab.bench.job().wait()
    page.refresh()
    link = read_link(page.bridge.frame["shared"])
    assert (link.lab, link.view.tab, link.notices) == (page._lab.options, "lab", ())
    assert [
        field for field, value in vars(link.lab.settings[0]).items() if getattr(link.lab.settings[1], field) != value
    ] == [name]
    assert "The prediction was" in page.answers["lesson 6, experiment"].result
    for cleared in (None, "later"):
        page.bridge._handle_custom_msg({"type": "answers", "stored": {}, "cleared": cleared, "met": 1}, [])
    assert (page.answers, page._guess, page.bridge.frame["answer_requests"]) == ({}, None, [])
    page.close()
