"""How fast Play goes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ... import theory
from ...model.simulation import Simulation

HOLD_SECONDS = 5.0
READABLE_RATE = 2.5  # steps a second at which the sentence on each step can still be read
_GUIDED_WAITING_SECONDS = 25
_GUIDED_TAKEOVER_SECONDS = 4
_PATIENCE_SECONDS = 9


class Pace:
    """Turns seconds into steps. The guided speed hurries, slows down for donors, and holds."""

    def __init__(self) -> None:
        self.rate = 0.0
        self._played = 0.0
        self._has_held = False
        self._owed = 1.0  # Play takes its first step at once
        self._hold = 0.0

    @property
    def holding(self) -> bool:
        return self._hold > 0

    @property
    def delay(self) -> float:
        """Seconds until there is something new to show."""
        return self._hold or (max(0.0, 1 - self._owed) / self.rate if self.rate else 0.0)

    def resume(self) -> None:
        self._owed, self._hold, self.rate = 1.0, 0.0, 0.0

    def hold(self) -> None:
        self._hold, self._has_held = HOLD_SECONDS, True

    def steps_due(self, seconds: float, speed: str, sims: Sequence[Simulation]) -> int:
        seconds = min(seconds, self.delay + 0.5)  # a hidden tab's time does not count
        if self.holding:
            self._hold = max(0.0, self._hold - seconds)
            return 0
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
        settings = sim.settings
        if speed.isdigit():
            return float(speed)
        takeover = settings.mu * math.log(settings.mu)
        whole_run = theory.one_plus_one_runtime(settings) + settings.n * takeover / 2
        if speed != "guided":
            return max(1.0, whole_run / int(speed.removesuffix("s")))
        # Until it has shown one extra free rider, the guide grows impatient: first with the waiting,
        # and later with takeovers whose donors come to nothing.
        impatience = 0.0 if self._has_held else min(self._played, 30)
        hurry = max(3.0, whole_run / _GUIDED_WAITING_SECONDS) * 2 ** (impatience / 3)
        frontier = sim.frontier
        if not frontier.donors:
            return float(hurry)
        slow = max(2.0, takeover / theory.stay_probability(settings, frontier.level) / _GUIDED_TAKEOVER_SECONDS)
        return float(min(hurry, slow * 2 ** max(0.0, impatience - _PATIENCE_SECONDS)))
