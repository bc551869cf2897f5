"""A leader and a donor to cross by hand, for notebooks."""

from __future__ import annotations

import secrets

from ..presenters.live.scenes import scene_moment
from ..presenters.tour.crossing import OddsStop
from ..presenters.tour.stop import Visit
from .shell.shell import Shell
from .tour.panel import StopPanel


class Crossing(Shell):
    """A leader and a donor to cross by hand, once or 100 times, with no mutation.

    It shows the two coins that decide each crossover, and counts the children that beat the leader. It does not
    tell the odds, so a lesson can ask for them. The coins differ from one panel to the next.

    Examples
    --------
    As the last line of a notebook's cell, it shows itself.

    >>> from lo_viz import Crossing
    >>> panel = Crossing()
    >>> panel.close()
    """

    def __init__(self) -> None:
        super().__init__("lo-embedded lo-crossing")
        rows = scene_moment("quarter").replay().population
        stop = OddsStop(rows, secrets.randbelow(1_000_000), parents=(0, 1), asks=False)
        self.page = StopPanel(self, Visit(stop))
        self.mount(self.page.widget)
