"""The base class of the widgets that store a student's answers. Its browser side is shell/js/answers.js."""

from __future__ import annotations

import time
from dataclasses import asdict, replace
from itertools import count
from typing import Any

from ...presenters.lessons.answers import Answer, answer_sheet, are_from_earlier_session, read_answers
from ..parts.build import text
from ..shell.shell import Shell, StaticPage


class AnswerWidget(Shell):
    """A widget whose answers are stored in the browser.

    The browser holds the only complete copy. The widget sends numbered requests to change it, and the browser reports
    what is stored and which request it handled last.
    """

    def __init__(self, classes: str = "") -> None:
        super().__init__(f"lo-quiz {classes}")
        self.page, self._announcement = StaticPage(), ""
        self.found_earlier_answers = False
        self._has_report = False
        self._stored: dict[str, Answer] = {}
        self._cleared_at: str | None = None
        self._requests: list[dict[str, Any]] = []  # repeated in every frame until the browser has handled them
        self._request_numbers = count(1)
        self.on("answers", self._receive_report, keep_notice=True)
        self.on("hand in", self._download)

    @property
    def answers(self) -> dict[str, Answer]:
        """The stored answers by key, including changes that the browser has not confirmed yet."""
        answers = dict(self._stored)
        for request in self._requests:
            if request["action"] == "keep":
                answers[request["key"]] = Answer(**request["answer"])
            elif request["action"] == "clear":
                answers.clear()
        return answers

    def keep(self, key: str, answer: Answer, is_another_try: bool = False) -> None:
        """Store an answer. With `is_another_try`, append to the stored attempts instead of replacing them."""
        answer = replace(answer, time=int(time.time()))
        self._request("keep", key=key, answer=asdict(answer), is_another_try=is_another_try)

    def clear_answers(self) -> None:
        """Remove the answers to all lessons from the browser."""
        self._request("clear")

    def hand_in(self) -> None:
        """Download the answers to all lessons as one text file."""
        self._request("hand in")

    def after_clearing(self) -> None:
        """React to the answers having been cleared, by any widget in any tab."""

    def frame(self) -> dict[str, Any]:
        return {"say": self._announcement, "answer_requests": list(self._requests)}

    def tell(self, place: Any, words: str, right: bool = False) -> None:
        """Show feedback in the label `place`, and announce it to screen readers."""
        classes = "lo-right" if right else ""
        place.value, self._announcement = f'<p class="{classes}">{text(words)}</p>', words

    def _request(self, action: str, **details: Any) -> None:
        self._requests.append({"number": next(self._request_numbers), "action": action, **details})

    def _receive_report(self, stored: Any, cleared: str | None = None, last_handled: int = 0) -> None:
        self._stored = read_answers(stored)
        self._requests = [request for request in self._requests if request["number"] > last_handled]
        if not self._has_report:
            self.found_earlier_answers = are_from_earlier_session(self._stored, time.time())
        elif cleared != self._cleared_at:
            self.found_earlier_answers, self._announcement = False, ""
            self.after_clearing()
        self._has_report, self._cleared_at = True, cleared

    def _download(self, stored: Any) -> None:
        sheet = answer_sheet(read_answers(stored))
        self.bridge.download("lo_viz-answers.txt", sheet.encode("utf-8-sig", errors="replace"))
