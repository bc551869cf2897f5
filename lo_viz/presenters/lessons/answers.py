"""A student's answers as the browser keeps them, and as a file for the teacher."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

EXPERIMENT = "lesson 6, experiment"
_LONGEST, _MOST = 2_000, 1_000


@dataclass(frozen=True)
class Answer:
    """`tries` holds what was answered, in order. `link` is the query that repeats an experiment."""

    question: str
    tries: list[str] = field(default_factory=list)
    result: str = ""
    link: str = ""


def _migrate_version_1_experiment(answer: Answer) -> Answer:
    """Version 1 had no field for the link, and put it at the end of the question."""
    question, _, link = answer.question.partition(" Link: ?")
    return replace(answer, question=question, link=link)


def _read_record(record: Any) -> Answer | None:
    match record:
        case {"question": str(question), "tries": [*tries], "result": str(result)}:
            link = record.get("link", "")
            if all(isinstance(words, str) for words in [*tries, link]):
                tries = [tried[:_LONGEST] for tried in tries[-_MOST:]]
                return Answer(question[:_LONGEST], tries, result[:_LONGEST], link[:_LONGEST])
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


def _line(name: str, text: str) -> str:
    """One line that begins with our own word, and has no tab: no spreadsheet takes it for a formula."""
    return f"{name}: {' '.join(text.split())}\n" if text.strip() else ""


def _block(key: str, answer: Answer) -> str:
    question = f"({key}) {answer.question}"
    if answer.link:
        question += f" Link: ?{answer.link}"
    tries = [_line("Then" if index else "Answer", tried) for index, tried in enumerate(answer.tries)]
    return "".join([_line("Question", question), *tries, _line("Result", answer.result)])


def answer_sheet(answers: dict[str, Answer]) -> str:
    blocks = [_block(key, answers[key]) for key in sorted(answers)]
    return "\n".join(["Answers to the lessons of lo_viz\n", *blocks])
