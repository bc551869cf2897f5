"""A table that compares the futures of one takeover for different numbers of donors."""

from __future__ import annotations

from .futures import percent
from .session import Session

_MAX_COLUMNS = 6


class DonorTrials:
    """The results of the futures that were run at the current step. They are cleared when the run moves on."""

    def __init__(self) -> None:
        self._moment: object = None
        self._columns: list[tuple[str, str]] = []

    def rows(self, session: Session) -> list[list[str]]:
        """The table, with a column per trial and a "?" column if the current state is untried. Empty in a wait."""
        sim, frontier = session.sim, session.matrix_view(session.sim).frontier
        if self._moment != (moment := (sim, sim.t, sim.settings)):
            self._moment, self._columns = moment, []
        if frontier.consolidated or frontier.done or session.open_question:
            return []
        donors, futures = str(len(frontier.donors)), session.futures_from_now(sim)
        if futures and futures.odds and (column := (donors, percent(futures.odds.share))) not in self._columns:
            self._columns = [*self._columns, column][-_MAX_COLUMNS:]
        columns = self._columns if futures else [*self._columns, (donors, "?")]
        return [
            ["Donors", *(donors for donors, _ in columns)],
            ["Futures with a win", *(share for _, share in columns)],
        ]
