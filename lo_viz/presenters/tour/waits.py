"""The waits of stops 7 and 8, which start from the identical individuals that the takeover of stop 3 has left.

For a larger n, those strings are stretched so that k/n stays the same. An improving mutation is then rarer by the same
factor, so the wait gets proportionally more steps.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import count, islice

import numpy as np
from numpy.typing import NDArray

from ... import theory
from ...experiments.futures import LevelFutures
from ...model.arrays import Bits
from ...model.config import Config
from ...model.simulation import Simulation
from ...model.step import leading_ones
from ...theory.diversity import has_one_equilibrium
from .run import CONFIG, tour_run

STRETCH = 5
LENGTHS = tuple(CONFIG.n * STRETCH**times for times in range(3))
LONG_LENGTHS = tuple(n * STRETCH for n in LENGTHS)  # long enough for d to level off with diversity tie-breaking
WAITS = 200
_STEPS_PER_BIT = 2
_COUNTABLE = 4  # so many marks can be counted at a glance


@dataclass(frozen=True)
class Wait:
    """A wait with string length `n` and one tie-breaker."""

    n: int = CONFIG.n
    rule: str = "offspring"

    @property
    def config(self) -> Config:
        return replace(CONFIG, n=self.n, tie_breaker=self.rule)

    @property
    def population(self) -> Bits:
        leader = np.repeat(tour_run().improved[tour_run().leader], self.n // CONFIG.n)
        return np.tile(leader, (CONFIG.mu, 1))

    @property
    def level(self) -> int:
        return leading_ones(self.population[0])

    @property
    def tail(self) -> int:
        """The number of positions on which d is measured."""
        return self.n - self.level - 1

    @property
    def steps(self) -> int:
        return _STEPS_PER_BIT * self.n

    @property
    def has_equilibrium(self) -> bool:
        return has_one_equilibrium(self.config)

    @property
    def equilibrium(self) -> float:
        return float(theory.equilibrium_diversity(self.config))


def _uninterrupted_runs(wait: Wait) -> Iterator[Simulation]:
    """Yield the runs, seed by seed, in which no improvement ends the wait early. Each is at the wait's last step."""
    for seed in count(1):
        sim = Simulation(replace(wait.config, seed=seed), wait.population)
        if sim.run_until("improvement", wait.steps) is None:
            yield sim


@cache
def single_wait(wait: Wait, number: int) -> list[Bits]:
    """The population at every step of one uninterrupted wait. They are numbered from 1."""
    sim = next(islice(_uninterrupted_runs(wait), number - 1, None))
    sim.seek(0)
    states = [sim.population]
    while sim.t < wait.steps:
        sim.step()
        states.append(sim.population)
    return states


@cache
def many_waits(wait: Wait) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Some steps of the wait, and d at those steps in each of its futures."""
    futures = LevelFutures(Simulation(wait.config, wait.population), WAITS, wait.steps)
    for _ in futures.work():
        pass
    return futures.steps, futures.diversities


def mean_diversity(wait: Wait) -> float:
    """The mean d at the wait's end: d* for the vanilla GA, and a measurement where no formula gives it."""
    return wait.equilibrium if wait.has_equilibrium else float(many_waits(wait)[1][:, -1].mean())


@cache
def typical_differences(wait: Wait) -> NDArray[np.intp]:
    """The positions in which rows 1 and 2 differ, in the first run that ends within 5% of the mean distance."""
    usual = round(mean_diversity(wait) * wait.tail)
    found = (np.flatnonzero(sim.population[0] != sim.population[1]) for sim in _uninterrupted_runs(wait))
    return next(
        columns for columns in found if abs(len(columns) - usual) <= usual / 20 and _can_be_counted(columns, wait.n)
    )


def _can_be_counted(columns: NDArray[np.intp], n: int) -> bool:
    """Whether a few marks are far enough apart to be counted. Nobody counts many marks, so those always pass."""
    return len(columns) > _COUNTABLE or bool((np.diff(columns) >= n / 12).all())
