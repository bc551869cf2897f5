"""Custom and built-in questions, and the stored answers to both.

The files data/answers_v1*.json hold records in the wording of earlier releases. In answers_v1_every_choice.json,
every choice of every question was tried, and the right one last.
"""

import csv
import hashlib
import json
import math
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lo_viz import Config, Experiment, Prediction, Question, Quiz, compare, crossover_gain, run_many, theory
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.measures import MEASURES
from lo_viz.formats.link import read_link
from lo_viz.presenters.lessons.answers import answer_sheet, read_answers
from lo_viz.presenters.lessons.questions import lesson_questions

DATA = Path(__file__).parents[1] / "data"
DONOR = Question("Which row is a donor?", ["row 2", "row 3"], right="row 2", why="It has a 1 at k+2.")
# The built-in questions and choices whose wording differs from that of the stored records.
REWORDED = {
    *(f"lesson {lesson}, 0: prediction" for lesson in (1, 2, 4, 5, 6)),
    *(f"lesson {lesson}, 2" for lesson in (2, 4, 5, 6)),
}
WITHDRAWN, ADDED = {"lesson 5, 1"}, {"lesson 5, 3"}
REWORDED_CHOICES = {"50%, like random rows": "50%, like random strings", "slower than 8 rows": "slower than μ = 8"}


def released(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def opened(widget, stored):
    """Send the widget the browser's report of the stored answers, and return it."""
    widget.bridge._handle_custom_msg({"type": "answers", "stored": stored}, [])
    return widget


def click(widget, name, place=0):
    """Press a choice, and return the records that the browser is asked to store."""
    block = list(widget._blocks.values())[place]
    next(button for button in block.buttons if button.description == name).click()
    return {request["key"]: request["answer"] for request in widget.bridge.frame["answer_requests"]}


def pressed(widget):
    return [block.pressed for block in widget._blocks.values()]


@pytest.mark.parametrize(
    ("choices", "right", "shown"),
    [
        ((1, 2), 2.0, ("1", "2")),
        (range(1, 3), "2", ("1", "2")),
        (np.array([1, 2]), np.int8(2), ("1", "2")),
        (np.array(["a", "b"]), "b", ("a", "b")),
        (np.arange(1, 4) * 0.1, 0.3, ("0.1", "0.2", "0.3")),
        (np.array([0.1, 0.7], np.float32), 0.7, ("0.1", "0.7")),
        (pd.Series([10**9, 0], index=[5, 7]), 0, ("1000000000", "0")),
        (pd.Series(["a", "b"], dtype="category"), "b", ("a", "b")),
        ([True, False], np.False_, ("True", "False")),
        ([Fraction(1, 2), " one\n quarter"], "one quarter", ("1/2", "one quarter")),
    ],
)
def test_choices_are_any_list_of_texts_or_numbers(choices, right, shown):
    question = Question("Which?", choices, right=right)
    assert (question.choices, question.right) == (shown, shown[-1])
    assert (question.feedback(shown[0]), question.feedback(right)) == ("Not quite.", "Right.")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"right": "c"}, "the right answer 'c' is not among the choices of 'Which\\?': 'a', 'b'"),
        ({"right": 0}, "'0' is not among the choices"),
        ({"right": ["a", "b"]}, "one string or one number"),
        ({"right": None}, "one string or one number"),
        ({"prompt": " "}, "prompt is empty"),
        ({"prompt": 3}, "prompt must be a string"),
        ({"prompt": "x" * 2_001}, "2,001 characters"),
        ({"why": None}, "why must be a string"),
        ({"choices": "ab"}, "choices must be a list"),
        ({"choices": {"a", "b"}}, "no order"),
        ({"choices": {"a": "", "b": "No."}}, "as hints"),
        ({"choices": np.eye(2)}, "not a table"),
        ({"choices": [["a"], ["b"]]}, "one string or one number"),
        ({"choices": ["a"]}, "at least two"),
        ({"choices": range(10**12)}, "at most 200"),
        ({"choices": ["a", "a "]}, "'a' appears 2 times"),
        ({"choices": ["a", 1, 1.0]}, "'1' appears 2 times"),
        ({"choices": ["a", ""]}, "a choice is empty"),
        ({"choices": pd.Series([1, None])}, "missing value"),
        ({"hints": {"c": "No."}}, "key 'c' is not among the choices"),
        ({"hints": {"a": "No."}}, "needs no hint"),
        ({"hints": ["No."]}, "hints must be a dict"),
    ],
)
def test_an_invalid_question_is_rejected_with_the_reason(changes, reason):
    with pytest.raises(ValueError, match=reason):
        Question(**{"prompt": "Which?", "choices": ["a", "b"], "right": "a"} | changes)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (Quiz, "at least one"),
        (lambda: Quiz([]), "at least one"),
        (lambda: Quiz(DONOR, DONOR), "twice"),
        (lambda: Quiz("Which?"), "expected a Question"),
        (lambda: Quiz(7), "lesson 7 has no questions; choose one of 1, 2, 3, 4, 5, 6, 8"),
        (lambda: Quiz(9), "from 1 to 8"),
        (Prediction, "expected a Question"),
        (lambda: Prediction([DONOR]), "expected a Question"),
        (lambda: Prediction(DONOR, lesson=1), "one question"),
    ],
)
def test_an_invalid_quiz_is_rejected_with_the_reason(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()


def test_a_quiz_takes_built_in_lessons_and_custom_questions_alone_or_in_lists():
    ours = ["lesson 3, 1", "lesson 3, 2"]
    assert list(Quiz(3)._blocks) == list(Quiz(lesson=3)._blocks) == list(Quiz(np.int64(3))._blocks) == ours
    for quiz in (Quiz(3, DONOR), Quiz([3, DONOR]), Quiz(pd.Series([3, DONOR]))):
        assert list(quiz._blocks) == [*ours, f"question {DONOR.code}"]
    assert list(Prediction(lesson=3)._blocks) == list(Prediction(3)._blocks) == ["lesson 3, 0: prediction"]


def test_a_questions_code_is_that_of_the_stored_format():
    identity = b'["Which row is a donor?", ["row 2", "row 3"], "row 2"]'
    assert DONOR.code == hashlib.sha256(identity).hexdigest()[:8]


def test_an_answer_stays_with_its_question_wherever_that_moves():
    stored = click(Quiz(DONOR), "row 3")
    other = Question(DONOR.prompt, DONOR.choices, right="row 3")
    reordered = Question(DONOR.prompt, DONOR.choices[::-1], right="row 2", hints={"row 3": "Look again."})
    assert pressed(opened(Quiz(other, reordered), stored)) == [None, "row 3"]
    assert opened(Prediction(DONOR), stored).guess is None


def test_the_sheet_has_our_lessons_first_and_then_the_others_as_they_were_answered():
    quiz = Quiz(*(Question(prompt, [1, 2], right=1) for prompt in "zab"), 1)
    for place in range(3):
        click(quiz, "2", place)
    lines = answer_sheet(read_answers(click(quiz, "3", 3))).splitlines()
    assert [line.split(") ")[1][:8] for line in lines if line.startswith("Question")] == ["Mutation", "z", "a", "b"]
    assert [line for line in lines if line.startswith("Result")] == ["Result: right", *["Result: not right"] * 3]


@pytest.mark.parametrize("separator", ",;\t")
def test_no_cell_of_the_sheet_is_a_formula(separator):
    text = '=a,=b;+c\t@d\r\n-e,"=f"'
    stored = click(Quiz(Question(text, [text, "other"], right="other")), " ".join(text.split()))
    stored["=key"] = {"question": "\n=b", "tries": [text], "result": text}
    sheet = answer_sheet(read_answers(stored))
    cells = [cell for row in csv.reader(sheet.splitlines(), delimiter=separator) for cell in row]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert sheet.count('=a, =b; +c @d -e, "=f"') == 4


def test_a_prediction_hides_the_rest_and_reveals_nothing_until_it_is_checked():
    prediction = Prediction(DONOR)
    assert ["lo-unanswered" in widget._dom_classes for widget in (prediction, prediction.review)] == [True, True]
    stored = click(prediction, "row 3")
    assert ["lo-unanswered" in widget._dom_classes for widget in (prediction, prediction.review)] == [False, True]
    assert (prediction.guess.text, prediction.guess.is_right, prediction._solution.value) == ("row 3", False, "")
    assert [answer["result"] for answer in stored.values()] == [""]
    prediction._reveal()
    assert "lo-unanswered" not in prediction.review._dom_classes
    assert "You said “row 3”. Not quite. The answer is “row 2”. It has a 1 at k+2." in prediction._solution.value
    click(prediction, "row 2")
    assert prediction._solution.value == ""


def test_answers_come_back_and_anything_else_in_the_browsers_store_is_ignored():
    first = Prediction(3)
    stored = click(first, "impossible") | {"junk": 3, "more": {"question": "", "tries": [1], "result": ""}}
    second = opened(Prediction(3), stored)
    assert (second.guess.text, second.answers) == ("impossible", first.answers)
    assert second.bridge.frame["answer_requests"] == []  # what was read is never written back
    quiz = opened(Quiz(3), ["not", "a", "record"])
    assert (quiz.answers, quiz.notice) == ({}, "")


@pytest.mark.parametrize(
    ("minutes_ago", "warned"), [([], False), ([1], False), ([600, 15], False), ([600, 25], True), ([None], True)]
)
def test_earlier_answers_are_announced_only_if_none_is_recent(minutes_ago, warned):
    stored = {}
    for minutes in minutes_ago:
        stamp = {} if minutes is None else {"time": time.time() - 60 * minutes}
        stored[f"question {minutes}"] = {"question": "Which?", "tries": ["a"], "result": "", **stamp}
    assert ("lo-gone" not in opened(Prediction(2), stored)._earlier_warning._dom_classes) == warned


def test_answers_given_a_moment_ago_are_not_announced():
    assert not opened(Prediction(2), click(Quiz(1), "3")).found_earlier_answers


@pytest.mark.parametrize("name", ["answers_v1_all_lessons.json", "answers_v1_every_choice.json"])
@pytest.mark.parametrize("lesson", range(1, 7))
def test_a_released_answer_is_handed_in_and_is_selected_unless_its_question_was_reworded(lesson, name):
    stored, questions = released(name), lesson_questions(lesson)
    keys = [key for key in stored if key.startswith(f"lesson {lesson},") and "experiment" not in key]
    assert [key for key in questions if key not in ADDED] == [key for key in keys if key not in WITHDRAWN]
    prediction, quiz = opened(Prediction(lesson), stored), opened(Quiz(lesson), stored)
    sheet = answer_sheet(read_answers(stored))
    for key in keys:
        assert f"({key}) {stored[key]['question']}\nAnswer: " + "\nThen: ".join(stored[key]["tries"]) + "\n" in sheet
    for key, block in (prediction._blocks | quiz._blocks).items():
        if key in ADDED:
            assert (key in stored, block.pressed) == (False, None)
            continue
        record = stored[key]
        if key in REWORDED:
            assert (block.pressed, block.feedback.value) == (None, "")
        else:
            assert block.pressed == record["tries"][-1]
        if record["result"]:
            last_try = REWORDED_CHOICES.get(record["tries"][-1], record["tries"][-1])
            assert (record["result"] == "right") == (last_try == block.question.right)
    assert ("lo-unanswered" in prediction._dom_classes) == (f"lesson {lesson}, 0: prediction" in REWORDED)
    assert (prediction.notice, quiz.notice) == ("", "")


@pytest.mark.parametrize("lesson", range(1, 7))
def test_a_question_keeps_its_released_choices_and_right_answer(lesson):
    stored = released("answers_v1_every_choice.json")
    for key, question in lesson_questions(lesson).items():
        if key in ADDED:
            continue
        tries = stored[key]["tries"]
        assert (stored[key]["question"] != question.prompt) == (key in REWORDED)
        if key in REWORDED:  # under an unchanged prompt, old and new choices would mix in one record
            tries = [REWORDED_CHOICES.get(choice, choice) for choice in tries]
        assert (set(tries), tries[-1]) == (set(question.choices), question.right)


def test_a_reworded_prediction_can_be_made_again_and_its_review_uses_only_the_new_guess():
    prediction = opened(Prediction(4), released("answers_v1_all_lessons.json"))
    prediction._reveal()
    assert "You said" not in prediction._solution.value
    click(prediction, "none")
    prediction._reveal()
    assert "You said “none”" in prediction._solution.value


def test_released_answers_to_a_teachers_question_are_still_selected():
    stored = released("answers_v1_every_choice.json")
    question = Question("Which row can help the leader?", ["11100110", "11101100"], right="11101100")
    assert opened(Prediction(question), stored).guess == ("11101100", True)
    assert pressed(opened(Quiz(3, question), stored)) == ["1/8", "0", "11101100"]


def test_the_first_releases_answers_give_the_same_answer_file():
    stored = released("answers_v1.json")
    assert pressed(opened(Quiz(6), stored)) == ["2", None]
    assert answer_sheet(read_answers(stored)) == (DATA / "answers_v1.txt").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [("answers_v1.json", "crossover", "one_point"), ("answers_v1_every_choice.json", "tie_breaker", "greedy")],
)
def test_a_released_experiment_shows_its_result_and_its_link_opens(name, field, value):
    stored = released(name)
    experiment = opened(Experiment(), stored)
    assert stored["lesson 6, experiment"]["result"][:30] in experiment._last_result.value
    (report,) = stored["lesson 6, experiment in own words"]["tries"]
    assert f">\n{report}</textarea>" in experiment._report.widget.value
    link = read_link(experiment.bridge.frame["shared"])
    assert (link.notices, link.lab.settings[1].n, getattr(link.lab.settings[1], field)) == ((), 30, value)
    assert f" Link: ?{experiment.bridge.frame['shared']}\n" in answer_sheet(experiment.answers)
    experiment.close()


@pytest.mark.parametrize("lesson", [1, 2, 3, 4, 5, 6, 8])
def test_each_of_our_questions_has_its_reason_and_a_hint_for_each_wrong_choice(lesson):
    for question in lesson_questions(lesson).values():
        assert question.why
        assert {*question.hints, question.right} == set(question.choices)
        assert "ledger" not in " ".join([question.prompt, question.why, *question.hints.values()])


def adaptive(n, mu):
    return Config(n, mu, p_c="adaptive", tie_breaker="diversity")


def runtime_ratio_of_eight_to_one():
    return run_many(Config(p_c=0), 300).evaluations.mean() / theory.one_plus_one_runtime(Config())


def growth_of_a_takeover():
    few, many = (MEASURES["consolidation_time"].of(run_chunk(Config(2_000, mu, p_c=0), 0, 2)) for mu in (8, 64))
    return many.mean / few.mean


def decline_of_the_speed_up():
    """Measured over a tenfold increase of n, at smaller sizes than the question's, which would take a minute."""
    large, larger = (run_many(Config(n), runs) for n, runs in ((250, 100), (2_500, 8)))
    shares = [runs.skipped_by_crossover.sum() / runs.alone.sum() for runs in (large, larger)]
    return shares[1] / shares[0]


def saved_with_diversity_tie_breaking():
    return 1 - crossover_gain(sizes=[800], tie_breakers="diversity", runs=8, ledger=True).ratio[0]


def races_won():
    slow, fast = (run_many(Config(tie_breaker=rule), 600).evaluations for rule in ("offspring", "diversity"))
    return (fast < slow).mean()


def fastest_population():
    return compare([adaptive(200, mu) for mu in (2, 16, 128)], 12, ledger=True).set_index("mu").ledger.idxmin()


def runtime_ratio_of_24_to_8():
    return compare([adaptive(100, mu) for mu in (8, 24)], 200, ledger=True).versus_first[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lesson", "place", "measure", "values_of_the_choices"),
    [
        (1, 0, lambda: theory.one_plus_one_runtime(Config()), [100, 500, 10_000, 1e6]),
        (2, 0, runtime_ratio_of_eight_to_one, [1 / 8, 1, 8]),
        (2, 2, growth_of_a_takeover, [1, 16, 64]),
        (4, 2, decline_of_the_speed_up, [10, 1, 0.1]),
        (5, 0, saved_with_diversity_tie_breaking, [0.01, 0.1, 0.5, 0.95]),
        (5, 1, races_won, [0.5, 0.7, 0.97]),
        (6, 0, fastest_population, [2, 16, 128]),
        (6, 2, runtime_ratio_of_24_to_8, [0.85, 0.93, 1.1]),
    ],
)
def test_our_right_answer_is_the_choice_nearest_to_the_measurement(lesson, place, measure, values_of_the_choices):
    question, found = list(lesson_questions(lesson).values())[place], measure()
    values = dict(zip(question.choices, values_of_the_choices, strict=True))
    assert min(values, key=lambda choice: abs(math.log(values[choice] / found))) == question.right
