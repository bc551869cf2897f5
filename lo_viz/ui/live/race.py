"""The end of a race: its outcome, both ledgers, and more races on request."""

from __future__ import annotations

from ...experiments.job import Job
from ...presenters.live import race
from ...presenters.live.session import Session
from ..parts.build import box, label, set_class, table, text
from ..shell.shell import Shell
from . import words

_NO_LEDGER = "This race has no ledger: that needs a random start, built-in rules, and no change by hand."


class RaceEnd:
    def __init__(self, shell: Shell, session: Session) -> None:
        self._session = session
        self._job: Job | None = None
        self._races = 0
        self._outcome, self._ledgers, self._tally = label("lo-outcome"), label("lo-ledgers"), label("lo-tally")
        tip = "Race the same two settings with other seeds, and count"
        self._more = shell.button(f"{race.MORE_RACES} more races", self._race_more, tip, "lo-primary")
        self._parts = [self._outcome, self._ledgers, box("lo-toolbar", self._more, self._tally)]
        self.widget = box("lo-group lo-gone")
        shell.made += self._parts

    @property
    def decided(self) -> bool:
        return len(self._session.sims) > 1 and self._session.done

    @property
    def running(self) -> bool:
        return self._job is not None and self._job.running

    def _race_more(self) -> None:
        self._races += race.MORE_RACES
        self._job = Job(race.more_races(self._session.sims, self._races))
        self._job.start()

    def forget(self) -> None:
        if self._job:
            self._job.cancel()
        self._job, self._races = None, 0

    def draw(self) -> str:
        """Returns what a screen reader says."""
        set_class(self.widget, "lo-gone", not self.decided)
        self.widget.children = self._parts if self.decided else []
        sims = self._session.sims
        if not self.decided or (self._job and self._job.batch.configs != race.more_races(sims, 1).configs):
            self.forget()
        if not self.decided:
            return ""
        outcome, rows = race.outcome(*sims), race.ledger_rows(sims)
        self._outcome.value = words.sentence(outcome)
        self._ledgers.value = table(rows[0], rows[1:]) if rows else _NO_LEDGER
        self._more.disabled = self.running
        tally = "One race proves little, as luck can outweigh all the rest."
        if self._job:
            self._job.raise_error()
            tally = race.tally(self._job.batch.results())
        self._tally.value = text(tally)
        return f"{outcome.text} {tally}"
