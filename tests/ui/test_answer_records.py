"""Experiments, late predictions and clearing, from the widgets to the answer file."""

import json
import random
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from widget_tree import named, visible_widgets

from lo_viz import Config, Experiment, Prediction, Quiz, Simulation
from lo_viz.presenters.lessons.answers import answer_sheet, experiments_in, read_answers
from lo_viz.presenters.lessons.experiments import GUESSES, lab_options, linked_options
from lo_viz.presenters.live.narration import step_sentence
from lo_viz.presenters.live.scenes import scene_moment

DATA = Path(__file__).parents[1] / "data"
KEY = "lesson 6, experiment"


def report(widget, stored, **state):
    widget.bridge._handle_custom_msg({"type": "answers", "stored": stored, **state}, [])
    return widget


def press(widget, *names):
    for name in names:
        named(widget, name).click()


def shown_text(widget):
    return " ".join(part.value for part in visible_widgets(widget) if isinstance(getattr(part, "value", None), str))


def finish(page):
    page._lab.state.job().wait()
    page.refresh()


@pytest.fixture
def page(monkeypatch):
    """An Experiment with few and short runs, and with repeatable seeds."""
    seeds = random.Random(1)
    monkeypatch.setattr("secrets.randbelow", seeds.randrange)
    monkeypatch.setattr("lo_viz.ui.experiment.lab_options", lambda *given: replace(lab_options(*given), runs=8))
    page = Experiment()
    page.guarded(page._change)("n", 20)
    yield page
    page.close()


def test_running_again_or_afresh_adds_an_experiment_and_more_runs_refine_it(page):
    press(page, "B is slower", "Run")
    finish(page)
    (first,) = experiments_in(page.answers)
    press(page, "B is faster", "Run")
    finish(page)
    press(page, "Run afresh")
    finish(page)
    page.guarded(page._lab.state.more_runs)()
    finish(page)
    assert list(page.answers) == [KEY, f"{KEY} 2", f"{KEY} 3"]
    assert page.answers[KEY] == first
    links = [linked_options(experiment.link) for experiment in page.answers.values()]
    assert [(options.guess, options.runs) for options in links] == [("slower", 8), ("faster", 8), ("faster", 32)]
    assert len({options.settings[0].seed for options in links}) == 3


def test_an_experiment_that_a_reload_interrupted_is_handed_in_and_can_be_finished(page):
    press(page, "B is slower", "Run")
    request = page.bridge.frame["answer_requests"][0]
    finish(page)
    reloaded = report(Experiment(), {request["key"]: request["answer"]})
    assert answer_sheet(reloaded.answers).endswith("Answer: B is slower\nResult: The runs have not finished.\n")
    press(reloaded, "Finish the runs")
    finish(reloaded)
    assert replace(reloaded.answers[KEY], time=0) == replace(page.answers[KEY], time=0)
    reloaded.close()


@pytest.mark.parametrize("seed", range(4))
def test_after_any_actions_each_experiment_agrees_with_its_link_and_none_is_lost(page, seed):
    rng, known = random.Random(seed), []
    for _ in range(40):
        buttons = [part for part in visible_widgets(page) if hasattr(part, "click") and part.description != "More runs"]
        actions = [button.click for button in buttons]
        actions += [partial(setattr, page._menu, "value", rng.choice(["mu", "chi", "p_c"]))]
        actions += [partial(press, page, rng.choice(list(GUESSES.values())), "Run")] * 3
        if page._shown_lab:
            actions += [partial(finish, page)] * 3
        rng.choice(actions)()
        assert "error" not in page.notice
        experiments = experiments_in(page.answers)
        now = [(experiment.question, experiment.tries, experiment.link) for experiment in experiments]
        assert now[: len(known)] == known
        known = now
        for experiment in experiments:
            assert experiment.tries == [GUESSES[linked_options(experiment.link).guess]]
        if selected := page._selected:
            assert page.bridge.frame["shared"] == selected.link
            assert f'data-key="{selected.storage_key}"' in page._report.widget.value
            assert f"<b>Experiment {experiments.index(selected) + 1}.</b>" in shown_text(page)
        if lab := page._shown_lab:
            assert lab.options == linked_options(selected.link)
            assert not lab.finished or selected.result == lab.report.sentence
    assert len(known) > 1


def test_a_result_that_arrives_after_clearing_does_not_reach_the_next_student(page):
    press(page, "B is slower", "Run")
    page.clear_answers()
    page.update(page._selected_key, result="B is slower")
    finish(page)
    assert page.answers == {}


def test_a_damaged_link_is_reported_and_its_record_is_kept():
    page = report(Experiment(), {KEY: {"question": "Why?", "tries": ["B is slower"], "result": "", "link": "lab_n=x"}})
    press(page, "Finish the runs")
    assert "damaged" in page.notice
    assert page.answers[KEY].link == "lab_n=x"
    page.close()


def test_all_experiments_of_an_earlier_release_come_first_and_its_report_is_whole():
    stored = json.loads((DATA / "answers_v1.json").read_text(encoding="utf-8"))
    words = stored[f"{KEY} in own words"]["tries"][0] = "long " * 1_000 + "end"
    stored[f"{KEY} 00000000"] = {"question": "New", "tries": ["B is faster"], "result": "", "link": "c=3"}
    for number in (1, 2):
        stored[f"{KEY}, earlier {number}"] = {"question": f"Old Link: ?a={number}", "tries": ["x"], "result": "y"}
    answers = read_answers(stored)
    experiments = experiments_in(answers)
    assert [experiment.link[:5] for experiment in experiments] == ["a=1", "a=2", "n=100", "c=3"]
    assert [experiment.report for experiment in experiments] == ["", "", words, ""]
    assert f"({KEY} 3 in own words) What did you find, and what does it not show?\nAnswer: {words}\n" in answer_sheet(
        answers
    )
    stored[KEY]["report"] = ""  # the student has deleted it
    assert "own words" not in answer_sheet(read_answers(stored))


def test_reports_follow_their_experiments_in_order_and_stay_text():
    hostile = "</textarea><b>\n\n=1+1\r\nQuestion: (x) y,@z \ud83d"
    stored = {
        f"{KEY} {99 - index}": {"question": "Q", "tries": ["a"], "result": "r", "report": f"{index} {hostile}"}
        for index in range(11)
    }
    page = report(Experiment(), stored)
    assert page._report.widget.value.count("</textarea>") == 1
    blocks = [block.splitlines() for block in answer_sheet(page.answers).split("\n\n")[1:]]
    assert [block[1] for block in blocks[1::2]] == [f"Answer: {index} </textarea><b>" for index in range(11)]
    assert blocks[-2][0] == f"Question: ({KEY} 11) Q"
    assert blocks[-1][2:] == ["More: =1+1", "More: Question: (x) y, @z ?"]
    page.close()


@pytest.mark.parametrize(
    ("before", "guess", "lines"),
    [([], None, "Later: 1/4"), (["1/4", "1/2"], ("1/2", False), "Answer: 1/4\nThen: 1/2\nLater: 1/4")],
)
def test_a_choice_after_the_reveal_is_no_prediction(before, guess, lines):
    prediction = Prediction(3)
    press(prediction, *before)
    press(prediction.review, "Check my prediction")
    press(prediction, "1/4")
    assert "You have already seen the answer" in shown_text(prediction)
    press(prediction.review, "Check my prediction")
    assert prediction.guess == guess
    assert "Right" not in shown_text(prediction.review)
    assert "lo-right" not in shown_text(prediction.review)
    assert answer_sheet(prediction.answers).endswith(f"leading ones?\n{lines}\n")


def test_clearing_waits_for_a_confirmation_that_counts_the_experiments():
    quiz = report(Quiz(6), json.loads((DATA / "answers_v1.json").read_text(encoding="utf-8")))
    press(quiz, "Clear my answers", "Clear my answers")
    assert "They include 1 experiment." in shown_text(quiz)
    press(quiz, "Keep them")
    assert quiz.bridge.frame["answer_requests"] == []
    assert "cannot be undone" not in shown_text(quiz)
    press(quiz, "Clear my answers", "Yes, clear them")
    assert quiz.answers == {}


@pytest.mark.parametrize("opening", ["Skip", "1/2"])
def test_clearing_locks_the_lesson_again(opening):
    prediction = report(Prediction(3), {})
    press(prediction, opening)
    press(prediction.review, "Check my prediction")
    report(prediction, {}, cleared="1", last_handled=2)
    assert ["lo-unanswered" in widget._dom_classes for widget in (prediction, prediction.review)] == [True, True]
    assert "The answer is" not in shown_text(prediction.review)
    press(prediction, "1/4")
    assert prediction.guess == ("1/4", True)


def test_a_download_waits_for_the_browser_and_happens_once():
    quiz, files = Quiz(1), []
    quiz.bridge.download = lambda _, content: files.append(content.decode("utf-8-sig"))
    press(quiz, "Download my answers", "Download my answers")
    stored = {"lesson 2, 1": {"question": "Q", "tries": ["a"], "result": ""}}
    assert (report(quiz, stored).is_handing_in, files) == (True, [])
    for _ in range(2):
        report(quiz, stored, last_handled=1)
    assert files == [answer_sheet(read_answers(stored))]


def test_the_third_improvement_of_lesson_1_does_not_call_its_flipped_bit_a_free_rider():
    sim = scene_moment("free_riders").replay()
    third = [sim.run_until("improvement") for _ in range(3)][-1]
    assert step_sentence(third).text.endswith(
        "flipped bits 4, 8 and 12: the best fitness rose to 8, with bits 5–7 as free riders."
    )


def test_two_adjacent_flips_bring_no_free_rider():
    steps = (
        step
        for seed in range(20)
        for step in iter(partial(Simulation(Config(n=12, mu=1, chi=3, seed=seed)).run_until, "improvement"), None)
    )
    step = next(step for step in steps if step.gain == 2 and step.best_before + 1 in step.flips)
    assert "with no free rider" in step_sentence(step).text
