"""What else could happen from this moment: the same strings with other luck."""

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
from .chunk import run_seed
from .intervals import wilson_interval

_POINTS = 33


class _Futures:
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
    """Futures of a consolidated population, given that they stay on its level.

    Whether a step leaves the level depends on its mutation alone, so drawing such a step again
    gives exactly that condition. With operators of one's own it is only the same procedure.
    """

    def __init__(self, sim: Simulation, futures: int = 300, steps: int | None = None) -> None:
        super().__init__(sim, futures)
        self.level, self.start = sim.frontier.level, sim.diversity
        if not sim.frontier.consolidated:
            raise InputError("the population is in a takeover; run_until('consolidation') first")
        if math.isnan(self.start):
            raise InputError("d is undefined here: it needs two rows and a tail")
        wait = theory.level_wait(self.settings.built_in, self.level)
        if steps is None:
            settle = 0.0
            if follows_recursion(self.settings):
                settle = 4 * theory.relaxation_time(self.settings, self.level)
            steps = math.ceil(min(max(settle, 1.5 * wait), 4 * wait))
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
                            raise InputError("these rules leave the level too soon for any future to stay on it")
                    yield
                distances.append(engine.tail_distance)
            self._distances.append(distances)

    @property
    def finished(self) -> int:
        return len(self._distances)

    @property
    def diversities(self) -> NDArray[np.float64]:
        """d in each finished future (rows) at each of `steps` (columns)."""
        settings = self.settings
        return np.asarray(normalised_distance(np.array(self._distances), self.level, settings.n, settings.mu))

    def frame(self) -> pd.DataFrame:
        """By time: the mean d, its standard error, the 10% and 90% quantiles, and theory's mean."""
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
    """`wins` of `futures` won an extra free rider; `low` and `high` are the share's 95% interval."""

    wins: int
    futures: int
    share: float
    low: float
    high: float


class TakeoverFutures(_Futures):
    """Futures of a takeover, each followed until an extra free rider or the consolidation."""

    def __init__(self, sim: Simulation, futures: int = 300) -> None:
        super().__init__(sim, futures)
        if sim.frontier.consolidated:
            raise InputError("the population is consolidated; run_until('improvement') first")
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
    """Replay a wait with other luck, and follow the mean of d.

    Parameters
    ----------
    sim : Simulation
        A run whose rows are all equally fit at its present step. It is not changed.
    futures : int
        How many futures. Each stays on the present level.
    steps : int, optional
        How far to follow them. By default, for one and a half to four mean waits.

    Returns
    -------
    pandas.DataFrame
        A row for each of up to 33 times ``t``: the ``mean`` of d, its standard ``error``, the quantiles ``q10`` and
        ``q90``, and the exact mean by ``theory``, which is NaN where there is none.

    Examples
    --------
    >>> from lo_viz import Config, Simulation, level_futures
    >>> same_rows = [[1] * 40 + [0] * 60] * 8
    >>> last = level_futures(Simulation(Config(), same_rows), steps=50).iloc[-1]
    >>> print(f"{last['mean']:.2f} against {last.theory:.2f}")
    0.05 against 0.05
    """
    experiment = LevelFutures(sim, futures, steps)
    for _ in experiment.work():
        pass
    return experiment.frame()


def takeover_futures(sim: Simulation, futures: int = 300) -> Odds:
    """Replay a takeover with other luck, and count how often crossover wins before it ends.

    Parameters
    ----------
    sim : Simulation
        A run in a takeover at its present step. It is not changed.
    futures : int
        How many futures.

    Returns
    -------
    Odds
        ``wins`` of ``futures`` won. That is the ``share``, with the 95% interval ``low`` to ``high``.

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
