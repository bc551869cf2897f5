"""The futures of one takeover side by side, as donors are planted in it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ...experiments.futures import Odds
from .session import Session

_MOST = 6


@dataclass(frozen=True)
class Trial:
    """What the leader's first zero held when the futures were run."""

    donors: int
    differing_pairs: int
    d: float
    odds: Odds | None = None


class Trials:
    def __init__(self) -> None:
        self._moment: object = None
        self._done: list[Trial] = []

    def rows(self, session: Session) -> list[list[str]]:
        """A table with a column for each trial, and one for the present if it is untried. Empty in a wait."""
        sim = session.sim
        frontier, mu = sim.frontier, sim.config.mu
        if self._moment != (sim, sim.t):
            self._moment, self._done = (sim, sim.t), []
        if frontier.consolidated or frontier.done or math.isnan(sim.diversity):
            return []
        donors = len(frontier.donors)
        now = Trial(donors, donors * (mu - donors), sim.diversity)
        if session.odds and replace(now, odds=session.odds) not in self._done:
            self._done = [*self._done, replace(now, odds=session.odds)][-_MOST:]
        trials = self._done if session.odds else [*self._done, now]
        pairs = math.comb(mu, 2)
        return [
            ["Donors in the framed column", *(str(trial.donors) for trial in trials)],
            ["Pairs of rows that differ in it", *(_share(trial.differing_pairs, pairs) for trial in trials)],
            ["d, the forecast of that share", *(f"{trial.d:.2f}" for trial in trials)],
            ["Futures with a win", *(f"{trial.odds.share:.0%}" if trial.odds else "?" for trial in trials)],
        ]


def _share(differing: int, pairs: int) -> str:
    return f"{differing} of {pairs} = {differing / pairs:.2f}"
