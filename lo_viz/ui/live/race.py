"""The panel that appears at the end of a race."""

from __future__ import annotations

from ...experiments.cost import duration
from ...experiments.job import Job
from ...formats.moment import Moment
from ...presenters.lab.progress import progress
from ...presenters.live import race
from ...presenters.live.session import Session
from ..parts.build import box, label, set_class, span, table, text
from ..shell.shell import Shell
from . import markup

_MIN_ESTIMATE_SECONDS = 5  # shorter estimates are not shown


class RaceResult:
    """The outcome of a race, the time ledgers of both runs, and a button that runs more races."""

    def __init__(self, shell: Shell, session: Session) -> None:
        self._session = session
        self._latest_jobs: list[tuple[Moment, Job]] = []  # one for each race that has a tally
        self.poll_interval: float | None = None  # set by `draw` while more races are running
        self._outcome, self._ledgers, self._tally = label("lo-outcome"), label("lo-ledgers"), label("lo-tally")
        tip = "Repeat the race with other seeds, and count how often each run finishes first"
        self._more = shell.button(f"{race.MORE_RACES} more races", self._race_more, tip, "lo-primary")
        self._cancel = shell.button("Cancel", self.stop, "Stop, and keep the races that have finished")
        self._progress = label("lo-progress")
        self._toolbar = box("lo-toolbar")
        self._parts = [self._outcome, self._ledgers, self._toolbar]
        self.widget = box("lo-group lo-gone")
        shell.owned_widgets += [*self._parts, self._more, self._cancel, self._progress, self._tally]

    @property
    def decided(self) -> bool:
        return len(self._session.sims) > 1 and self._session.done

    @property
    def _job(self) -> Job | None:
        """The latest job for the race on the page. Its tally outlasts rewinding, and returns with Undo."""
        now = Moment.of(*self._session.sims)
        return next((job for moment, job in self._latest_jobs if moment.has_same_runs(now)), None)

    def _next_job(self) -> Job:
        return Job(race.more_races(self._session.sims, self._job.batch.results() if self._job else ()))

    def _race_more(self) -> None:
        replaced, job = self._job, self._next_job()
        others = [entry for entry in self._latest_jobs if entry[1] is not replaced]
        self._latest_jobs = [*others, (Moment.of(*self._session.sims), job)]
        job.start()

    def stop(self, except_for: Job | None = None) -> None:
        """Cancel the further races, and keep those that have finished."""
        for _, job in self._latest_jobs:
            if job is not except_for:
                job.cancel()

    def draw(self) -> str:
        """Update the panel, and return its text for a screen reader."""
        set_class(self.widget, "lo-gone", not self.decided)
        self.widget.children = self._parts if self.decided else []
        sims, job = self._session.sims, self._job
        self.stop(except_for=job)
        status = job.poll() if job and self.decided else None
        self.poll_interval = status.poll_interval if status else None
        if not self.decided:
            return ""
        outcome, rows = race.outcome(*sims), race.ledger_rows(sims)
        self._outcome.value = markup.sentence(outcome)
        if rows:
            self._ledgers.value = table(rows[0], rows[1:]) + span(race.LEDGER_KEY, classes="lo-aside")
        else:
            self._ledgers.value = race.NO_LEDGER
        self._more.disabled = status is not None and status.running
        tally = "A single race proves little, because chance can decide it."
        if status:
            tally = race.tally(sims, status.results)
        if status and status.running:
            self._progress.value = progress(status)
            self._toolbar.children = [self._more, self._cancel, self._progress, self._tally]
        else:
            tally += self._estimate()
            self._toolbar.children = [self._more, self._tally]
        self._tally.value = text(tally)
        return f"{outcome.text} {tally}"

    def _estimate(self) -> str:
        seconds = self._next_job().batch.estimated_seconds
        if seconds < _MIN_ESTIMATE_SECONDS:
            return ""
        if any(race.start_of(sim) is not None for sim in self._session.sims):
            return f" From a random start, {race.MORE_RACES} more would take {duration(seconds)}."
        return f" {race.MORE_RACES} more would take {duration(seconds)}."
