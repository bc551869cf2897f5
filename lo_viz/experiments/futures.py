"""Futures: many continuations of a run from its current population, each with different random numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import theory
from ..model.config import whole_number
from ..model.engine import NEVER, Engine
from ..model.errors import InputError
from ..model.event_log import StepEvent, normalised_distance
from ..model.simulation import Simulation
from ..theory.diversity import follows_recursion
from ..theory.mutation import with_known_operators
from .chunk import run_seed
from .intervals import wilson_interval

_POINTS = 33


class _Futures:
    """The base class of both kinds of futures. It restarts one engine from the same state with a new seed each time."""

    def __init__(self, sim: Simulation, futures: int) -> None:
        if sim.done:
            raise InputError("the run is at the optimum, so it has no futures")
        self.futures, self.t, self.settings = whole_number("futures", futures, 1, 1_000_000), sim.t, sim.settings
        self._engine = Engine(sim.settings, sim.population)
        self._origin = self._engine.snapshot()

    def _engines(self) -> Iterator[Engine]:
        for index in range(self.futures):
            self._engine.restore(self._origin)
            self._engine.reseed(run_seed(self.settings.seed + (self.t << 64), index))
            yield self._engine


class LevelFutures(_Futures):
    """Futures of a consolidated population, conditioned on staying on its fitness level.

    Whether a step leaves the level depends only on its mutation, so redrawing such a step gives exactly this
    conditional distribution. Custom operators get the same procedure, without that guarantee.
    """

    def __init__(self, sim: Simulation, futures: int = 300, steps: int | None = None) -> None:
        super().__init__(sim, futures)
        self.level, self.start = sim.frontier.level, sim.diversity
        if not sim.frontier.consolidated:
            raise InputError("the population is in a takeover; call run_until('consolidation') first")
        if math.isnan(self.start):
            raise InputError("d is undefined here: it needs at least two individuals and a tail")
        wait = theory.level_wait(with_known_operators(self.settings), self.level)
        if steps is None:
            settling_steps = 0.0
            if follows_recursion(self.settings):
                settling_steps = 4 * theory.relaxation_time(self.settings, self.level)
            steps = math.ceil(min(max(settling_steps, 1.5 * wait), 4 * wait))
        self.steps = np.unique(np.linspace(0, whole_number("steps", steps, 1), _POINTS).round().astype(np.int64))
        self._distances: list[list[int]] = []

    def work(self) -> Iterator[None]:
        """Run the futures, yielding every few milliseconds."""
        for engine in self._engines():
            distances, redrawn = [], 0
            for steps in self.steps.tolist():
                while engine.t < steps + redrawn:
                    engine.advance(steps + redrawn, StepEvent.IMPROVEMENT)
                    if engine.had(StepEvent.IMPROVEMENT):
                        engine.undo_improvement()
                        redrawn += 1
                        if redrawn > 100 * (steps + 10):
                            raise InputError(
                                "these rules leave the fitness level too soon for any future to stay on it"
                            )
                    yield
                distances.append(engine.tail_distance)
            self._distances.append(distances)

    @property
    def finished(self) -> int:
        return len(self._distances)

    @property
    def diversities(self) -> NDArray[np.float64]:
        """An array of d, with a row for each finished future and a column for each entry of `steps`."""
        settings = self.settings
        return np.asarray(normalised_distance(np.array(self._distances), self.level, settings.n, settings.mu))

    def frame(self) -> pd.DataFrame:
        """A table by time of the mean d, its standard error, its 10% and 90% quantiles, and the expected d."""
        settings = self.settings
        d = self.diversities
        low, high = np.quantile(d, [0.1, 0.9], axis=0)
        error = d.std(axis=0, ddof=1) / math.sqrt(len(d)) if len(d) > 1 else math.nan
        known = theory.has_diversity_theory(settings)
        expected = theory.expected_diversity(settings, self.level, self.start, self.steps) if known else math.nan
        columns = {"mean": d.mean(axis=0), "error": error, "q10": low, "q90": high, "theory": expected}
        return pd.DataFrame({"t": self.t + self.steps} | columns)


@dataclass(frozen=True)
class Odds:
    """The estimated probability of a win: `wins` of `futures`, or `share`, with the 95% interval `low` to `high`."""

    wins: int
    futures: int
    share: float
    low: float
    high: float


class TakeoverFutures(_Futures):
    """Futures of a takeover, each followed until an extra free rider or the end of the takeover."""

    def __init__(self, sim: Simulation, futures: int = 300) -> None:
        super().__init__(sim, futures)
        if sim.frontier.consolidated:
            raise InputError("the population is consolidated; call run_until('improvement') first")
        self.finished = self._wins = 0

    def work(self) -> Iterator[None]:
        """Run the futures, yielding every few milliseconds."""
        ends = StepEvent.EXTRA_FREE_RIDER | StepEvent.CONSOLIDATION
        for engine in self._engines():
            while not (engine.had(ends) or engine.done):
                engine.advance(NEVER, ends)
                yield
            self._wins += bool(engine.had(StepEvent.EXTRA_FREE_RIDER))
            self.finished += 1

    def odds(self) -> Odds:
        return Odds(self._wins, self.finished, self._wins / self.finished, *wilson_interval(self._wins, self.finished))


def level_futures(sim: Simulation, futures: int = 300, steps: int | None = None) -> pd.DataFrame:
    """Continue a wait many times with different random numbers, and track the mean diversity d.

    Parameters
    ----------
    sim : Simulation
        A run whose individuals all have the same fitness at its current step. It is not changed.
    futures : int
        The number of futures. Each stays on the current fitness level.
    steps : int, optional
        The length of each future. By default, between 1.5 and 4 times the expected length of the wait.

    Returns
    -------
    pandas.DataFrame
        A row for each of up to 33 times ``t``: the ``mean`` of d, its standard ``error``, the quantiles ``q10`` and
        ``q90``, and the exact expected d as ``theory``, which is NaN where no formula is known.

    Examples
    --------
    >>> from lo_viz import Config, Simulation, level_futures
    >>> population = [[1] * 40 + [0] * 60] * 8
    >>> last = level_futures(Simulation(Config(), population), steps=50).iloc[-1]
    >>> print(f"{last['mean']:.2f} against {last.theory:.2f}")
    0.05 against 0.05
    """
    experiment = LevelFutures(sim, futures, steps)
    for _ in experiment.work():
        pass
    return experiment.frame()


def takeover_futures(sim: Simulation, futures: int = 300) -> Odds:
    """Continue a takeover many times with different random numbers, and count how often an extra free rider occurs.

    Parameters
    ----------
    sim : Simulation
        A run that is in a takeover at its current step. It is not changed.
    futures : int
        The number of futures.

    Returns
    -------
    Odds
        In ``wins`` of the ``futures``, an extra free rider occurred before the takeover ended. ``share`` is their
        ratio, with the 95% confidence interval ``low`` to ``high``.

    Examples
    --------
    >>> from lo_viz import Config, Simulation, takeover_futures
    >>> leader, donor = [1, 1, 1, 1, 0, 0, 1, 0], [1, 1, 1, 0, 1, 1, 0, 0]
    >>> odds = takeover_futures(Simulation(Config(n=8, mu=2), [leader, donor]))
    >>> odds.wins, odds.futures
    (60, 300)
    """
    experiment = TakeoverFutures(sim, futures)
    for _ in experiment.work():
        pass
    return experiment.odds()
