"""What all widgets that ask a student share: their answers live in the browser. js/answers.js is its end."""

from __future__ import annotations

import time
from dataclasses import asdict, replace
from itertools import count
from typing import Any

from ...presenters.lessons.answers import Answer, answer_sheet, are_from_another_sitting, read_answers
from ..parts.build import text
from ..shell.shell import Shell, StillPage


class Asking(Shell):
    def __init__(self, classes: str = "") -> None:
        super().__init__(f"lo-quiz {classes}")
        self.page, self._said = StillPage(), ""
        self.found_earlier_answers = False
        self._browser_has_told = False
        self._stored: dict[str, Answer] = {}
        self._cleared_at: str | None = None
        self._requests: list[dict[str, Any]] = []  # every frame repeats them, until the browser has met them
        self._numbers = count(1)
        self.on("answers", self._take_report, keep_notice=True)
        self.on("hand in", self._download)

    @property
    def answers(self) -> dict[str, Answer]:
        """What the browser has, and what is on its way there."""
        answers = dict(self._stored)
        for request in self._requests:
            if request["action"] == "keep":
                answers[request["key"]] = Answer(**request["answer"])
            elif request["action"] == "clear":
                answers.clear()
        return answers

    def keep(self, key: str, answer: Answer, is_another_try: bool = False) -> None:
        """Another try is added to the stored ones. Otherwise it replaces them."""
        answer = replace(answer, time=int(time.time()))
        self._request("keep", key=key, answer=asdict(answer), is_another_try=is_another_try)

    def clear_answers(self) -> None:
        self._request("clear")

    def hand_in(self) -> None:
        self._request("hand in")

    def after_clearing(self) -> None:
        """Called when the answers were cleared, by any widget in any tab."""

    def frame(self) -> dict[str, Any]:
        return {"say": self._said, "answer_requests": list(self._requests)}

    def tell(self, place: Any, words: str, right: bool = False) -> None:
        classes = "lo-right" if right else ""
        place.value, self._said = f'<p class="{classes}">{text(words)}</p>', words

    def _request(self, action: str, **details: Any) -> None:
        self._requests.append({"number": next(self._numbers), "action": action, **details})

    def _take_report(self, stored: Any, cleared: str | None = None, met: int = 0) -> None:
        self._stored = read_answers(stored)
        self._requests = [request for request in self._requests if request["number"] > met]
        if not self._browser_has_told:
            self.found_earlier_answers = are_from_another_sitting(self._stored, time.time())
        elif cleared != self._cleared_at:
            self.found_earlier_answers, self._said = False, ""
            self.after_clearing()
        self._browser_has_told, self._cleared_at = True, cleared

    def _download(self, stored: Any) -> None:
        sheet = answer_sheet(read_answers(stored))
        self.bridge.download("lo_viz-answers.txt", sheet.encode("utf-8-sig", errors="replace"))
