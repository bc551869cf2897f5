"""A teacher's questions, our own, and the answers to both."""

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

from lo_viz import Config, Prediction, Question, Quiz, compare, crossover_gain, run_many, theory
from lo_viz.experiments.chunk import run_chunk
from lo_viz.experiments.measures import MEASURES
from lo_viz.presenters.lessons.answers import answer_sheet, read_answers
from lo_viz.presenters.lessons.questions import lesson_questions

DATA = Path(__file__).parents[1] / "data"
DONOR = Question("Which row is a donor?", ["row 2", "row 3"], right="row 2", why="It has a 1 at k+2.")


def opened(widget, stored):
    """The widget, once the browser has told it what is stored."""
    widget.bridge._handle_custom_msg({"type": "answers", "stored": stored}, [])
    return widget


def click(widget, name, place=0):
    """Returns what the browser is asked to store."""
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
        ({"right": ["a", "b"]}, "one text or one number"),
        ({"right": None}, "one text or one number"),
        ({"prompt": " "}, "prompt is empty"),
        ({"prompt": 3}, "prompt must be a text"),
        ({"prompt": "x" * 2_001}, "2,001 characters"),
        ({"why": None}, "why must be a text"),
        ({"choices": "ab"}, "choices must be a list"),
        ({"choices": {"a", "b"}}, "no order"),
        ({"choices": {"a": "", "b": "No."}}, "as hints"),
        ({"choices": np.eye(2)}, "not a table"),
        ({"choices": [["a"], ["b"]]}, "one text or one number"),
        ({"choices": ["a"]}, "at least two"),
        ({"choices": range(10**12)}, "at most 200"),
        ({"choices": ["a", "a "]}, "'a' is there 2 times"),
        ({"choices": ["a", 1, 1.0]}, "'1' is there 2 times"),
        ({"choices": ["a", ""]}, "a choice is empty"),
        ({"choices": pd.Series([1, None])}, "missing value"),
        ({"hints": {"c": "No."}}, "key 'c' is not among the choices"),
        ({"hints": {"a": "No."}}, "needs no hint"),
        ({"hints": ["No."]}, "hints must be a dict"),
    ],
)
def test_a_senseless_question_is_refused_with_the_reason(changes, reason):
    with pytest.raises(ValueError, match=reason):
        Question(**{"prompt": "Which?", "choices": ["a", "b"], "right": "a"} | changes)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (Quiz, "at least one"),
        (lambda: Quiz([]), "at least one"),
        (lambda: Quiz(DONOR, DONOR), "twice"),
        (lambda: Quiz("Which?"), "expected a Question"),
        (lambda: Quiz(7), "from 1 to 6"),
        (Prediction, "expected a Question"),
        (lambda: Prediction([DONOR]), "expected a Question"),
        (lambda: Prediction(DONOR, lesson=1), "one question"),
    ],
)
def test_a_senseless_quiz_is_refused_with_the_reason(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()


def test_a_quiz_takes_our_lessons_and_own_questions_alone_or_in_lists():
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
    words = '=a,=b;+c\t@d\r\n-e,"=f"'
    stored = click(Quiz(Question(words, [words, "other"], right="other")), " ".join(words.split()))
    stored["=key"] = {"question": "\n=b", "tries": [words], "result": words}
    sheet = answer_sheet(read_answers(stored))
    cells = [cell for row in csv.reader(sheet.splitlines(), delimiter=separator) for cell in row]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert sheet.count('=a, =b; +c @d -e, "=f"') == 4


def test_a_prediction_hides_the_rest_and_tells_nothing_until_it_is_checked():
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
    assert ("lo-gone" not in opened(Prediction(2), stored)._earlier._dom_classes) == warned


def test_ones_own_answers_of_a_moment_ago_are_not_announced():
    assert not opened(Prediction(2), click(Quiz(1), "3")).found_earlier_answers


@pytest.mark.parametrize("lesson", range(1, 7))
def test_a_released_answer_to_each_of_our_questions_opens_and_is_handed_in(lesson):
    stored = json.loads((DATA / "answers_v1_all_lessons.json").read_text(encoding="utf-8"))
    records = [record for key, record in stored.items() if key.startswith(f"lesson {lesson},")]
    shown = pressed(opened(Prediction(lesson), stored)) + pressed(opened(Quiz(lesson), stored))
    assert shown == [record["tries"][-1] for record in records]
    sheet = answer_sheet(read_answers(stored))
    assert all(f"{record['question']}\nAnswer: {record['tries'][-1]}\n" in sheet for record in records)
    for record, question in zip(records[1:], list(lesson_questions(lesson).values())[1:], strict=True):
        assert (record["result"] == "right") == (record["tries"][-1] == question.right)


def test_released_answers_to_reworded_questions_press_nothing_and_are_handed_in():
    stored = json.loads((DATA / "answers_v1.json").read_text(encoding="utf-8"))
    assert pressed(opened(Quiz(6), stored)) == ["2", None]
    assert answer_sheet(read_answers(stored)) == (DATA / "answers_v1.txt").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("lesson", range(1, 7))
def test_each_of_our_questions_has_its_reason_and_a_hint_for_each_wrong_choice(lesson):
    for question in lesson_questions(lesson).values():
        assert question.why
        assert {*question.hints, question.right} == set(question.choices)


def adaptive(n, mu):
    return Config(n, mu, p_c="adaptive", tie_breaker="diversity")


def eight_rows_over_one():
    return run_many(Config(p_c=0), 300).evaluations.mean() / theory.one_plus_one_runtime(Config())


def growth_of_a_takeover():
    few, many = (MEASURES["consolidation_time"].of(run_chunk(Config(2_000, mu, p_c=0), 0, 2)) for mu in (8, 64))
    return many.mean / few.mean


def shrinking_of_the_gain():
    """Over a tenfold growth of shorter rows than the question's, whose runs would take a minute."""
    long, longer = (run_many(Config(n), runs) for n, runs in ((250, 100), (2_500, 8)))
    shares = [runs.skipped_by_crossover.sum() / runs.alone.sum() for runs in (long, longer)]
    return shares[1] / shares[0]


def saved_by_the_diversity_rule():
    return 1 - crossover_gain(sizes=[800], tie_breakers="diversity", runs=8, ledger=True).ratio[0]


def races_won():
    slow, fast = (run_many(Config(tie_breaker=rule), 600).evaluations for rule in ("offspring", "diversity"))
    return (fast < slow).mean()


def fastest_population():
    return compare([adaptive(200, mu) for mu in (2, 16, 128)], 12, ledger=True).set_index("mu").ledger.idxmin()


def more_rows_over_fewer():
    return compare([adaptive(100, mu) for mu in (8, 24)], 200, ledger=True).versus_first[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lesson", "place", "measure", "values_of_the_choices"),
    [
        (1, 0, lambda: theory.one_plus_one_runtime(Config()), [100, 500, 10_000, 1e6]),
        (2, 0, eight_rows_over_one, [1 / 8, 1, 8]),
        (2, 2, growth_of_a_takeover, [1, 16, 64]),
        (4, 2, shrinking_of_the_gain, [10, 1, 0.1]),
        (5, 0, saved_by_the_diversity_rule, [0.01, 0.1, 0.5, 0.95]),
        (5, 2, races_won, [0.5, 0.7, 0.97]),
        (6, 0, fastest_population, [2, 16, 128]),
        (6, 2, more_rows_over_fewer, [0.85, 0.93, 1.1]),
    ],
)
def test_our_right_answer_is_the_choice_nearest_to_the_measurement(lesson, place, measure, values_of_the_choices):
    question, found = list(lesson_questions(lesson).values())[place], measure()
    values = dict(zip(question.choices, values_of_the_choices, strict=True))
    assert min(values, key=lambda choice: abs(math.log(values[choice] / found))) == question.right
