"""The Lab's input controls."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from typing import Any

import ipywidgets as widgets

from ...experiments.claims import CLAIMS
from ...experiments.measures import MEASURES
from ...experiments.sweeps import DEFAULT_VALUES
from ...formats.numbers import format_setting, parse_real, parse_setting, parse_whole
from ...formats.options import GROWING_VIEWS, LAB_LETTERS, LAB_MAX_RUNS, LAB_MAX_SETTINGS, LAB_MAX_VALUES, SCALING_SIZES
from ...model.config import whole_number
from ...model.errors import InputError
from ...model.rules import TIE_BREAKERS
from ...presenters.lab.scaling import growth_sentence
from ...presenters.lab.state import LabState, plan
from ...presenters.naming import SYMBOLS
from ...presenters.proofs.outline import CLAIM_GROUPS
from ..parts.build import box, label, make, set_class, text
from ..parts.fields import SettingFields, checkbox, menu, text_field
from ..shell.shell import Shell

CONTROLS = (
    "n",
    "mu",
    "chi",
    "p_c",
    "adaptive",
    "tie_breaker",
    "crossover",
    "mutation",
    "seed",
    "runs",
    "settings",
    "vary",
    "measure",
    "ties",
    "claim",
    "mu_exponent",
    "max_n",
)
_EXPONENTS = tuple(i / 20 for i in range(19))  # at 0.9, μ is just below n/ln n over the opening range of n


class _ExponentField:
    """The field and slider for the exponent of μ, with a line that gives the resulting population sizes."""

    def __init__(self, shell: Shell, state: LabState) -> None:
        name = "Exponent a in μ\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}c·nᵃ"
        tip = "How fast the population grows with n. The factor c is chosen so that μ = 16 at n = 100."
        self._state = state
        self._field = text_field(shell, name, tip, lambda typed: self._set(parse_real("the exponent", typed)))
        self._slider = make(
            widgets.IntSlider,
            description=f"{name} slider",
            tooltip=tip,
            max=len(_EXPONENTS) - 1,
            readout=False,
            continuous_update=False,
        )
        shell.watch(self._slider, lambda index: self._set(_EXPONENTS[index]))
        self._meaning = label("lo-meaning")
        self.widget = box("lo-setting", box("lo-number", self._field, self._slider), self._meaning)

    def _set(self, exponent: float) -> None:
        self._state.set_scaling(exponent=exponent)

    def draw(self) -> None:
        options = self._state.options.scaling
        self._field.value = format_setting(options.exponent)
        self._slider.value = min(range(len(_EXPONENTS)), key=lambda i: abs(_EXPONENTS[i] - options.exponent))
        self._meaning.value = text(growth_sentence(options))


class LabControls:
    """The Lab's side panel. Each view shows only the controls that it uses."""

    def __init__(self, shell: Shell, state: LabState, shown: Collection[str]) -> None:
        self._state, button = state, shell.button
        self._shared = SettingFields(shell, {"n", "seed"} & set(shown), state.set_field)
        self._per_setting = SettingFields(shell, set(shown) - {"n", "seed"}, state.set_field)
        self._runs = text_field(shell, "Runs", "The number of runs of each setting.", self._set_runs)
        self._letters = [
            button(letter, partial(state.select, index), f"Change setting {letter}", "lo-switch")
            for index, letter in enumerate(LAB_LETTERS)
        ]
        self._add = button("Add", state.add_setting, "Add a copy of this setting")
        self._remove = button("Remove", state.remove_setting, "Remove this setting")
        varied = {name: SYMBOLS[name] for name in DEFAULT_VALUES}
        self._vary = menu(shell, "Vary", "The setting on the x-axis.", varied, lambda v: state.set(vary=v, values=()))
        self._values = text_field(shell, "Values", "Numbers, separated by spaces.", self._set_values)
        measures = {name: measure.title for name, measure in MEASURES.items()}
        self._measure = menu(
            shell, "Show", "What to measure.", measures, lambda name: state.set(measure=name), "lo-stacked"
        )
        self._ties = {
            name: checkbox(shell, info.label, "Draw a curve for this tie-breaker.", partial(self._set_tie, name))
            for name, info in TIE_BREAKERS.items()
        }
        self._claims = {
            c.number: button(
                f"{c.number}. {c.title}", partial(state.set, claim=c.number), "Test this claim", "lo-switch lo-claim"
            )
            for c in CLAIMS
        }
        self._exponent = _ExponentField(shell, state)
        sizes = {n: f"{n:,}" for n in SCALING_SIZES[1:]}
        tip = "The largest string length. A longer range waits for Start."
        self._max_n = menu(shell, "Largest n", tip, sizes, lambda n: state.set_scaling(max_n=n))
        shared = [*self._shared.widgets, self._runs] if "runs" in shown else self._shared.widgets
        batches = ("compare", "sweep", "levels")
        groups: list[tuple[str, tuple[str, ...], list[Any]]] = [
            ("measure", ("sweep",), [self._measure]),
            ("vary", ("sweep",), [self._vary, self._values]),
            ("ties", ("sweep",), list(self._ties.values())),
            ("settings", ("compare",), [box("lo-row", *self._letters), box("lo-row", self._add, self._remove)]),
            ("mu_exponent", ("scaling",), [self._exponent.widget]),
            ("max_n", ("scaling",), [self._max_n]),
            ("", (*GROWING_VIEWS, "scaling", *batches), self._per_setting.widgets),
            ("", batches, shared),
            ("claim", ("claims",), self._claim_list()),
        ]
        boxes = [(name, views, box("lo-group", *parts)) for name, views, parts in groups if parts]
        shell.owned_widgets += [self._runs, *(group for *_, group in boxes)]
        self._groups = [(views, group) for name, views, group in boxes if not name or name in shown]
        self.widget = box("lo-side", *(group for _, group in self._groups)) if self._groups else None

    def _claim_list(self) -> list[Any]:
        """The buttons of the claims in the order of the proofs, with a heading above each group."""
        parts = []
        for heading, claims in CLAIM_GROUPS.items():
            parts += [label("lo-aside", heading), *(self._claims[claim.number] for claim in claims)]
        return parts

    def _set_runs(self, typed: str) -> None:
        self._state.set(runs=whole_number("runs", parse_whole("runs", typed), 1, LAB_MAX_RUNS))

    def _set_values(self, typed: str) -> None:
        vary, tokens = self._state.options.vary, typed.replace(";", " ").split()
        whole_number("the number of values", len(tokens), 0, LAB_MAX_VALUES)
        if any(token == "adaptive" or token.count(",") > 1 for token in tokens):
            raise InputError("values must be numbers, separated by spaces")
        self._state.set_values(tuple(sorted({float(parse_setting(vary, token.rstrip(","))) for token in tokens})))

    def _set_tie(self, name: str, on: bool) -> None:
        ties = self._state.options.ties
        ticked = {tie for tie in ties if isinstance(tie, str)}
        if on:
            ticked.add(name)
        else:
            ticked.discard(name)
        built_in = [tie for tie in TIE_BREAKERS if tie in ticked]
        custom = [tie for tie in ties if callable(tie)]
        if not built_in and not custom:
            raise InputError("A sweep needs at least one tie-breaker")
        self._state.set(ties=(*built_in, *custom))

    def _unused(self) -> list[str]:
        """The fields that the current view sets itself, and that therefore get no control."""
        options = self._state.options
        if options.view in GROWING_VIEWS:
            return ["tie_breaker", "chi", "crossover", "mutation"]
        if options.view == "scaling":
            return ["tie_breaker", "mu", "chi", "mutation"]
        if options.view != "sweep":
            return []
        if options.vary == "p_c":
            return ["tie_breaker", "p_c", "adaptive"]
        return ["tie_breaker", options.vary]

    def draw(self) -> None:
        state, options = self._state, self._state.options
        sweeping = options.view == "sweep"
        for views, group in self._groups:
            set_class(group, "lo-gone", options.view not in views)
        for fields in (self._shared, self._per_setting):
            fields.show(state.setting, unused=self._unused())
        for index, letter in enumerate(self._letters):
            set_class(letter, "lo-gone", index >= len(options.settings))
            set_class(letter, "lo-on", index == state.selected)
        self._add.disabled = len(options.settings) == LAB_MAX_SETTINGS
        self._remove.disabled = len(options.settings) == 1
        self._runs.value = str(options.runs)
        self._exponent.draw()
        self._max_n.value = options.scaling.max_n
        self._vary.value = options.vary
        self._measure.value = options.measure
        if sweeping:
            values = dict.fromkeys(format_setting(getattr(config, options.vary)) for config in plan(options)[0])
            self._values.value = " ".join(values)
        for name, tie in self._ties.items():
            tie.value = name in options.ties
        for number, claim in self._claims.items():
            set_class(claim, "lo-on", number == options.claim)
