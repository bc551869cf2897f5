"""Input widgets for the settings. Every redraw writes the value in use back into them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets

from ...formats.numbers import format_setting, parse_setting
from ...model.config import Config
from ...model.rules import RULES, mutation_info
from ...presenters.naming import MENU_LABELS, meaning, rule_label
from ..shell.shell import Shell
from .build import box, label, make, set_class, text

# The label and the tooltip of each setting.
LABELS = {
    "n": ("String length n", "The number of bits in an individual."),
    "mu": ("Population size μ", "The number of individuals. With μ = 1 the algorithm is the (1+1) EA."),
    "chi": ("Mutation rate χ", "Standard bit mutation flips each bit with probability χ/n, so χ bits on average."),
    "p_c": ("Crossover probability p_c", "The probability that a step crosses two parents instead of copying one."),
    "tie_breaker": ("Tie-breaking", "What happens if the offspring is as fit as the individual that it would replace."),
    "crossover": ("Crossover", "How two parents are combined into an offspring."),
    "mutation": ("Mutation", "How the bits to flip in the offspring are chosen."),
    "init": ("Start", "The initial population."),
    "seed": ("Seed", "The same seed and settings give the same run."),
}
_OTHERS = ("adaptive", "tie_breaker", "crossover", "mutation", "init", "seed")
_EXPLAINED = ("chi", "p_c", "adaptive", *RULES)  # a line under each of these explains its current value
_STARTS = {"random": "random", "zeros": "all zeros"}


def text_field(shell: Shell, name: str, tip: str, action: Callable[[str], object], classes: str = "") -> Any:
    markup = text(name).replace("sub>", "i>")  # a description's sanitiser drops <sub>
    field = make(
        widgets.Text,
        f"lo-field {classes}",
        description=markup,
        description_allow_html=True,
        tooltip=tip,
        continuous_update=False,
    )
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
    """A text field for any value, with a slider over round values.

    The slider's built-in readout is not used, because it misreads 0,5 and 1e3.
    """

    def __init__(self, shell: Shell, setting: str, values: Sequence[float], action: Callable[[Any], object]) -> None:
        name, tip = LABELS[setting]
        self._values = values
        self._field = text_field(shell, name, tip, lambda typed: action(parse_setting(setting, typed)))
        self._slider = make(
            widgets.IntSlider,
            description=f"{name} slider",
            tooltip=tip,
            max=len(values) - 1,
            readout=False,
            continuous_update=False,
        )
        shell.watch(self._slider, lambda index: action(values[index]))
        self.widget = box(f"lo-number lo-{setting}", self._field, self._slider)

    def show(self, value: float | str, usable: bool = True) -> None:
        self._field.value, self._field.disabled = format_setting(value), not usable
        self._slider.disabled = isinstance(value, str)
        if not isinstance(value, str):
            self._slider.value = min(range(len(self._values)), key=lambda i: abs(self._values[i] - value))


SLIDER_VALUES: dict[str, Sequence[float]] = {
    "n": (8, 12, 16, 20, 30, 40, 50, 64, 80, 100, 150, 200, 300, 400, 500, 750, 1_000, 1_500, 2_000),
    "mu": (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64, 96, 128),
    "chi": (0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.6, 2, 2.5, 3, 4),
    "p_c": tuple(i / 20 for i in range(21)),
}


class SettingFields:
    """The inputs for the `shown` fields of a Config. `change` is called with a field's name and new value."""

    def __init__(self, shell: Shell, shown: Collection[str], change: Callable[[str, Any], object]) -> None:
        self._shell, self._change, self._fixed_p_c = shell, change, 0.6
        self._numbers = {
            n: NumberField(shell, n, SLIDER_VALUES[n], partial(change, n)) for n in SLIDER_VALUES if n in shown
        }
        self._others = {name: self._build(name) for name in _OTHERS if name in shown}
        self._meanings = {name: label("lo-meaning") for name in _EXPLAINED if name in shown}
        inputs = {name: number.widget for name, number in self._numbers.items()} | self._others
        self._boxes = {name: box("lo-setting", widget, self._meanings.get(name)) for name, widget in inputs.items()}
        self.widgets = list(self._boxes.values())

    def _build(self, name: str) -> Any:
        shell, change = self._shell, partial(self._change, name)
        if name == "adaptive":
            tip = "Use crossover in every step of a takeover, and never while all individuals are equally fit."
            return checkbox(shell, "Adaptive crossover", tip, self._set_adaptive)
        if name == "seed":
            return text_field(shell, *LABELS[name], lambda typed: change(parse_setting(name, typed)))
        if name == "init":
            return menu(shell, *LABELS[name], _STARTS, change)
        return menu(shell, *LABELS[name], MENU_LABELS[name], change, "lo-stacked")

    def _set_adaptive(self, on: bool) -> None:
        self._change("p_c", "adaptive" if on else self._fixed_p_c)

    def show(self, settings: Config, given_start: bool = False, unused: Collection[str] = ()) -> None:
        """Display these settings. The `unused` fields are hidden, because another control currently sets them."""
        if settings.p_c != "adaptive":
            self._fixed_p_c = settings.p_c
        for name, number in self._numbers.items():
            usable = name != "chi" or mutation_info(settings.mutation).uses_chi
            number.show(getattr(settings, name) if usable else "not used", usable)
        for name, widget in self._others.items():
            _show_other(name, widget, settings, given_start)
        for name, line in self._meanings.items():
            line.value = text(meaning(name, settings))
        for name, setting in self._boxes.items():
            set_class(setting, "lo-gone", name in unused)


def _show_other(name: str, widget: Any, settings: Config, given_start: bool) -> None:
    if name == "adaptive":
        widget.value = settings.p_c == "adaptive"
    elif name == "seed":
        widget.value = str(settings.seed)
    elif name == "init" and given_start:
        _choose(widget, _STARTS, "given", "given population")
    elif name == "init":
        _choose(widget, _STARTS, settings.init, _STARTS[settings.init])
    else:
        rule = getattr(settings, name)
        value = "own" if callable(rule) else rule  # menu values must be comparable, and a callable may not be
        _choose(widget, MENU_LABELS[name], value, rule_label(name, rule))


def _choose(dropdown: Any, choices: Mapping[str, str], value: object, title: str) -> None:
    """Select a value in a menu. A value that is not among the `choices` is listed for as long as it is in use."""
    options: list[tuple[str, object]] = [(entry, name) for name, entry in choices.items()]
    if value not in list(choices):
        options.append((title, value))
    if dropdown.options != tuple(options):
        dropdown.options = tuple(options)
    dropdown.value = value
