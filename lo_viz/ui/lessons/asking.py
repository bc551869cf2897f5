"""What all widgets that ask a student share: their answers live in the browser."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from ...presenters.lessons.answers import Answer, answer_sheet, read_answers
from ..parts.build import text
from ..shell.shell import Shell, StillPage


class Asking(Shell):
    def __init__(self, classes: str = "") -> None:
        super().__init__(f"lo-quiz {classes}")
        self.page, self._said = StillPage(), ""
        self.answers: dict[str, Answer] = {}
        self.on("answers", lambda stored: self.restore(read_answers(stored) | self.answers), keep_notice=True)
        self.on("hand in", self._hand_in)

    def restore(self, stored: dict[str, Answer]) -> None:
        """Take up what was answered before a reload."""

    def frame(self) -> dict[str, Any]:
        return {"say": self._said, "answers": {key: asdict(answer) for key, answer in self.answers.items()}}

    def tell(self, place: Any, words: str, right: bool = False) -> None:
        classes = "lo-right" if right else ""
        place.value, self._said = f'<p class="{classes}">{text(words)}</p>', words

    def _hand_in(self, stored: Any) -> None:
        sheet = answer_sheet(read_answers(stored) | self.answers)
        self.bridge.download("lo_viz-answers.txt", sheet.encode("utf-8-sig"))
