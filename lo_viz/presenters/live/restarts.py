"""Builds the moments at which the controls restart the current runs."""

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
    """A restart with the current settings and these changes to one run. χ is reduced if n is too small for it."""
    check_live_limits(changes)
    specs = []
    for index, sim in enumerate(sims):
        applied = {name: value for name, value in changes.items() if index == run or name in _SHARED_IN_A_RACE}
        if "n" in applied and sim.settings.chi > max_chi(applied["n"]):
            applied["chi"] = max_chi(applied["n"])
        config = replace(sim.settings, **applied)
        keeps_start = "init" not in applied and (config.n, config.mu) == (sim.config.n, sim.config.mu)
        specs.append(RunSpec(config, sim.given_population if keeps_start else None))
    return Moment(tuple(specs))


def from_population(sim: Simulation, population: Bits) -> Moment:
    """A restart from a given population, with n and μ taken from its shape."""
    mu, n = population.shape
    config = replace(sim.settings, n=n, mu=mu, chi=min(sim.settings.chi, max_chi(n)))
    return Moment((RunSpec(config, population),))


def with_second_run(sim: Simulation) -> Moment:
    """A race of a vanilla GA against diversity tie-breaking, or of any other tie-breaker against the vanilla GA."""
    settings = sim.settings
    is_vanilla = tie_breaker_info(settings.tie_breaker).theorem == "vanilla"
    other = replace(settings, tie_breaker="diversity" if is_vanilla else "offspring")
    return Moment(tuple(RunSpec(config, sim.given_population) for config in (settings, other)))
