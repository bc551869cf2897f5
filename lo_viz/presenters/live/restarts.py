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

START_PHRASES = {"random": "a random population", "zeros": "all zeros"}
_SHARED_IN_A_RACE = ("n", "init", "seed")


def with_changes(sims: Sequence[Simulation], run: int, changes: Mapping[str, Any]) -> Moment:
    """A restart with the current settings and these changes to one run.

    χ is reduced if n is too small for it. The runs of a race share their start, so a given population that no longer
    fits one of them is dropped from both.
    """
    check_live_limits(changes)
    configs, keeps_start = [], "init" not in changes
    for index, sim in enumerate(sims):
        applied = {name: value for name, value in changes.items() if index == run or name in _SHARED_IN_A_RACE}
        if "n" in applied and sim.settings.chi > max_chi(applied["n"]):
            applied["chi"] = max_chi(applied["n"])
        config = replace(sim.settings, **applied)
        if sim.given_population is not None and sim.given_population.shape != (config.mu, config.n):
            keeps_start = False
        configs.append(config)
    populations = [sim.given_population if keeps_start else None for sim in sims]
    return Moment(tuple(map(RunSpec, configs, populations)))


def side_effects(before: Sequence[Simulation], after: Sequence[Simulation], changes: Mapping[str, Any]) -> str:
    """A notice about whatever a restart has changed besides the requested settings."""
    sentences = []
    pairs = list(zip(before, after, strict=True))
    if "n" in changes and any(old.settings.chi != new.settings.chi for old, new in pairs):
        sentences.append(f"χ can be at most n/2, so it is now {max_chi(changes['n']):g}.")
    start_was_dropped = any(old.given_population is not None and new.given_population is None for old, new in pairs)
    if start_was_dropped and "init" not in changes:
        subject = "both runs now start" if len(after) > 1 else "the run now starts"
        start = START_PHRASES[after[0].config.init]
        sentences.append(f"The given population does not fit these settings, so {subject} from {start}.")
    return " ".join(sentences)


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
