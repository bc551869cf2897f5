"""What a hand can do to a run. An intervention at time t acts after step t."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from .config import Config, one_of, whole_number

CHANGEABLE = ("chi", "p_c", "tie_breaker", "crossover", "mutation")
MAX_T = 2**53


@dataclass(frozen=True)
class Flip:
    """Flip population[row, column]; both count from 0."""

    t: int
    row: int
    column: int


@dataclass(frozen=True)
class Change:
    """Give `chi`, `p_c`, `tie_breaker`, `crossover` or `mutation` another value."""

    t: int
    field: str
    value: Any

    def applied_to(self, settings: Config) -> Config:
        return replace(settings, **{self.field: self.value})


Intervention = Flip | Change


def checked_interventions(interventions: Iterable[Intervention], config: Config) -> tuple[Intervention, ...]:
    """The interventions in order of time, or a Refusal for one that does not fit the run."""
    checked: list[Intervention] = []
    for item in interventions:
        t = whole_number("an intervention's t", item.t, 0, MAX_T)
        if isinstance(item, Flip):
            row = whole_number("row", item.row, 0, config.mu - 1)
            checked.append(Flip(t, row, whole_number("column", item.column, 0, config.n - 1)))
        else:
            field = one_of("a setting changed in mid-run", item.field, CHANGEABLE)
            checked.append(Change(t, field, getattr(item.applied_to(config), field)))
    return tuple(sorted(checked, key=lambda item: item.t))
