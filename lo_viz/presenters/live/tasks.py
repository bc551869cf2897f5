"""Three things to try after the tour. They follow its argument: rows must differ, they hardly do, and how to help."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ... import theory
from ...model.config import Config
from ...model.event_log import StepEvent
from ...model.simulation import Simulation
from . import series
from .charts import two_digits

_USUAL_N = Config().n
_CLEARLY_MORE = 0.05  # a large d* cannot be doubled
_NEEDS = "This needs two or more rows, uniform crossover in some steps, and standard mutation."


class _Win(NamedTuple):
    t: int
    position: int  # the leader's first zero, from 1
    d: float
    settings: Config


@dataclass(frozen=True)
class Task:
    """`answer` looks at a run from some step on. It says what that shows once the task is done, and None before."""

    ask: str
    answer: Callable[[Simulation, int], str | None]


def _suits(settings: Config) -> bool:
    return settings.has_default_operators and settings.crossover_probability(consolidated=False) > 0


def _wins(sim: Simulation, since: int) -> Iterator[_Win]:
    """Those up to now, at any speed of play. Wins in the disorder before the first wait teach nothing."""
    log = sim.event_log()
    waits = log.t[log.best == log.worst]
    if not len(waits):
        return
    wins = log[log.has(StepEvent.EXTRA_FREE_RIDER) & (log.t > max(since, waits[0]))]
    for t, best, before in zip(wins.t.tolist(), wins.best_before.tolist(), wins.diversity_before.tolist(), strict=True):
        settings = next(settings for _, until, settings in series.eras(sim) if t <= until)
        if _suits(settings):
            yield _Win(t, best + 1, before, settings)


def _rows_differed(sim: Simulation, since: int) -> str | None:
    win = next(_wins(sim, since), None)
    if win is None:
        return None
    return (
        f"A win needs two rows that differ. At t = {win.t:,} a parent had a 1 at bit {win.position}, "
        "the leader's first zero. d measures how often rows differ."
    )


def _longer_rows(sim: Simulation, _: int) -> str | None:
    settings = sim.settings
    if settings.n <= _USUAL_N or not _suits(settings):
        return None
    before, now = (theory.equilibrium_diversity(replace(settings, n=n)) for n in (_USUAL_N, settings.n))
    return (
        f"d* falls from {two_digits(before)} at n = {_USUAL_N} to {two_digits(now)} at n = {settings.n:,}. "
        f"At d*, two rows differ in fewer than μχ = {settings.mu * settings.chi:g} bits, however long they are."
    )


def _diversity_rule(sim: Simulation, since: int) -> str | None:
    for win in _wins(sim, since):
        equilibrium = theory.equilibrium_diversity(win.settings)
        if win.settings.tie_breaker == "diversity" and win.d > equilibrium + min(equilibrium, _CLEARLY_MORE):
            return (
                f"d was {two_digits(win.d)} at the win at t = {win.t:,}, against d* = {two_digits(equilibrium)}. "
                "A higher d makes wins more likely, and each win skips a wait. The Lab shows what that saves."
            )
    return None


TASKS = (
    Task("Press Play, watch for a win, and compare its two parents.", _rows_differed),
    Task(f"The vanilla rule pulls d to d*. Raise n above {_USUAL_N}. What happens to d*?", _longer_rows),
    Task("Choose the diversity rule as the tie rule, and play until a win. How high is d then?", _diversity_rule),
)


class ActiveTask:
    """One task in hand, which counts what happens from the moment that it was set."""

    def __init__(self, number: int, sim: Simulation) -> None:
        self.number, self._set_on, self._set_at = number, sim, sim.t
        self._answer: str | None = None

    def answer(self, sim: Simulation) -> str | None:
        """It stays once it is found, also if the run goes back."""
        since = self._set_at if sim is self._set_on else 0
        self._answer = TASKS[self.number].answer(sim, since) or self._answer
        return self._answer

    def ask(self, sim: Simulation) -> str:
        words = f"Task {self.number + 1} of {len(TASKS)}. {TASKS[self.number].ask}"
        return words if self._answer or _suits(sim.settings) else f"{words} {_NEEDS}"
