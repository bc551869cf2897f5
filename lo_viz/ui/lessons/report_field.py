"""The field in which a student reports on an experiment. Its browser side is shell/js/reports.js."""

from __future__ import annotations

from html import escape

from ...presenters.lessons.answers import REPORT_PROMPT, Answer
from ..parts.build import label

_TITLE = "4. In your own words"
_MAX_LENGTH = 50_000  # characters; all answers together must fit into the browser's storage, and into one message


class ReportField:
    """A text area that the browser saves by itself, so that typing does not depend on the connection to the kernel."""

    def __init__(self) -> None:
        self.widget = label("lo-report")
        self._key: str | None = None

    def show(self, experiment: Answer | None) -> None:
        """Show this experiment's report. The field is replaced only for another experiment, never during typing."""
        key = experiment.storage_key if experiment else None
        if key != self._key:
            self._key, self.widget.value = key, _markup(experiment) if experiment else ""


def _markup(experiment: Answer) -> str:
    attributes = (
        f'rows="6" maxlength="{_MAX_LENGTH}" aria-label="{_TITLE}" aria-description="{REPORT_PROMPT}" '
        f'data-key="{escape(experiment.storage_key)}"'
    )
    # HTML drops the first line break in a text area, so one is added to protect the report's own.
    field = f"<textarea {attributes}>\n{escape(experiment.report)}</textarea>"
    return f'<p><b>{_TITLE}.</b> {REPORT_PROMPT}</p>{field}<p class="lo-aside" role="status"></p>'
