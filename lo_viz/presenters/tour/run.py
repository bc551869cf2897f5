"""The real run on which the tour takes place."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from statistics import fmean

from ... import theory
from ...model import algorithm
from ...model.arrays import Bits
from ...model.config import Config
from ...model.engine import NEVER, Engine
from ...model.event_log import StepEvent
from ...model.random_stream import RandomStream
from ...model.simulation import Simulation
from ...model.step import Step, leading_ones

# The seed is what `search` finds. That takes most of a second, so a test repeats it and visitors do not.
CONFIG = Config(n=20, mu=4, seed=33342)
_MIN_TAIL = 6  # on fewer bits d is mostly noise


@dataclass(frozen=True)
class TourRun:
    """Two consecutive populations: `waiting` on level k at step t, and `improved` by a flip at k+1."""

    t: int
    k: int
    waiting: Bits
    improved: Bits
    leader: int
    donor: int


@cache
def tour_run() -> TourRun:
    sim = Simulation(CONFIG)
    sim.run_until("extra_free_rider")
    t = sim.t - 2
    sim.seek(t)
    waiting, k = sim.population, sim.frontier.level
    sim.step()
    improved, (leader,), (donor,) = sim.population, sim.frontier.leaders, sim.frontier.donors
    return TourRun(t, k, waiting, improved, leader, donor)


def flipped(population: Bits, row: int, column: int) -> Bits:
    changed = population.copy()
    changed[row, column] ^= 1
    return changed


def step_on(population: Bits, t: int) -> Step:
    """One step on a copy of this population, with the random numbers of the run's step t."""
    return algorithm.step(
        population.copy(), list(map(leading_ones, population)), CONFIG, RandomStream(CONFIG.seed, t, CONFIG.chi)
    )


def search() -> int:
    """The first seed at which an improving mutation is followed at once by the run's first win, at position k+2."""
    engine = Engine(CONFIG)
    for seed in count(1):
        engine.begin(seed)
        log = engine.advance(NEVER, StepEvent.EXTRA_FREE_RIDER)
        if engine.done or len(log) < 2:
            continue
        opening, crossing = ([log.t[i], log.worst_before[i], log.best_before[i], log.best[i]] for i in (-2, -1))
        t, k = map(int, crossing[:2])
        if 4 <= k <= 8 and (opening, crossing) == ([t - 1, k, k, k + 1], [t, k, k + 1, k + 2]):
            sim = Simulation(replace(CONFIG, seed=seed))
            if _is_clear(sim, t) and _is_typical(sim, t):
                break
    return seed


def _is_clear(sim: Simulation, t: int) -> bool:
    """Whether step t − 1 changes just one bit and leaves one donor, and step t is a crossover with no flip."""
    sim.seek(t - 2)
    opening, donors, crossing = sim.step(), sim.frontier.donors, sim.step()
    in_place = bool((opening.crossed == opening.evicted).all())
    return in_place and len(opening.flips) == len(donors) == 1 and not crossing.flips


def _is_typical(sim: Simulation, t: int) -> bool:
    """Whether d is near d* both in the tour's population and, on average, in the run while its tail is long."""
    equilibrium: float = theory.equilibrium_diversity(sim.config)
    sim.seek(0)
    d = []
    while sim.frontier.best < sim.config.n - _MIN_TAIL:
        d.append(sim.diversity)
        sim.step()
    sim.seek(t - 2)
    return abs(sim.diversity / equilibrium - 1) < 0.3 and abs(fmean(d) / equilibrium - 1) < 0.2
