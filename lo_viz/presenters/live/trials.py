"""The futures of one takeover side by side, as donors are planted in it."""

from __future__ import annotations

from .futures import percent
from .session import Session

_MOST = 6


class Trials:
    def __init__(self) -> None:
        self._moment: object = None
        self._columns: list[tuple[str, str]] = []

    def rows(self, session: Session) -> list[list[str]]:
        """A table with a column for each trial, and one for the present if it is untried. Empty in a wait."""
        sim, frontier = session.sim, session.sim.frontier
        if self._moment != (moment := (sim, sim.t, sim.settings)):
            self._moment, self._columns = moment, []
        if frontier.consolidated or frontier.done or session.open_question:
            return []
        donors, futures = str(len(frontier.donors)), session.futures_from_now(sim)
        if futures and futures.odds and (column := (donors, percent(futures.odds.share))) not in self._columns:
            self._columns = [*self._columns, column][-_MOST:]
        columns = self._columns if futures else [*self._columns, (donors, "?")]
        return [
            ["Donors", *(donors for donors, _ in columns)],
            ["Futures with a win", *(share for _, share in columns)],
        ]
