"""A student's answers: the records in the browser's storage, and the answer file for the teacher."""

from __future__ import annotations

import re
from dataclasses import asdict, dataclass, field, replace
from typing import Any

EXPERIMENT_KEY = "lesson 6, experiment"
REPORT_PROMPT = "What did you find, and what does it not show?"
UNFINISHED = "The runs have not finished."
MAX_TEXT_LENGTH = 2_000  # of every text but a report
_REPORT_SUFFIX = " in own words"
_SEPARATE_REPORT_KEY = EXPERIMENT_KEY + _REPORT_SUFFIX  # where earlier releases stored their one report
_MAX_RECORDS = 1_000
_MAX_TRIES = 1_000
_SESSION_SECONDS = 20 * 60  # longer than a discussion between lessons, shorter than the gap between classes
_FORMULA_AFTER_SEPARATOR = re.compile(r"""([,;])(?=["']*[=+\-@])""")

Record = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    """A student's stored answer to one question, or one of their experiments.

    `tries` holds the attempts in order. `time` is the time of the last change in seconds since 1970, or 0 if the record
    has none.

    A prediction is `revealed` once the student has seen its right answer. Choices made after that go into `later`.

    An experiment has its prediction in `tries`, the query string that reproduces it in `link`, and the student's own
    words in `report`. It is stored under `storage_key`, which is unique, so that two tabs cannot choose the same key.
    """

    question: str
    tries: list[str] = field(default_factory=list)
    result: str = ""
    link: str = ""
    time: float = 0
    revealed: bool = False
    later: list[str] = field(default_factory=list)
    report: str = ""
    storage_key: str = ""


def write_record(answer: Answer) -> Record:
    """The record to store for an answer, without the optional fields that are empty."""
    required = ("question", "tries", "result")
    return {name: value for name, value in asdict(answer).items() if value or name in required}


def _read_text(text: str) -> str:
    """Replace any half of a surrogate pair, which JavaScript allows in a string but UTF-8 cannot encode."""
    return text.encode(errors="replace").decode()


def _read_choices(choices: Any) -> list[str] | None:
    if not isinstance(choices, list) or not all(isinstance(choice, str) for choice in choices):
        return None
    return [_read_text(choice[:MAX_TEXT_LENGTH]) for choice in choices[-_MAX_TRIES:]]


def _read_record(record: Any) -> Answer | None:
    if not isinstance(record, dict):
        return None
    texts: list[Any] = [record.get("question"), record.get("result"), record.get("link", "")]
    tries, time, report = _read_choices(record.get("tries")), record.get("time"), record.get("report")
    if tries is None or not all(isinstance(text, str) for text in texts):
        return None
    question, result, link = (_read_text(text[:MAX_TEXT_LENGTH]) for text in texts)
    return Answer(
        question,
        tries,
        result,
        link,
        time if isinstance(time, int | float) else 0,
        revealed=record.get("revealed") is True,
        later=_read_choices(record.get("later")) or [],
        report=_read_text(report) if isinstance(report, str) else "",
    )


def _is_experiment(key: str) -> bool:
    return key.startswith(EXPERIMENT_KEY) and not key.startswith(_SEPARATE_REPORT_KEY)


def _read_experiment(key: str, answer: Answer) -> Answer:
    question, _, early_link = answer.question.partition(" Link: ?")  # the first release appended it to the question
    return replace(answer, question=question, link=answer.link or early_link, storage_key=key)


def _with_separate_report_moved(stored: dict[str, Any]) -> dict[str, Any]:
    """Move an earlier release's report into the experiment beside which it was shown, unless it has been rewritten."""
    experiment, separate = stored.get(EXPERIMENT_KEY), stored.get(_SEPARATE_REPORT_KEY)
    if _read_record(experiment) is None or _read_record(separate) is None:
        return stored
    moved = {key: record for key, record in stored.items() if key != _SEPARATE_REPORT_KEY}
    moved[EXPERIMENT_KEY] = {"report": "\n".join(stored[_SEPARATE_REPORT_KEY]["tries"])} | stored[EXPERIMENT_KEY]
    return moved


def read_answers(stored: Any) -> dict[str, Answer]:
    """Parse the records that the browser sent, and skip any that are malformed.

    The experiments are numbered in the order in which they were run: "lesson 6, experiment", "lesson 6, experiment 2"
    and so on. Every other answer keeps the key under which it is stored.
    """
    if not isinstance(stored, dict):
        return {}
    answers, experiments = {}, []
    for key, record in list(_with_separate_report_moved(stored).items())[:_MAX_RECORDS]:
        answer = _read_record(record)
        if answer is None:
            continue
        if _is_experiment(key):
            experiments.append(_read_experiment(key, answer))
        else:
            answers[key] = answer
    # Earlier releases moved an old experiment to the end, under a key such as "lesson 6, experiment, earlier 1".
    experiments.sort(key=lambda experiment: ", earlier " not in experiment.storage_key)
    for number, experiment in enumerate(experiments, 1):
        answers[EXPERIMENT_KEY if number == 1 else f"{EXPERIMENT_KEY} {number}"] = experiment
    return answers


def experiments_in(answers: dict[str, Answer]) -> list[Answer]:
    """The experiments among these answers, oldest first."""
    return [answer for answer in answers.values() if answer.storage_key]


def with_another_try(before: Any, record: Record) -> Record:
    """The stored record `before` with the choice in `record` added. shell/js/answer_store.js does the same."""
    earlier = _read_record(before)
    if earlier is None or earlier.question != record["question"]:
        return record
    place = "later" if earlier.revealed else "tries"
    choices = getattr(earlier, place)
    if choices[-1:] != record["tries"]:
        choices = choices + record["tries"]
    return {**before, **record, "tries": earlier.tries, place: choices}


def are_from_earlier_session(answers: dict[str, Answer], now: float) -> bool:
    """Whether answers exist but none is recent, in which case they may belong to another student."""
    return bool(answers) and all(now - answer.time > _SESSION_SECONDS for answer in answers.values())


def _format_line(name: str, text: str) -> str:
    """Format one line of the answer file, or nothing if the text is empty.

    A spreadsheet cannot read any part of it as a formula: the line starts with a fixed name, and a space is inserted
    between a separator and a character that would start one.
    """
    text = _FORMULA_AFTER_SEPARATOR.sub(r"\1 ", " ".join(text.split()))
    return f"{name}: {text}\n" if text else ""


def _format_answer(key: str, answer: Answer) -> str:
    question = f"({key}) {answer.question}"
    if answer.link:
        question += f" Link: ?{answer.link}"
    tries = [_format_line("Then" if index else "Answer", tried) for index, tried in enumerate(answer.tries)]
    later = [_format_line("Later", choice) for choice in answer.later]
    result = UNFINISHED if answer.storage_key and not answer.result else answer.result
    return "".join([_format_line("Question", question), *tries, *later, _format_line("Result", result)])


def _format_report(key: str, report: str) -> str:
    paragraphs = [line for line in report.splitlines() if line.strip()]
    lines = [_format_line("More" if index else "Answer", paragraph) for index, paragraph in enumerate(paragraphs)]
    return "".join([_format_line("Question", f"({key}{_REPORT_SUFFIX}) {REPORT_PROMPT}"), *lines])


def _numeric_order(key: str) -> str:
    """A sort key that puts 2 before 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(6), key)


def answer_sheet(answers: dict[str, Answer]) -> str:
    """The text of the answer file.

    The built-in lessons come first, in order. Custom questions follow in the order in which they were first answered.
    """
    built_in = sorted((key for key in answers if key.startswith("lesson ")), key=_numeric_order)
    custom = [key for key in answers if key not in built_in]
    blocks = ["Answers to the lessons of lo_viz\n"]
    for key in built_in + custom:
        answer = answers[key]
        if answer.tries or answer.later:  # a prediction can be revealed without any guess
            blocks.append(_format_answer(key, answer))
        if answer.report.strip():
            blocks.append(_format_report(key, answer.report))
    return "\n".join(blocks)
