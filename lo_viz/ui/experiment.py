"""The `Experiment` widget, in which a student chooses a question, predicts, runs it and hands in a link."""

from __future__ import annotations

import os
import secrets
from dataclasses import replace
from functools import partial
from typing import Any

from ..experiments.verdicts import ALIKE
from ..formats import binder
from ..formats.link import Link, write_query
from ..formats.options import LabOptions, View
from ..model.errors import InputError
from ..presenters.lessons.answers import EXPERIMENT_KEY, Answer
from ..presenters.lessons.experiments import DEFAULT_N, RESEARCH_QUESTIONS, ResearchQuestion, lab_options
from ..presenters.naming import describe
from .lab.page import LabPage
from .lessons.answer_widget import AnswerWidget
from .parts.build import box, label, set_class, text
from .parts.fields import SettingFields, menu, text_field
from .parts.share import link_markup
from .shell.shell import StaticPage

_GUESSES = {"faster": "B is faster", "alike": f"within {ALIKE:.0%} of A", "slower": "B is slower"}
_FINDINGS_KEY = "lesson 6, experiment in own words"
_FINDINGS_PROMPT = "What did you find, and what does it not show?"


def _share_fields(query: str) -> dict[str, Any]:
    """The fields of a frame that the Copy link button needs."""
    frame = {"shared": query, "whole": True, "beside_dashboard": True}
    if address := binder.current_launch_address(os.environ):
        frame["shared_link"] = binder.binder_link(address, query)
    return frame


class Experiment(AnswerWidget):
    """A widget for a student's experiment, which compares two algorithms that differ in one setting.

    The student predicts the outcome before the runs start. The result is stored and downloaded with the other answers,
    together with a link that reproduces the runs.

    Examples
    --------
    >>> from lo_viz import Experiment
    >>> experiment = Experiment()
    >>> experiment.answers
    {}
    >>> experiment.close()
    """

    def __init__(self) -> None:
        super().__init__("lo-embedded lo-experiment")
        self._question, self._n = RESEARCH_QUESTIONS["mu"], DEFAULT_N
        self._guess: str | None = None
        self._lab: LabPage | None = None
        self._stored_options: LabOptions | None = None  # adding or repeating runs changes the options
        titles = {name: question.title for name, question in RESEARCH_QUESTIONS.items()}
        self._menu = menu(self, "1. Question", "The setting in which B differs from A.", titles, self._choose)
        self._fields = SettingFields(self, {"n", *RESEARCH_QUESTIONS}, self._change)
        self._pair, self._result, self._copied = label(""), box("lo-group"), label("lo-copied")
        self._last_result = label("")
        self._guesses = {
            name: self.button(title, partial(self._predict, name), classes="lo-switch")
            for name, title in _GUESSES.items()
        }
        self._findings = text_field(self, "4. In your own words", _FINDINGS_PROMPT, self._store_findings)
        self._closing = box(
            "lo-group",
            self._last_result,
            self._findings,
            box("lo-choices", self.button("Copy link", None, "The link reproduces exactly these runs", "lo-copy-link")),
            self._copied,
        )
        self.on("copied", lambda text, copied: setattr(self._copied, "value", link_markup(text, copied)))
        self.mount(
            self._menu,
            box("lo-choices", *self._fields.widgets),
            self._pair,
            box("lo-choices", label("", "2. Predict"), *self._guesses.values()),
            box("lo-choices", label("", "3."), self.button("Run", self._run, classes="lo-primary")),
            self._result,
            self._closing,
        )

    def _choose(self, name: str) -> None:
        self._set_up(RESEARCH_QUESTIONS[name], self._n)

    def _change(self, field: str, value: Any) -> None:
        if field == "n":
            self._set_up(self._question, value)
        else:
            self._set_up(replace(self._question, value=value), self._n)

    def _set_up(self, question: ResearchQuestion, n: int) -> None:
        question.pair(n)  # reject a bad value before changing any state
        self._question, self._n = question, n
        self._predict(None)

    def _predict(self, guess: str | None) -> None:
        """Set the prediction, and hide any result, since that belongs to the previous one."""
        self.page.pause()
        self._guess, self.page, self._copied.value = guess, StaticPage(), ""

    def _run(self) -> None:
        a, b = self._question.pair(self._n)
        if a == b:
            raise InputError("A and B are the same. Give B a different value first")
        if self._guess is None:
            raise InputError("Predict first, so that the runs can surprise you")
        options = lab_options((a, b), self._guess, secrets.randbelow(1_000_000))
        if self._lab is None:
            self._lab = LabPage(self, options, lambda _: None, ())
            self.owned_widgets.append(self._lab.widget)
        self.page, self._lab.state.options, self._copied.value = self._lab, options, ""

    def _store_findings(self, findings: str) -> None:
        self.keep(_FINDINGS_KEY, Answer(_FINDINGS_PROMPT, [findings]))

    def after_clearing(self) -> None:
        self._predict(None)

    def _store_result(self, lab: LabPage, guess: str) -> None:
        a, b = self._question.pair(self._n)
        question = f"{self._question.title} At n = {self._n}, A: {describe(a)}; B: {describe(b)}."
        query = write_query(Link(view=View(tab="lab"), lab=lab.options))
        self.keep(EXPERIMENT_KEY, Answer(question, [_GUESSES[guess]], lab.report.sentence, query))
        self._stored_options = lab.options

    def _draw_choices(self) -> None:
        a, b = self._question.pair(self._n)
        self._menu.value = self._question.field
        self._fields.show(b, unused=set(RESEARCH_QUESTIONS) - {self._question.field})
        self._pair.value = (
            f"Both have n = {self._n:,}.<br><b>A:</b> {text(describe(a))}<br><b>B:</b> {text(describe(b))}"
        )
        for name, button in self._guesses.items():
            set_class(button, "lo-on", name == self._guess)

    def _draw_closing(self, lab: LabPage | None) -> None:
        result, findings = self.answers.get(EXPERIMENT_KEY), self.answers.get(_FINDINGS_KEY)
        is_running = lab is not None and not lab.finished
        set_class(self._closing, "lo-gone", result is None or is_running)
        self._last_result.value = f"<b>Your last experiment.</b> {text(result.result)}" if result and not lab else ""
        self._findings.value = findings.tries[-1] if findings and findings.tries else ""

    def frame(self) -> dict[str, Any]:
        self._draw_choices()
        frame = self.page.draw()
        lab = self._lab if self.page is self._lab else None
        self._result.children = [lab.widget] if lab else []
        if lab and lab.finished and self._guess and lab.options != self._stored_options:
            self._store_result(lab, self._guess)
        self._draw_closing(lab)
        if result := self.answers.get(EXPERIMENT_KEY):
            frame |= _share_fields(result.link)
        return super().frame() | frame
