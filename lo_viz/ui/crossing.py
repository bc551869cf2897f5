"""A leader and a donor to cross by hand, for notebooks."""

from __future__ import annotations

import secrets

from ..presenters.live.scenes import scene_moment
from ..presenters.tour.crossing import Odds
from ..presenters.tour.stop import Visit
from .shell.shell import Shell
from .tour.panel import StopPanel


class Crossing(Shell):
    """Shows the coins of each crossover, and keeps a tally of the wins. It does not tell the odds."""

    def __init__(self) -> None:
        super().__init__("lo-embedded lo-crossing")
        rows = scene_moment("quarter").replay().population
        stop = Odds(rows, secrets.randbelow(1_000_000), parents=(0, 1), asks=False)
        self.page = StopPanel(self, Visit(stop))
        self.mount(self.page.widget)
