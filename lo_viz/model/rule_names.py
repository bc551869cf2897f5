"""Names for custom rules, such that different rules get different names."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from functools import partial
from numbers import Number
from typing import Any

_MAX_VALUE_LENGTH = 20


def same_rule(first: object, second: object) -> bool:
    try:
        return first is second or bool(first == second)
    except ValueError:  # dataclasses that hold arrays cannot be compared
        return False


def rule_name(rule: object) -> str:
    """The name of a rule. That of a partial or an instance includes its values, as in noisy(p=0.05)."""
    if isinstance(rule, str):
        return rule
    if isinstance(rule, partial):
        return _with_values(rule_name(rule.func), rule.args, rule.keywords)
    if hasattr(rule, "__name__"):
        return str(rule.__name__)
    return _with_values(type(rule).__name__, (), _constructor_values(rule))


def distinct_names(rules: Sequence[object]) -> list[str]:
    """A name for each rule, such that only equal rules share one. Names are extended only where necessary."""
    different: list[object] = []
    places = []
    for rule in rules:
        place = next((i for i, known in enumerate(different) if same_rule(rule, known)), len(different))
        if place == len(different):
            different.append(rule)
        places.append(place)

    names = [rule_name(rule) for rule in different]
    for longer_name in (_name_with_values, _name_with_line):
        for group in _duplicate_names(names):
            longer = [longer_name(different[place]) for place in group]
            if len(set(longer)) > 1:
                for place, name in zip(group, longer, strict=True):
                    names[place] = name
    while groups := _duplicate_names(names):
        own = [place for place in groups[0] if callable(different[place])]
        for number, place in enumerate(own, 1):
            names[place] += f" #{number}"
    return [names[place] for place in places]


def _duplicate_names(names: list[str]) -> list[list[int]]:
    """For each name that occurs several times, the indices at which it does."""
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(name, []).append(place)
    return [group for group in places.values() if len(group) > 1]


def _name_with_values(rule: object) -> str:
    """A method with its instance, or a function with its defaults and the values that it has captured."""
    if inspect.ismethod(rule):
        return f"{rule_name(rule.__self__)}.{rule.__name__}"
    if not inspect.isfunction(rule):
        return rule_name(rule)
    parameters = inspect.signature(rule).parameters.values()
    defaults = {one.name: one.default for one in parameters if one.default is not one.empty}
    return _with_values(rule.__name__, (), defaults | dict(inspect.getclosurevars(rule).nonlocals))


def _name_with_line(rule: object) -> str:
    if inspect.isfunction(rule):
        return f"{_name_with_values(rule)} on line {rule.__code__.co_firstlineno}"
    return _name_with_values(rule)


def _constructor_values(instance: object) -> dict[str, Any]:
    """The attributes that are named like a parameter of the constructor."""
    try:
        parameters = inspect.signature(type(instance)).parameters
    except ValueError:  # a type written in C
        return {}
    return {name: getattr(instance, name) for name in parameters if hasattr(instance, name)}


def _with_values(name: str, unnamed: Sequence[object], named: dict[str, Any]) -> str:
    parts = [_short(value) for value in unnamed]
    parts += [f"{key}={_short(value)}" for key, value in named.items()]
    return f"{name}({', '.join(parts)})" if parts else name


def _short(value: object) -> str:
    if callable(value):
        return str(getattr(value, "__name__", type(value).__name__))
    if isinstance(value, float):
        return f"{value:g}"
    if value is None or isinstance(value, Number | str | tuple):
        words = str(value)
        if len(words) <= _MAX_VALUE_LENGTH:
            return words
    return "…"
