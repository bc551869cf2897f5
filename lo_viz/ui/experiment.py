"""The `Experiment` widget, in which a student chooses a question, predicts, runs it and hands in a link."""

from __future__ import annotations

import os
import secrets
from dataclasses import replace
from functools import partial
from typing import Any

from ..experiments.job import JobState
from ..formats import binder
from ..formats.options import LabOptions
from ..model.errors import InputError
from ..presenters.lessons.answers import EXPERIMENT_KEY, UNFINISHED, Answer, experiments_in
from ..presenters.lessons.experiments import (
    DEFAULT_N,
    GUESSES,
    RESEARCH_QUESTIONS,
    ResearchQuestion,
    lab_options,
    link_to,
    linked_options,
)
from ..presenters.naming import describe
from .lab.page import LabPage
from .lessons.answer_widget import AnswerWidget
from .lessons.report_field import ReportField
from .parts.build import box, label, set_class, text
from .parts.fields import SettingFields, menu
from .parts.share import link_markup
from .shell.shell import StaticPage


def _share_fields(query: str) -> dict[str, Any]:
    """The fields of a frame that the Copy link button needs."""
    frame = {"shared": query, "whole": True, "beside_dashboard": True}
    if address := binder.current_launch_address(os.environ):
        frame["shared_link"] = binder.binder_link(address, query)
    return frame


class Experiment(AnswerWidget):
    """A widget for a student's experiment, which compares two algorithms that differ in one setting.

    The student predicts the outcome before the runs start. Each experiment is stored and downloaded with the other
    answers, as one record with its prediction, its result, a link that reproduces the runs, and the student's report.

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
        self._selected_key: str | None = None  # the experiment being shown; None means the latest
        self._stored_options: LabOptions | None = None  # those in its link, while its runs are shown
        titles = {name: question.title for name, question in RESEARCH_QUESTIONS.items()}
        self._menu = menu(self, "1. Question", "The setting in which B differs from A.", titles, self._choose)
        self._fields = SettingFields(self, {"n", *RESEARCH_QUESTIONS}, self._change)
        self._pair = label("")
        self._guesses = {
            name: self.button(title, partial(self._predict, name), classes="lo-switch")
            for name, title in GUESSES.items()
        }
        self._switches: list[Any] = []
        self._switch_row, self._summary, self._result = box("lo-choices"), label(""), box("lo-group")
        self._last_result, self._report, self._copied = label(""), ReportField(), label("lo-copied")
        self._reopen = self.button("Show the runs", self._reopen_runs, "Load this experiment's runs and plots")
        copy = self.button("Copy link", None, "The link reproduces exactly these runs", "lo-copy-link")
        self._record = box(
            "lo-group lo-record",
            self._switch_row,
            self._summary,
            self._last_result,
            box("lo-choices", self._reopen),
            self._result,
            self._report.widget,
            box("lo-choices", copy),
            self._copied,
        )
        self.on("copied", lambda text, copied: setattr(self._copied, "value", link_markup(text, copied)))
        self.mount(
            self._menu,
            box("lo-choices", *self._fields.widgets),
            self._pair,
            box("lo-choices", label("", "2. Predict"), *self._guesses.values()),
            box("lo-choices", label("", "3."), self.button("Run", self._run, classes="lo-primary")),
            self._record,
            self.storage_warning,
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
        self._question, self._n, self._guess = question, n, None

    def _predict(self, guess: str) -> None:
        self._guess = guess

    @property
    def _selected(self) -> Answer | None:
        experiments = experiments_in(self.answers)
        if self._selected_key is None:
            return experiments[-1] if experiments else None
        return next((experiment for experiment in experiments if experiment.storage_key == self._selected_key), None)

    @property
    def _shown_lab(self) -> LabPage | None:
        return self._lab if self.page is self._lab else None

    def _run(self) -> None:
        a, b = self._question.pair(self._n)
        if a == b:
            raise InputError("A and B are the same. Give B a different value first")
        if self._guess is None:
            raise InputError("Predict first, so that the runs can surprise you")
        question, prediction = self._question.wording(self._n), [GUESSES[self._guess]]
        selected = self._selected
        if selected and not selected.result and (selected.question, selected.tries) == (question, prediction):
            self._reopen_runs()  # such as after a double click
        else:
            self._add(question, prediction, lab_options((a, b), self._guess, secrets.randbelow(1_000_000)))

    def _add(self, question: str, prediction: list[str], options: LabOptions) -> None:
        """Start a new experiment. It is stored at once, so that a reload loses neither its prediction nor its link."""
        self._selected_key, self._copied.value = f"{EXPERIMENT_KEY} {secrets.token_hex(4)}", ""
        self.keep(self._selected_key, Answer(question, prediction, link=link_to(options)))
        self._show_runs(options)

    def _show_runs(self, options: LabOptions) -> LabPage:
        if self._lab is None:
            self._lab = LabPage(self, options, lambda _: None, ())
            self.owned_widgets.append(self._lab.widget)
        self.page, self._lab.state.options, self._stored_options = self._lab, options, options
        return self._lab

    def _hide_runs(self) -> None:
        self.page.pause()
        self.page, self._copied.value = StaticPage(), ""

    def _reopen_runs(self) -> None:
        selected = self._selected
        options = linked_options(selected.link) if selected else None
        if selected is None or options is None:
            raise InputError("The link of this experiment is damaged, so its runs cannot be repeated")
        self._selected_key = selected.storage_key
        state = self._show_runs(options).state
        if state.job().state is JobState.CANCELLED:
            state.start()

    def _select(self, index: int) -> None:
        experiments = experiments_in(self.answers)
        if index < len(experiments) and experiments[index] != self._selected:
            self._selected_key = experiments[index].storage_key
            self._hide_runs()

    def after_clearing(self) -> None:
        self._set_up(RESEARCH_QUESTIONS["mu"], DEFAULT_N)
        self._selected_key = None
        self._hide_runs()

    def _store_runs(self, lab: LabPage, selected: Answer) -> None:
        """Store what has changed in the Lab. More runs refine an experiment, but a different seed makes a new one."""
        assert self._stored_options is not None
        if lab.options.settings != self._stored_options.settings:
            number = experiments_in(self.answers).index(selected) + 1
            self._add(selected.question, selected.tries, lab.options)
            self.notice = f"These runs are a new experiment. Experiment {number} keeps its result and its report."
        elif lab.finished and (not selected.result or lab.options != self._stored_options):
            self.update(selected.storage_key, result=lab.report.sentence, link=link_to(lab.options))
            self._stored_options, self._copied.value = lab.options, ""

    def _draw_choices(self) -> None:
        a, b = self._question.pair(self._n)
        self._menu.value = self._question.field
        self._fields.show(b, unused=set(RESEARCH_QUESTIONS) - {self._question.field})
        self._pair.value = (
            f"Both have n = {self._n:,}.<br><b>A:</b> {text(describe(a))}<br><b>B:</b> {text(describe(b))}"
        )
        for name, button in self._guesses.items():
            set_class(button, "lo-on", name == self._guess)

    def _draw_switches(self, total: int, selected_index: int) -> None:
        for index in range(len(self._switches), total):
            switch = self.button(f"Experiment {index + 1}", partial(self._select, index), classes="lo-switch")
            self._switches.append(switch)
            self.owned_widgets.append(switch)
        for index, switch in enumerate(self._switches):
            set_class(switch, "lo-on", index == selected_index)
        self._switch_row.children = self._switches[:total] if total > 1 else []

    def _draw_record(self, selected: Answer | None) -> None:
        lab, experiments = self._shown_lab, experiments_in(self.answers)
        index = experiments.index(selected) if selected else -1
        set_class(self._record, "lo-gone", selected is None)
        self._draw_switches(len(experiments), index)
        self._report.show(selected)
        self._result.children = [lab.widget] if lab else []
        if selected is None:
            return
        self._summary.value = (
            f"<b>Experiment {index + 1}.</b> {text(selected.question)}<br>"
            f"<b>Your prediction:</b> {text(', '.join(selected.tries))}."
        )
        self._last_result.value = f"<b>Result:</b> {text(selected.result or UNFINISHED)}"
        self._reopen.description = "Show the runs" if selected.result else "Finish the runs"
        for part in (self._last_result, self._reopen):
            set_class(part, "lo-gone", lab is not None)

    def frame(self) -> dict[str, Any]:
        self._draw_choices()
        frame = self.page.draw()
        if (lab := self._shown_lab) and (selected := self._selected):
            self._store_runs(lab, selected)
        selected = self._selected
        self._draw_record(selected)
        if selected:
            frame |= _share_fields(selected.link)
        return super().frame() | frame
