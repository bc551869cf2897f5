"""A student's own experiment: choose a question, predict, run, and hand in a link."""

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
from ..presenters.lessons.answers import EXPERIMENT, Answer
from ..presenters.lessons.experiments import BITS, INQUIRIES, Inquiry, lab_options
from ..presenters.naming import describe
from .lab.page import LabPage
from .lessons.asking import Asking
from .parts.build import box, label, set_class, text
from .parts.fields import SettingFields, menu, text_field
from .parts.share import shown_link
from .shell.shell import StillPage

_GUESSES = {"faster": "B is faster", "alike": f"within {ALIKE:.0%} of A", "slower": "B is slower"}
_WORDS = "lesson 6, experiment in own words"
_WORDS_PROMPT = "What did you find, and what does it not show?"


def _sharing(query: str) -> dict[str, Any]:
    """What a frame needs for Copy link."""
    frame = {"shared": query, "whole": True, "beside_dashboard": True}
    if address := binder.current_launch_address(os.environ):
        frame["shared_link"] = binder.binder_link(address, query)
    return frame


class Experiment(Asking):
    """A student's own experiment: two settings that differ in one thing, a prediction, and then the runs.

    The result is kept and handed in with the other answers, with a link that repeats its runs.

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
        self._inquiry, self._n = INQUIRIES["mu"], BITS
        self._guess: str | None = None
        self._lab: LabPage | None = None
        self._kept_options: LabOptions | None = None  # more runs, or fresh ones, change them
        titles = {name: inquiry.title for name, inquiry in INQUIRIES.items()}
        self._question = menu(self, "1. Question", "What B does differently.", titles, self._choose)
        self._fields = SettingFields(self, {"n", *INQUIRIES}, self._change)
        self._pair, self._result, self._copied = label(""), box("lo-group"), label("lo-copied")
        self._last = label("")
        self._guesses = {
            name: self.button(title, partial(self._predict, name), classes="lo-switch")
            for name, title in _GUESSES.items()
        }
        self._words = text_field(self, "4. In your own words", _WORDS_PROMPT, self._note)
        self._closing = box(
            "lo-group",
            self._last,
            self._words,
            box("lo-choices", self.button("Copy link", None, "It repeats these very runs", "lo-copy-link")),
            self._copied,
        )
        self.on("copied", lambda text, copied: setattr(self._copied, "value", shown_link(text, copied)))
        self.mount(
            self._question,
            box("lo-choices", *self._fields.widgets),
            self._pair,
            box("lo-choices", label("", "2. Predict"), *self._guesses.values()),
            box("lo-choices", label("", "3."), self.button("Run", self._run, classes="lo-primary")),
            self._result,
            self._closing,
        )

    def _choose(self, name: str) -> None:
        self._set_up(INQUIRIES[name], self._n)

    def _change(self, field: str, value: Any) -> None:
        if field == "n":
            self._set_up(self._inquiry, value)
        else:
            self._set_up(replace(self._inquiry, value=value), self._n)

    def _set_up(self, inquiry: Inquiry, n: int) -> None:
        inquiry.pair(n)  # refuses a bad value before anything is changed
        self._inquiry, self._n = inquiry, n
        self._predict(None)

    def _predict(self, guess: str | None) -> None:
        """A result goes with the prediction that was made for it."""
        self.page.pause()
        self._guess, self.page, self._copied.value = guess, StillPage(), ""

    def _run(self) -> None:
        a, b = self._inquiry.pair(self._n)
        if a == b:
            raise InputError("A and B are the same. Give B another value first")
        if self._guess is None:
            raise InputError("Predict first, so that the runs can surprise you")
        options = lab_options((a, b), self._guess, secrets.randbelow(1_000_000))
        if self._lab is None:
            self._lab = LabPage(self, options, lambda _: None, ())
            self.made.append(self._lab.widget)
        self.page, self._lab.state.options, self._copied.value = self._lab, options, ""

    def _note(self, words: str) -> None:
        self.keep(_WORDS, Answer(_WORDS_PROMPT, [words]))

    def after_clearing(self) -> None:
        self._predict(None)

    def _keep_result(self, lab: LabPage, guess: str) -> None:
        a, b = self._inquiry.pair(self._n)
        question = f"{self._inquiry.title} At n = {self._n}, A: {describe(a)}; B: {describe(b)}."
        query = write_query(Link(view=View(tab="lab"), lab=lab.options))
        self.keep(EXPERIMENT, Answer(question, [_GUESSES[guess]], lab.report.sentence, query))
        self._kept_options = lab.options

    def _draw_choices(self) -> None:
        a, b = self._inquiry.pair(self._n)
        self._question.value = self._inquiry.field
        self._fields.show(b, unused=set(INQUIRIES) - {self._inquiry.field})
        self._pair.value = (
            f"Both have {self._n:,} bits.<br><b>A:</b> {text(describe(a))}<br><b>B:</b> {text(describe(b))}"
        )
        for name, button in self._guesses.items():
            set_class(button, "lo-on", name == self._guess)

    def _draw_closing(self, lab: LabPage | None) -> None:
        result, words = self.answers.get(EXPERIMENT), self.answers.get(_WORDS)
        is_running = lab is not None and not lab.finished
        set_class(self._closing, "lo-gone", result is None or is_running)
        self._last.value = f"<b>Your last experiment.</b> {text(result.result)}" if result and not lab else ""
        self._words.value = words.tries[-1] if words and words.tries else ""

    def frame(self) -> dict[str, Any]:
        self._draw_choices()
        frame = self.page.draw()
        lab = self._lab if self.page is self._lab else None
        self._result.children = [lab.widget] if lab else []
        if lab and lab.finished and self._guess and lab.options != self._kept_options:
            self._keep_result(lab, self._guess)
        self._draw_closing(lab)
        if result := self.answers.get(EXPERIMENT):
            frame |= _sharing(result.link)
        return super().frame() | frame
