"""The `Crossing` widget for notebooks."""

from __future__ import annotations

import secrets

from ..presenters.live.scenes import scene_moment
from ..presenters.tour.crossing import DonorCrossoverStop
from ..presenters.tour.stop import StopHistory
from .shell.shell import Shell
from .tour.panel import StopPanel


class Crossing(Shell):
    """A widget in which a student crosses a leader with a donor, once or 100 times, without mutation.

    It shows the two coins that decide each crossover, and counts the offspring that beat the leader. It does not
    reveal the probability, so that a lesson can ask for it. Each widget uses different random numbers.

    Examples
    --------
    It is displayed when it is the last expression in a notebook cell.

    >>> from lo_viz import Crossing
    >>> panel = Crossing()
    >>> panel.close()
    """

    def __init__(self) -> None:
        super().__init__("lo-embedded lo-crossing")
        population = scene_moment("quarter").replay().population
        stop = DonorCrossoverStop(population, secrets.randbelow(1_000_000), parents=(0, 1), asks=False)
        self.page = StopPanel(self, StopHistory(stop))
        self.mount(self.page.widget)
