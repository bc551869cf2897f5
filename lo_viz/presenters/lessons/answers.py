"""A student's answers: the records in the browser's storage, and the answer file for the teacher."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

EXPERIMENT_KEY = "lesson 6, experiment"
MAX_TEXT_LENGTH = 2_000
_MAX_RECORDS = 1_000
_MAX_TRIES = 1_000
_SESSION_SECONDS = 20 * 60  # longer than a discussion between lessons, shorter than the gap between classes
_FORMULA_AFTER_SEPARATOR = re.compile(r"""([,;])(?=["']*[=+\-@])""")


@dataclass(frozen=True)
class Answer:
    """A student's stored answer to one question.

    `tries` holds the attempts in order, and `link` is the query string that reproduces an experiment. `time` is the
    time of the last attempt in seconds since 1970, or 0 if the record has none.
    """

    question: str
    tries: list[str] = field(default_factory=list)
    result: str = ""
    link: str = ""
    time: float = 0


def _migrate_version_1_experiment(answer: Answer) -> Answer:
    """Move the link into its own field. Early records appended it to the question."""
    question, _, link = answer.question.partition(" Link: ?")
    return replace(answer, question=question, link=link)


def _read_record(record: Any) -> Answer | None:
    match record:
        case {"question": str(question), "tries": [*tries], "result": str(result)}:
            link, time = record.get("link", ""), record.get("time")
            if all(isinstance(text, str) for text in [*tries, link]):
                question, result, link, *tries = (
                    text[:MAX_TEXT_LENGTH] for text in [question, result, link, *tries[-_MAX_TRIES:]]
                )
                return Answer(question, tries, result, link, time if isinstance(time, int | float) else 0)
    return None


def read_answers(stored: Any) -> dict[str, Answer]:
    """Parse the records that the browser sent, and skip any that are malformed."""
    if not isinstance(stored, dict):
        return {}
    answers = {}
    for key, record in list(stored.items())[:_MAX_RECORDS]:
        answer = _read_record(record)
        if answer is None:
            continue
        if key == EXPERIMENT_KEY and "link" not in record:
            answer = _migrate_version_1_experiment(answer)
        answers[key] = answer
    return answers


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
    return "".join([_format_line("Question", question), *tries, _format_line("Result", answer.result)])


def answer_sheet(answers: dict[str, Answer]) -> str:
    """The text of the answer file.

    The built-in lessons come first, in order. Custom questions follow in the order in which they were first answered.
    """
    built_in = sorted(key for key in answers if key.startswith("lesson "))
    custom = [key for key in answers if key not in built_in]
    blocks = [_format_answer(key, answers[key]) for key in built_in + custom]
    return "\n".join(["Answers to the lessons of lo_viz\n", *blocks])
