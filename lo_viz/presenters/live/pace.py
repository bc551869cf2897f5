"""How fast Play goes, and where it holds."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ... import theory
from ...formats.moment import Moment
from ...model.engine import step_work
from ...model.simulation import Simulation
from ...model.step import Step
from .matrix_view import Stage

BEAT_SECONDS = {Stage.CHANCE: 3.5, Stage.CROSSOVER: 4.5, Stage.ARRIVAL: 2.5}
READABLE_RATE = 2.5  # steps a second at which the sentence on each step can still be read
_GUIDED_WAITING_SECONDS = 25
_GUIDED_TAKEOVER_SECONDS = 4
_PATIENCE_SECONDS = 9
_SCOUTING_WORK = 1e9  # word operations: under a second, and a whole run at any usual setting


def _plainness(sim: Simulation, step: Step) -> int:
    """0 for a win beyond k+2; at k+2, one more for a single level and one for a population that has settled."""
    if step.best_before > step.worst_before + 1:
        return 0
    plainness = 1
    if step.gain == 1:
        plainness += 1
    if sim.previous("consolidation") is not None:
        plainness += 1
    return plainness


def first_lesson(sim: Simulation) -> int:
    """The time of the plainest win from this one on; of equals, the first."""
    scout = Moment.of(sim).replay()
    limit, step = sim.t + int(_SCOUTING_WORK / step_work(sim.settings)), scout.last_step
    best, best_t = -1, sim.t
    while step and best < 3:
        if (plainness := _plainness(scout, step)) > best:
            best, best_t = plainness, step.t
        step = scout.run_until("extra_free_rider", limit - scout.t)
    return best_t


class Pace:
    """Turns seconds into steps. The guided speed hurries, slows down for donors, and holds."""

    def __init__(self) -> None:
        self.rate = 0.0
        self.stage: Stage | None = None
        self._played = 0.0
        self._has_held = False
        self._lesson: tuple[object, range] = (None, range(0))
        self._owed = 1.0  # Play takes its first step at once
        self._hold = 0.0

    @property
    def holding(self) -> bool:
        return self.stage is not None

    @property
    def delay(self) -> float:
        """Seconds until there is something new to show."""
        if self._hold or not self.rate:
            return self._hold
        return max(0.0, 1 - self._owed) / self.rate

    def resume(self) -> None:
        self._owed, self._hold, self.stage, self.rate = 1.0, 0.0, None, 0.0

    def meet(self, sim: Simulation) -> None:
        """Hold on the win that this run is at, unless the first to be shown should be a plainer one."""
        if not self._has_held:
            run, passed = self._lesson
            if run != (sim, sim.interventions) or sim.t not in passed:
                passed = range(sim.t, first_lesson(sim) + 1)
                self._lesson = (sim, sim.interventions), passed
            if sim.t < passed[-1]:
                return
        self.stage, self._hold, self._has_held = Stage.CHANCE, BEAT_SECONDS[Stage.CHANCE], True

    def steps_due(self, seconds: float, speed: str, sims: Sequence[Simulation]) -> int:
        seconds = min(seconds, self.delay + 0.5)  # a hidden tab's time does not count
        if self.stage is not None:
            self._hold -= seconds
            if self._hold <= 1e-9:
                self.stage = None if self.stage is Stage.ARRIVAL else Stage(self.stage + 1)
                self._hold = 0.0 if self.stage is None else BEAT_SECONDS[self.stage]
            return 0 if self.holding else 1
        self._played += seconds
        before = self.rate
        self.adapt(speed, sims)
        self._owed += min(before, self.rate) * seconds
        steps, self._owed = divmod(self._owed + 1e-9, 1)
        return int(steps)

    def adapt(self, speed: str, sims: Sequence[Simulation]) -> None:
        """Set the rate for the state that the runs are in now."""
        self.rate = min((self._rate(speed, sim) for sim in sims if not sim.done), default=0.0)

    def _rate(self, speed: str, sim: Simulation) -> float:
        settings = sim.settings.built_in
        if speed.isdigit():
            return float(speed)
        takeover = settings.mu * math.log(settings.mu)
        whole_run = theory.one_plus_one_runtime(settings) + settings.n * takeover / 2
        if speed != "guided":
            return max(1.0, whole_run / int(speed.removesuffix("s")))
        # Until it has shown one win, the guide grows impatient: first with the waiting,
        # and later with takeovers whose donors come to nothing.
        impatience = 0.0 if self._has_held else min(self._played, 30)
        hurry = max(3.0, whole_run / _GUIDED_WAITING_SECONDS) * 2 ** (impatience / 3)
        frontier = sim.frontier
        if not frontier.donors or not settings.crossover_probability(consolidated=False):
            return float(hurry)
        slow = max(
            2.0, takeover / max(1e-9, theory.stay_probability(settings, frontier.level)) / _GUIDED_TAKEOVER_SECONDS
        )
        return float(min(hurry, slow * 2 ** max(0.0, impatience - _PATIENCE_SECONDS)))
