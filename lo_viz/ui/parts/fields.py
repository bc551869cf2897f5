"""Inputs that always show the value in use: each redraw writes it back."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets

from ...formats.numbers import format_setting, parse_setting
from ...model.config import RULES, Config
from ...presenters.naming import RULE_WORDS, rule_words
from ..shell.shell import Shell
from .build import box, make, set_class, text

NAMES = {
    "n": ("Bits n", "n: how many bits a string has."),
    "mu": ("Population μ", "μ: how many strings there are."),
    "chi": ("Mutation χ", "χ: how many bits mutation flips on average. Only the standard mutation uses it."),
    "p_c": ("Crossover p_c", "p_c: the probability that a step crosses two parents instead of copying one."),
    "tie_breaker": (
        "On a tie, keep",
        "A tie: the child is exactly as fit as the row that it would replace. Keep the child (offspring), toss a coin "
        "(uniform), keep the one that differs more from the other rows (diversity), or also "
        "choose the row for that (greedy).",
    ),
    "crossover": ("Crossover", "Uniform tosses a coin for each bit. One-point cuts once, and joins two parts."),
    "mutation": (
        "Mutation",
        "Standard flips each bit with probability χ/n. One bit flips exactly one. "
        "Heavy-tailed draws its rate anew each time.",
    ),
    "init": ("Start", "The starting strings."),
    "seed": ("Seed", "The same seed and settings always give the same run."),
}
_STARTS = {"random": "random", "zeros": "all zeros"}


def text_field(shell: Shell, name: str, tip: str, action: Callable[[str], object], classes: str = "") -> Any:
    markup = text(name).replace("sub>", "i>")  # a description's sanitiser drops <sub>
    field = make(
        widgets.Text, f"lo-field {classes}", description=markup, description_allow_html=True, tooltip=tip,
        continuous_update=False,
    )  # fmt: skip
    return shell.watch(field, action)


def menu(
    shell: Shell, name: str, tip: str, choices: Mapping[Any, str], action: Callable[[Any], object], classes: str = ""
) -> Any:
    options = tuple((title, value) for value, title in choices.items())
    dropdown = make(widgets.Dropdown, f"lo-field {classes}", description=name, tooltip=tip, options=options)
    return shell.watch(dropdown, action)


def checkbox(shell: Shell, name: str, tip: str, action: Callable[[bool], object]) -> Any:
    return shell.watch(make(widgets.Checkbox, "lo-check", description=name, tooltip=tip, indent=False), action)


class NumberField:
    """A slider over round values beside a field for any value. A slider's own readout misreads 0,5 and 1e3."""

    def __init__(self, shell: Shell, setting: str, rungs: Sequence[float], action: Callable[[Any], object]) -> None:
        name, tip = NAMES[setting]
        self._rungs = rungs
        self._field = text_field(shell, name, tip, lambda typed: action(parse_setting(setting, typed)))
        self._slider = make(
            widgets.IntSlider, description=f"{name} slider", tooltip=tip, max=len(rungs) - 1, readout=False,
            continuous_update=False,
        )  # fmt: skip
        shell.watch(self._slider, lambda index: action(rungs[index]))
        self.widget = box(f"lo-number lo-{setting}", self._field, self._slider)

    def show(self, value: float | str, usable: bool = True) -> None:
        self._field.value, self._field.disabled = format_setting(value), not usable
        self._slider.disabled = isinstance(value, str)
        if not isinstance(value, str):
            self._slider.value = min(range(len(self._rungs)), key=lambda i: abs(self._rungs[i] - value))


RUNGS: dict[str, Sequence[float]] = {
    "n": (8, 12, 16, 20, 30, 40, 50, 64, 80, 100, 150, 200, 300, 400, 500, 750, 1_000, 1_500, 2_000),
    "mu": (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64, 96, 128),
    "chi": (0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.6, 2, 2.5, 3, 4),
    "p_c": tuple(i / 20 for i in range(21)),
}


class SettingFields:
    """Inputs for those of Config's fields that are `shown`. `change` gets a field's name and value."""

    def __init__(self, shell: Shell, shown: Collection[str], change: Callable[[str, Any], object]) -> None:
        self._numbers = {n: NumberField(shell, n, RUNGS[n], partial(change, n)) for n in RUNGS if n in shown}
        self._fixed_p_c = 0.6
        adaptive_tip = "No crossover while all rows are equally fit, and only crossover during a takeover."

        def rule_menu(name: str) -> Any:
            return menu(
                shell, *NAMES[name], RULE_WORDS[name], partial(change, name), "lo-stacked" * (name == "tie_breaker")
            )

        builders: dict[str, Callable[[], Any]] = {
            "adaptive": lambda: checkbox(
                shell, "adaptive", adaptive_tip, lambda on: change("p_c", "adaptive" if on else self._fixed_p_c)
            ),
            **{name: partial(rule_menu, name) for name in ("tie_breaker", "crossover", "mutation")},
            "init": lambda: menu(shell, *NAMES["init"], _STARTS, partial(change, "init")),
            "seed": lambda: text_field(shell, *NAMES["seed"], lambda t: change("seed", parse_setting("seed", t))),
        }
        self._others = {name: build() for name, build in builders.items() if name in shown}
        self.widgets = [*(number.widget for number in self._numbers.values()), *self._others.values()]

    def show(self, settings: Config, given_start: bool = False, unused: Collection[str] = ()) -> None:
        """`unused` fields are hidden: something else sets them for now."""
        for name, number in self._numbers.items():
            usable = name != "chi" or settings.mutation == "standard"
            number.show(getattr(settings, name) if usable else "not used", usable)
            set_class(number.widget, "lo-gone", name in unused)
        if settings.p_c != "adaptive":
            self._fixed_p_c = settings.p_c
        values: dict[str, Any] = {
            "adaptive": settings.p_c == "adaptive",
            "init": "given" if given_start else settings.init,
            "seed": str(settings.seed),
        } | {name: getattr(settings, name) for name in RULES}
        choices: dict[str, Mapping[Any, str]] = {"init": _STARTS | ({"given": "given rows"} if given_start else {})}
        choices |= {name: {**RULE_WORDS[name], values[name]: rule_words(name, values[name])} for name in RULES}
        for name, widget in self._others.items():
            if name in choices and widget.options != (
                options := tuple((title, value) for value, title in choices[name].items())
            ):
                widget.options = options
            widget.value = values[name]
            set_class(widget, "lo-gone", name in unused)
