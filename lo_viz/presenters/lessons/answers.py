"""A student's answers as the browser keeps them, and as a file for the teacher."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

EXPERIMENT = "lesson 6, experiment"
LONGEST_TEXT = 2_000
_MOST = 1_000
_SITTING_SECONDS = 20 * 60  # longer than a talk between two lessons, and shorter than a change of classes
_FORMULA_AFTER_SEPARATOR = re.compile(r"""([,;])(?=["']*[=+\-@])""")


@dataclass(frozen=True)
class Answer:
    """`tries` holds what was answered, in order. `link` is the query that repeats an experiment.

    `time` is that of the last try, in seconds since 1970; 0 in records that do not have it.
    """

    question: str
    tries: list[str] = field(default_factory=list)
    result: str = ""
    link: str = ""
    time: float = 0


def _migrate_version_1_experiment(answer: Answer) -> Answer:
    """Version 1 had no field for the link, and put it at the end of the question."""
    question, _, link = answer.question.partition(" Link: ?")
    return replace(answer, question=question, link=link)


def _read_record(record: Any) -> Answer | None:
    match record:
        case {"question": str(question), "tries": [*tries], "result": str(result)}:
            link, time = record.get("link", ""), record.get("time")
            if all(isinstance(words, str) for words in [*tries, link]):
                question, result, link, *tries = (
                    words[:LONGEST_TEXT] for words in [question, result, link, *tries[-_MOST:]]
                )
                return Answer(question, tries, result, link, time if isinstance(time, int | float) else 0)
    return None


def read_answers(stored: Any) -> dict[str, Answer]:
    """What the browser has sent, less anything that is not an answer."""
    if not isinstance(stored, dict):
        return {}
    answers = {}
    for key, record in list(stored.items())[:_MOST]:
        answer = _read_record(record)
        if answer is None:
            continue
        if key == EXPERIMENT and "link" not in record:
            answer = _migrate_version_1_experiment(answer)
        answers[key] = answer
    return answers


def are_from_another_sitting(answers: dict[str, Answer], now: float) -> bool:
    """Whether there are answers and none is recent, so that they may be another student's."""
    return bool(answers) and all(now - answer.time > _SITTING_SECONDS for answer in answers.values())


def _line(name: str, text: str) -> str:
    """No spreadsheet finds a formula in it: it begins with our own word, and no separator leads into one."""
    words = _FORMULA_AFTER_SEPARATOR.sub(r"\1 ", " ".join(text.split()))
    return f"{name}: {words}\n" if words else ""


def _block(key: str, answer: Answer) -> str:
    question = f"({key}) {answer.question}"
    if answer.link:
        question += f" Link: ?{answer.link}"
    tries = [_line("Then" if index else "Answer", tried) for index, tried in enumerate(answer.tries)]
    return "".join([_line("Question", question), *tries, _line("Result", answer.result)])


def answer_sheet(answers: dict[str, Answer]) -> str:
    """Our lessons in their order, and then a teacher's questions in the order in which they were first answered."""
    ours = sorted(key for key in answers if key.startswith("lesson "))
    theirs = [key for key in answers if key not in ours]
    blocks = [_block(key, answers[key]) for key in ours + theirs]
    return "\n".join(["Answers to the lessons of lo_viz\n", *blocks])
