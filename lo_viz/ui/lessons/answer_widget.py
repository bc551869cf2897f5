"""The base class of the widgets that store a student's answers. Its browser side is shell/js/answers.js."""

from __future__ import annotations

import time
from dataclasses import replace
from itertools import count
from typing import Any

from ...presenters.lessons.answers import (
    Answer,
    answer_sheet,
    are_from_earlier_session,
    read_answers,
    with_another_try,
    write_record,
)
from ..parts.build import label, set_class, text
from ..shell.shell import Shell, StaticPage

_NOT_SAVED = (
    "This browser cannot save your answers, because its storage is blocked or full. "
    "Press “Download my answers” before you leave or reload this page."
)


class AnswerWidget(Shell):
    """A widget whose answers are stored in the browser.

    The browser holds the only complete copy. The widget sends numbered requests to change it, and the browser reports
    what is stored and which request it handled last. Each side repeats its message until the other has confirmed it,
    so it does not matter how late the browser's script starts.
    """

    def __init__(self, classes: str = "") -> None:
        super().__init__(f"lo-quiz {classes}")
        self.page, self._announcement = StaticPage(), ""
        self.found_earlier_answers = False
        self.storage_warning = label("lo-warning lo-hand-in lo-gone", _NOT_SAVED)  # each subclass places it
        self.owned_widgets.append(self.storage_warning)
        self._has_report = False
        self._last_report: str | None = None
        self._records: dict[str, Any] = {}
        self._cleared_at: str | None = None
        self._requests: list[dict[str, Any]] = []
        self._request_numbers = count(1)
        self.on("answers", self._receive_report, keep_notice=True)

    @property
    def answers(self) -> dict[str, Answer]:
        """The stored answers by key, including changes that the browser has not confirmed yet."""
        records = dict(self._records)
        for request in self._requests:
            match request:
                case {"action": "keep", "key": key, "answer": record, "is_another_try": is_another_try}:
                    records[key] = with_another_try(records.get(key), record) if is_another_try else record
                case {"action": "update", "key": key, "changes": changes} if isinstance(records.get(key), dict):
                    records[key] = records[key] | changes
                case {"action": "clear"}:
                    records.clear()
        return read_answers(records)

    @property
    def is_handing_in(self) -> bool:
        """Whether a download is waiting for the browser."""
        return any(request["action"] == "hand in" for request in self._requests)

    def keep(self, key: str, answer: Answer, is_another_try: bool = False) -> None:
        """Store an answer. With `is_another_try`, append to the stored attempts instead of replacing them."""
        record = write_record(replace(answer, time=int(time.time())))
        self._request("keep", key=key, answer=record, is_another_try=is_another_try)

    def update(self, key: str, **changes: Any) -> None:
        """Change some fields of a stored record. A record that has been cleared in the meantime does not return."""
        self._request("update", key=key, changes=changes | {"time": int(time.time())})

    def clear_answers(self) -> None:
        """Remove the answers to all lessons from the browser."""
        self._request("clear")

    def hand_in(self) -> None:
        """Download the answers to all lessons as one text file."""
        if not self.is_handing_in:
            self._request("hand in")

    def after_clearing(self) -> None:
        """React to the answers having been cleared, by any widget in any tab."""

    def frame(self) -> dict[str, Any]:
        return {"say": self._announcement, "answer_requests": list(self._requests), "last_report": self._last_report}

    def tell(self, place: Any, words: str, right: bool = False) -> None:
        """Show feedback in the label `place`, and announce it to screen readers if it is new."""
        classes = "lo-right" if right else ""
        markup = f'<p class="{classes}">{text(words)}</p>'
        if place.value != markup:
            place.value, self._announcement = markup, words

    def _request(self, action: str, **details: Any) -> None:
        self._requests.append({"number": next(self._request_numbers), "action": action, **details})

    def _receive_report(
        self,
        stored: Any,
        cleared: str | None = None,
        last_handled: int = 0,
        is_saved: bool = True,
        report_id: str | None = None,
    ) -> None:
        was_handing_in = self.is_handing_in
        self._records = stored if isinstance(stored, dict) else {}
        self._requests = [request for request in self._requests if request["number"] > last_handled]
        if not self._has_report:
            self.found_earlier_answers = are_from_earlier_session(read_answers(stored), time.time())
        elif cleared != self._cleared_at:
            self.found_earlier_answers, self._announcement = False, ""
            self.after_clearing()
        self._has_report, self._last_report, self._cleared_at = True, report_id, cleared
        set_class(self.storage_warning, "lo-gone", is_saved)
        if was_handing_in and not self.is_handing_in:  # this report is newer than the click, so it lacks nothing
            self.bridge.download("lo_viz-answers.txt", answer_sheet(self.answers).encode("utf-8-sig", errors="replace"))
