"""The waits of stops 7 and 8. Each starts from the identical rows that the takeover of stop 3 has left.

Longer rows are those rows stretched, so that k is the same share of them. A lucky flip is then as many times rarer
as the rows are longer, and so the wait is given as many times the steps.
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
from .run import CONFIG, setting

STRETCH = 5
LENGTHS = tuple(CONFIG.n * STRETCH**times for times in range(3))
LONG_LENGTHS = tuple(n * STRETCH for n in LENGTHS)  # on which the diversity rule's d is seen to level off
WAITS = 200
_STEPS_PER_BIT = 2
_FEW = 4  # bits that are counted at a glance


@dataclass(frozen=True)
class Wait:
    """A wait on rows of `n` bits, under one tie rule."""

    n: int = CONFIG.n
    rule: str = "offspring"

    @property
    def config(self) -> Config:
        return replace(CONFIG, n=self.n, tie_breaker=self.rule)

    @property
    def rows(self) -> Bits:
        leader = np.repeat(setting().opened[setting().leader], self.n // CONFIG.n)
        return np.tile(leader, (CONFIG.mu, 1))

    @property
    def level(self) -> int:
        return leading_ones(self.rows[0])

    @property
    def tail(self) -> int:
        """How many bits d is measured on."""
        return self.n - self.level - 1

    @property
    def steps(self) -> int:
        return _STEPS_PER_BIT * self.n

    @property
    def equilibrium(self) -> float:
        return float(theory.equilibrium_diversity(self.config))


def _lasting(wait: Wait) -> Iterator[Simulation]:
    """Real runs, seed by seed, in which no lucky flip ends the wait early. Each stands at the wait's end."""
    for seed in count(1):
        sim = Simulation(replace(wait.config, seed=seed), wait.rows)
        if sim.run_until("improvement", wait.steps) is None:
            yield sim


@cache
def played(wait: Wait, number: int) -> list[Bits]:
    """The rows at every step of one such run. Runs are numbered from 1."""
    sim = next(islice(_lasting(wait), number - 1, None))
    sim.seek(0)
    states = [sim.population]
    while sim.t < wait.steps:
        sim.step()
        states.append(sim.population)
    return states


@cache
def many(wait: Wait) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Some steps of the wait, and d at those steps in each of its futures."""
    futures = LevelFutures(Simulation(wait.config, wait.rows), WAITS, wait.steps)
    for _ in futures.work():
        pass
    return futures.steps, futures.diversities


def usual_diversity(wait: Wait) -> float:
    """The mean d at the wait's end: d* under the vanilla rule, and measured where no formula gives it."""
    return wait.equilibrium if wait.rule == "offspring" else float(many(wait)[1][:, -1].mean())


@cache
def usual_differences(wait: Wait) -> NDArray[np.intp]:
    """Where rows 1 and 2 differ, in the first run that ends with the usual number of such bits, or within 5%."""
    usual = round(usual_diversity(wait) * wait.tail)
    found = (np.flatnonzero(sim.population[0] != sim.population[1]) for sim in _lasting(wait))
    return next(
        columns for columns in found if abs(len(columns) - usual) <= usual / 20 and _can_be_counted(columns, wait.n)
    )


def _can_be_counted(columns: NDArray[np.intp], n: int) -> bool:
    """A few marks must not run into one. Many are not counted one by one."""
    return len(columns) > _FEW or bool((np.diff(columns) >= n / 12).all())
