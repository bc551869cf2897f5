"""The manual changes that a user can make to a run. An intervention at time t acts after step t."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from .config import Config, abbreviate, as_list, one_of, whole_number
from .errors import InputError

CHANGEABLE = ("chi", "p_c", "tie_breaker", "crossover", "mutation")
MAX_T = 2**53


@dataclass(frozen=True)
class Flip:
    """An intervention that flips one bit.

    Parameters
    ----------
    t : int
        The step after which it acts.
    row, column : int
        The bit is ``population[row, column]``, so both count from 0.

    Examples
    --------
    >>> from lo_viz import Config, Flip, Simulation
    >>> Simulation(Config(n=4, mu=1, init="zeros"), interventions=[Flip(t=0, row=0, column=2)]).population.tolist()
    [[0, 0, 1, 0]]
    """

    t: int
    row: int
    column: int


@dataclass(frozen=True)
class Change:
    """An intervention that changes a setting during a run.

    Parameters
    ----------
    t : int
        The step after which it acts.
    field : {"chi", "p_c", "tie_breaker", "crossover", "mutation"}
        The setting.
    value : object
        Any value that `Config` takes for it.

    Examples
    --------
    >>> from lo_viz import Change, Simulation
    >>> sim = Simulation(interventions=[Change(t=10, field="chi", value=2)])
    >>> sim.seek(10)
    >>> sim.config.chi, sim.settings.chi
    (1.0, 2.0)
    """

    t: int
    field: str
    value: Any

    def applied_to(self, settings: Config) -> Config:
        """Make the change in a copy of the settings.

        Parameters
        ----------
        settings : Config
            The settings before the change.

        Returns
        -------
        Config
        """
        return replace(settings, **{self.field: self.value})


Intervention = Flip | Change


def checked_interventions(interventions: Iterable[Intervention], config: Config) -> tuple[Intervention, ...]:
    """The interventions in order of time, or an InputError for one that does not fit the run."""
    checked: list[Intervention] = []
    for item in as_list("interventions", interventions):
        if not isinstance(item, Flip | Change):
            raise InputError(f"an intervention must be a Flip or a Change, not {abbreviate(item)}")
        t = whole_number("an intervention's t", item.t, 0, MAX_T)
        if isinstance(item, Flip):
            row = whole_number("row", item.row, 0, config.mu - 1)
            checked.append(Flip(t, row, whole_number("column", item.column, 0, config.n - 1)))
        else:
            field = one_of("a setting that changes during a run", item.field, CHANGEABLE)
            checked.append(Change(t, field, getattr(item.applied_to(config), field)))
    return tuple(sorted(checked, key=lambda item: item.t))
