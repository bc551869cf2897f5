"""The Share drawer, which creates links."""

from __future__ import annotations

import html
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ...formats.link import MAX_QUERY_LENGTH, Link, with_question
from ...formats.options import TOUR, View
from ..shell.shell import Shell
from .build import box, label, make, set_class
from .fields import menu

_HIDING = {
    (): "everything",
    ("settings", "what_if"): "no settings",
    ("controls", "header"): "no controls",
}


def _is_on_a_run(view: View) -> bool:
    return view.tab == "live" and view.scene != TOUR


class _QuestionFields:
    """The fields for a teacher's question and answer.

    They are filled only once per question, so typed text is kept even if it is rejected.
    """

    def __init__(self, shell: Shell) -> None:
        self._ask, self._answer = _text_area(shell, "Question"), _text_area(shell, "Answer")
        self._filled_with = ("", "")
        about = "The marks then stay hidden until the reader presses Show the answer."
        heading = label("", "<h3>Add your own question</h3>")
        self.widget = box("lo-group", heading, self._ask, self._answer, label("lo-meaning", about))

    def _texts(self) -> tuple[str, str]:
        return self._ask.value, self._answer.value

    def added_to(self, link: Link) -> Link:
        """The link with the typed question. An existing question can be edited once its answer is shown."""
        view = link.view
        set_class(self.widget, "lo-gone", not _is_on_a_run(view))
        if not _is_on_a_run(view):
            return link
        if self._texts() == self._filled_with:
            self._filled_with = ("", "") if view.asking else (view.ask, view.answer)
            self._ask.value, self._answer.value = self._filled_with
            return link
        return with_question(link, *self._texts())


def _text_area(shell: Shell, name: str) -> Any:
    area = make(widgets.Textarea, "lo-field lo-stacked", description=name, rows=3)
    return shell.watch(area, lambda _: None)


class ShareDrawer:
    """The drawer for copying a link to the current moment."""

    def __init__(self, shell: Shell, save_run: Callable[[], None]) -> None:
        self._shell = shell
        self._hiding = menu(shell, "Shows", "The parts of the page that the link shows.", _HIDING, lambda _: None)
        self._question = _QuestionFields(shell)
        self._copy = shell.button("Copy link", None, "Copy a link to this moment", "lo-copy-link lo-primary")
        self._result = label("lo-copied")
        reason = f"A link to this moment would exceed the safe limit of {MAX_QUERY_LENGTH:,} characters."
        self._too_big = box(
            "lo-group",
            label("lo-warning", f"{reason} Share it as a file instead."),
            shell.button("Save as a file", save_run),
        )
        about = label(
            "", "<h2>Share this moment</h2>The link contains the settings, the seed, the step and your changes."
        )
        parts = about, self._hiding, self._question.widget, self._copy, self._too_big, self._result
        self.widget = box("lo-group lo-share", *parts)
        self._copied_query: str | None = None
        shell.on("copied", self._copied)

    def for_readers(self, link: Link) -> Link:
        """The link with the options and question from this drawer. Raises InputError if the text is too long."""
        hide = tuple(dict.fromkeys((*link.view.hide, *self._hiding.value)))
        view = replace(link.view, hide=hide)
        if view.scene != TOUR:  # the readers start the tour at its beginning
            view = replace(view, stop=1, stage=1)
        return self._question.added_to(replace(link, view=view))

    def _copied(self, text: str, copied: bool) -> None:
        self._copied_query = self._shell.bridge.frame["shared"]
        self._result.value = link_markup(text, copied)

    def draw(self, query: str, whole: bool, error: str) -> None:
        set_class(self._too_big, "lo-gone", whole or bool(error))
        self._copy.disabled = not whole
        if error:
            self._result.value = (
                f'<p class="lo-warning" role="alert">The link cannot be created: {html.escape(error)}.</p>'
            )
            self._copied_query = None
        elif query != self._copied_query:
            self._result.value = ""


def link_markup(link: str, copied: bool) -> str:
    return f'<p role="status">{"Copied:" if copied else "Copy it from here:"}</p><code>{html.escape(link)}</code>'
