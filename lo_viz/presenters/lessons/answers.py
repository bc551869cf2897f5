"""A student's answers as the browser keeps them, and as a file for the teacher."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

_LONGEST, _MOST = 2_000, 200


@dataclass
class Answer:
    """`tries` holds what was answered, in order."""

    question: str
    tries: list[str] = field(default_factory=list)
    result: str = ""


def read_answers(stored: Any) -> dict[str, Answer]:
    """What the browser has sent, less anything that is not an answer."""
    answers = {}
    for key, record in list(stored.items())[:_MOST] if isinstance(stored, dict) else ():
        match record:
            case {"question": str(question), "tries": [*tries], "result": str(result)} if all(
                isinstance(t, str) for t in tries
            ):
                answers[key] = Answer(question[:_LONGEST], [t[:_LONGEST] for t in tries[:_MOST]], result[:_LONGEST])
    return answers


def _line(name: str, text: str) -> str:
    """One line that begins with our own word, and has no tab: no spreadsheet takes it for a formula."""
    return f"{name}: {' '.join(text.split())}\n" if text.strip() else ""


def answer_sheet(answers: dict[str, Answer]) -> str:
    blocks = [
        _line("Question", f"({key}) {answer.question}")
        + "".join(_line("Then" if i else "Answer", tried) for i, tried in enumerate(answer.tries))
        + _line("Result", answer.result)
        for key, answer in sorted(answers.items())
    ]
    return "\n".join(["Answers to the lessons of lo_viz\n", *blocks])
