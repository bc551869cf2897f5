"""The starts that the controls can ask for, each made from the runs on show."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...formats.moment import Moment, RunSpec, check_live_limits
from ...model.arrays import Bits
from ...model.config import max_chi
from ...model.rules import tie_breaker_info
from ...model.simulation import Simulation

_SHARED_IN_A_RACE = ("n", "init", "seed")


def with_changes(sims: Sequence[Simulation], run: int, changes: Mapping[str, Any]) -> Moment:
    """The settings in use, with these changed for one run. χ gives way if the rows get too short for it."""
    check_live_limits(changes)
    specs = []
    for index, sim in enumerate(sims):
        own = {name: value for name, value in changes.items() if index == run or name in _SHARED_IN_A_RACE}
        if "n" in own and sim.settings.chi > max_chi(own["n"]):
            own["chi"] = max_chi(own["n"])
        config = replace(sim.settings, **own)
        keeps_start = "init" not in own and (config.n, config.mu) == (sim.config.n, sim.config.mu)
        specs.append(RunSpec(config, sim.given_population if keeps_start else None))
    return Moment(tuple(specs))


def from_rows(sim: Simulation, population: Bits) -> Moment:
    mu, n = population.shape
    config = replace(sim.settings, n=n, mu=mu, chi=min(sim.settings.chi, max_chi(n)))
    return Moment((RunSpec(config, population),))


def with_rival(sim: Simulation) -> Moment:
    """A race against the other kind of tie rule."""
    own = sim.settings
    is_vanilla = tie_breaker_info(own.tie_breaker).theorem == "vanilla"
    rival = replace(own, tie_breaker="diversity" if is_vanilla else "offspring")
    return Moment(tuple(RunSpec(config, sim.given_population) for config in (own, rival)))
