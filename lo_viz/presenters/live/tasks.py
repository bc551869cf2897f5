"""Three things to try, for someone who comes to the full page from the tour."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from ... import theory
from ...model.config import Config
from ...model.simulation import Simulation


@dataclass(frozen=True)
class Task:
    """`answer` looks at the run, and says what it shows once the task is done. Until then it gives None."""

    ask: str
    answer: Callable[[Simulation], str | None]


def _win(sim: Simulation) -> str | None:
    step = sim.last_step
    if step is None or not step.extra_free_riders:
        return None
    return "Here a leader meets a donor, and their child wins. A star in the plots marks each such win."


def _longer_rows(sim: Simulation) -> str | None:
    settings, usual = sim.settings.built_in, Config().n
    if settings.n <= usual or settings.mu == 1:
        return None
    before, now = (theory.equilibrium_diversity(replace(settings, n=n), 0) for n in (usual, settings.n))
    return f"d* falls from {before:.2g} at n = {usual} to {now:.2g} at n = {settings.n:,}, so donors get rarer."


def _diversity_rule(sim: Simulation) -> str | None:
    settings, frontier = sim.settings, sim.frontier
    if settings.tie_breaker != "diversity" or not frontier.consolidated:
        return None
    if not sim.diversity > 2 * theory.equilibrium_diversity(settings, frontier.level):
        return None
    return "During a wait d now never falls, and it stays far above d*. The Lab shows what that is worth."


TASKS = (
    Task("Press Play, and watch for a win. You can also click any cell to flip its bit.", _win),
    Task("Make the rows longer with the slider for n. What happens to d*?", _longer_rows),
    Task("Choose the diversity rule as the tie rule, and press Play. What does d do?", _diversity_rule),
)
