"""The speed of playback, and the pauses of guided play."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ... import theory
from ...formats.moment import Moment
from ...model.engine import step_work
from ...model.simulation import Simulation
from ...model.step import Step
from ...theory.mutation import with_known_operators
from .matrix_view import Stage

STAGE_SECONDS = {Stage.CHANCE: 3.5, Stage.CROSSOVER: 4.5, Stage.ARRIVAL: 2.5}
READABLE_RATE = 2.5  # steps per second at which each step's sentence can still be read
_GUIDED_WAITING_SECONDS = 25
_GUIDED_TAKEOVER_SECONDS = 4
_MAX_SLOW_SECONDS = 9
_MAX_LOOKAHEAD_WORK = 1e9  # word operations: under a second, and enough for a run at typical settings


def _simplicity(sim: Simulation, step: Step) -> int:
    """A score from 0 to 3 for how easy a win is to explain.

    A win beyond k+2 scores 0. A win at k+2 scores 1, plus 1 if it gains a single level, plus 1 if the population has
    been consolidated before.
    """
    if step.best_before > step.worst_before + 1:
        return 0
    score = 1
    if step.gain == 1:
        score += 1
    if sim.previous("consolidation") is not None:
        score += 1
    return score


def simplest_win_time(sim: Simulation) -> int:
    """The time of the earliest of the simplest wins, from the current one on."""
    lookahead = Moment.of(sim).replay()
    limit, step = sim.t + int(_MAX_LOOKAHEAD_WORK / step_work(sim.settings)), lookahead.last_step
    best, best_t = -1, sim.t
    while step and best < 3:
        if (score := _simplicity(lookahead, step)) > best:
            best, best_t = score, step.t
        step = lookahead.run_until("extra_free_rider", limit - lookahead.t)
    return best_t


class Pace:
    """Converts elapsed seconds into steps.

    Guided play runs fast through waits, slows down while there is a donor, and holds on each stage of a win.
    """

    def __init__(self) -> None:
        self.rate = 0.0
        self.stage: Stage | None = None
        self._played = 0.0
        self._has_held = False
        self._skipped_wins: tuple[object, range] = (None, range(0))
        self._steps_due = 1.0  # Play takes its first step at once
        self._hold = 0.0

    @property
    def holding(self) -> bool:
        return self.stage is not None

    @property
    def delay(self) -> float:
        """The number of seconds until there is something new to show."""
        if self._hold or not self.rate:
            return self._hold
        return max(0.0, 1 - self._steps_due) / self.rate

    def resume(self) -> None:
        self._steps_due, self._hold, self.stage, self.rate = 1.0, 0.0, None, 0.0

    def on_win(self, sim: Simulation) -> None:
        """Hold on the run's current win, unless no win has been shown yet and a simpler one follows."""
        if not self._has_held:
            run, times = self._skipped_wins
            if run != (sim, sim.interventions) or sim.t not in times:
                times = range(sim.t, simplest_win_time(sim) + 1)
                self._skipped_wins = (sim, sim.interventions), times
            if sim.t < times[-1]:
                return
        self.stage, self._hold, self._has_held = Stage.CHANCE, STAGE_SECONDS[Stage.CHANCE], True

    def steps_due(self, seconds: float, speed: str, sims: Sequence[Simulation]) -> int:
        seconds = min(seconds, self.delay + 0.5)  # ignore the time that a tab spent hidden
        if self.stage is not None:
            self._hold -= seconds
            if self._hold <= 1e-9:
                self.stage = None if self.stage is Stage.ARRIVAL else Stage(self.stage + 1)
                self._hold = 0.0 if self.stage is None else STAGE_SECONDS[self.stage]
            return 0 if self.holding else 1
        self._played += seconds
        before = self.rate
        self.adapt(speed, sims)
        self._steps_due += min(before, self.rate) * seconds
        steps, self._steps_due = divmod(self._steps_due + 1e-9, 1)
        return int(steps)

    def adapt(self, speed: str, sims: Sequence[Simulation]) -> None:
        """Set the rate for the current state of the runs."""
        self.rate = min((self._rate(speed, sim) for sim in sims if not sim.done), default=0.0)

    def _rate(self, speed: str, sim: Simulation) -> float:
        settings = with_known_operators(sim.settings)
        if speed.isdigit():
            return float(speed)
        takeover = settings.mu * math.log(settings.mu)
        whole_run = theory.one_plus_one_runtime(settings) + settings.n * takeover / 2
        if speed != "guided":
            return max(1.0, whole_run / int(speed.removesuffix("s")))
        # Until the first win has been shown, play keeps accelerating: at first only through
        # the waits, and later also through takeovers with donors.
        seconds_without_win = 0.0 if self._has_held else min(self._played, 30)
        fast = max(3.0, whole_run / _GUIDED_WAITING_SECONDS) * 2 ** (seconds_without_win / 3)
        frontier = sim.frontier
        if not frontier.donors or not settings.crossover_probability(consolidated=False):
            return float(fast)
        slow = max(
            2.0, takeover / max(1e-9, theory.stay_probability(settings, frontier.level)) / _GUIDED_TAKEOVER_SECONDS
        )
        return float(min(fast, slow * 2 ** max(0.0, seconds_without_win - _MAX_SLOW_SECONDS)))
