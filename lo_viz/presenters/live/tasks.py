"""The three tasks that follow the tour.

They retrace its argument: crossover needs parents that differ, the vanilla GA has little diversity, and diversity
tie-breaking raises it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ... import theory
from ...model.config import Config
from ...model.event_log import StepEvent
from ...model.rules import tie_breaker_info
from ...model.simulation import Simulation
from . import series
from .charts import two_digits

_DEFAULT_N = Config().n
_CLEAR_MARGIN = 0.05  # d is clearly above d* if it is twice as large, or larger by this much
_REQUIREMENTS = "This needs μ ≥ 2, p_c > 0, uniform crossover and standard bit mutation."


class _Win(NamedTuple):
    """A win, with the diversity and the settings just before it."""

    t: int
    position: int  # the leader's first zero, counted from 1
    d: float
    settings: Config


@dataclass(frozen=True)
class Task:
    """A task for the viewer.

    `answer` inspects a run from a given step on. It returns the conclusion once the task is done, and None before.
    """

    ask: str
    answer: Callable[[Simulation, int], str | None]


def _is_suitable(settings: Config) -> bool:
    return settings.has_default_operators and settings.crossover_probability(consolidated=False) > 0


def _wins(sim: Simulation, since: int) -> Iterator[_Win]:
    """The wins from `since` to the current step, read from the log so that the playback speed does not matter.

    Wins before the first wait are omitted, because they only reflect the random initial population.
    """
    log = sim.event_log()
    waits = log.t[log.best == log.worst]
    if not len(waits):
        return
    wins = log[log.has(StepEvent.EXTRA_FREE_RIDER) & (log.t > max(since, waits[0]))]
    for t, best, before in zip(wins.t.tolist(), wins.best_before.tolist(), wins.diversity_before.tolist(), strict=True):
        settings = next(settings for _, until, settings in series.settings_periods(sim) if t <= until)
        if _is_suitable(settings):
            yield _Win(t, best + 1, before, settings)


def _parents_differ_answer(sim: Simulation, since: int) -> str | None:
    win = next(_wins(sim, since), None)
    if win is None:
        return None
    return (
        f"An extra free rider needs parents that differ. At t = {win.t:,} one had a 1 at position {win.position}, "
        "the leader's first zero. The diversity d measures how often individuals differ."
    )


def _larger_n_answer(sim: Simulation, _: int) -> str | None:
    settings = sim.settings
    if settings.n <= _DEFAULT_N or not _is_suitable(settings):
        return None
    before, now = (theory.equilibrium_diversity(replace(settings, n=n)) for n in (_DEFAULT_N, settings.n))
    return (
        f"d* falls from {two_digits(before)} at n = {_DEFAULT_N} to {two_digits(now)} at n = {settings.n:,}. "
        f"At d*, the average Hamming distance is below μχ = {settings.mu * settings.chi:g}, however large n is."
    )


def _tie_breaking_answer(sim: Simulation, since: int) -> str | None:
    for win in _wins(sim, since):
        equilibrium = theory.equilibrium_diversity(win.settings)
        prefers_diversity = tie_breaker_info(win.settings.tie_breaker).compares_distances
        if prefers_diversity and win.d > equilibrium + min(equilibrium, _CLEAR_MARGIN):
            return (
                f"d was {two_digits(win.d)} at the win at t = {win.t:,}, against d* = {two_digits(equilibrium)}. "
                "A higher d makes wins more likely, and each win skips a wait. The Lab shows the runtime saved."
            )
    return None


TASKS = (
    Task("Press Play, watch for an extra free rider, and compare the two parents.", _parents_differ_answer),
    Task(
        f"In the vanilla GA, d tends to the equilibrium d*. Raise n above {_DEFAULT_N}. What happens to d*?",
        _larger_n_answer,
    ),
    Task(
        "Set Tie-breaking to “prefer diversity” and play until an extra free rider. How high is d?",
        _tie_breaking_answer,
    ),
)


class ActiveTask:
    """The current task. Only events after it was started count towards it."""

    def __init__(self, number: int, sim: Simulation) -> None:
        self.number, self._start_sim, self._start_t = number, sim, sim.t
        self._answer: str | None = None

    def answer(self, sim: Simulation) -> str | None:
        """The task's conclusion, or None. Once found it is kept, even if the run goes back."""
        since = self._start_t if sim is self._start_sim else 0
        self._answer = TASKS[self.number].answer(sim, since) or self._answer
        return self._answer

    def ask(self, sim: Simulation) -> str:
        text = f"Task {self.number + 1} of {len(TASKS)}. {TASKS[self.number].ask}"
        return text if self._answer or _is_suitable(sim.settings) else f"{text} {_REQUIREMENTS}"
