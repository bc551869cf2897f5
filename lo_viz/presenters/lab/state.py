"""The Lab's state: its options, and the job that they ask for."""

from __future__ import annotations

import secrets
from dataclasses import replace
from typing import Any

from ...experiments import comparison, sweeps
from ...experiments.batch import Batch
from ...experiments.cache import RunCache
from ...experiments.claims import CLAIMS
from ...experiments.gain import SIZES, SequentialBatch, gain_plan
from ...experiments.job import Job, JobState, JobStatus
from ...experiments.ledger import ledger_holds
from ...formats.options import GROWING_VIEWS, LAB_MOST_RUNS, LAB_MOST_SETTINGS, LabOptions
from ...model.config import Config
from . import views
from .report import Report

_ASK_FIRST_SECONDS = 120
_NEVER_ASK = (*GROWING_VIEWS, "claims")  # they choose their own runs, and must draw at once on a single core too
_LONG_SIZES = (3_200, 6_400)  # where the diversity rule's gain levels off; plain means would take too long there
_SUMS = {"compare": comparison.SUMS, "sweep": sweeps.SUMS}  # these can have too many runs to hold all of each

Plan = tuple[list[Config], list[int]]


def plan(options: LabOptions) -> Plan:
    """The settings to run, and how often each; for the result and its cause, how often at most."""
    first, runs = options.settings[0], options.runs
    if options.view in GROWING_VIEWS:
        quick = all(ledger_holds(replace(options.gain, tie_breaker=rule)) for rule in options.ties)
        sizes = (*SIZES, *_LONG_SIZES) if quick else SIZES
        return gain_plan(options.gain, sizes, options.ties, ledger=True)
    if options.view == "claims":
        claim = CLAIMS[options.claim - 1]
        configs, runs = claim.configs(first.seed), claim.runs
    elif options.view == "sweep":
        configs = sweeps.sweep_configs(first, options.vary, options.values, options.ties)
    else:
        configs = [first] if options.view == "levels" else list(options.settings)
    return configs, [runs] * len(configs)


def batch_for(options: LabOptions, cache: RunCache) -> Batch:
    kind = SequentialBatch if options.view in GROWING_VIEWS else Batch
    return kind(*plan(options), cache=cache, sums=_SUMS.get(options.view))


def starts_automatically(options: LabOptions, batch: Batch) -> bool:
    return options.view in _NEVER_ASK or batch.estimated_seconds <= _ASK_FIRST_SECONDS


def _question(options: LabOptions) -> object:
    """Equal for options that one job answers."""
    return _SUMS.get(options.view), plan(options)


class LabState:
    """It has one job at a time. Runs are kept, so looking back at an earlier view costs nothing."""

    def __init__(self, options: LabOptions) -> None:
        self.options, self._selected = options, 0
        self._job: Job | None = None
        self._job_options = options
        self._dropped: list[Job] = []  # until their errors have been raised
        self._report: Report | None = None
        self._reported_results: object = None
        self._reported_options = options

    @property
    def selected(self) -> int:
        """The setting that the sliders change. Only Compare has more than one."""
        return min(self._selected, len(self.options.settings) - 1) if self.options.view == "compare" else 0

    @property
    def setting(self) -> Config:
        return self.options.gain if self.options.view in GROWING_VIEWS else self.options.settings[self.selected]

    def select(self, index: int) -> None:
        self._selected = index

    def set(self, **changes: Any) -> None:
        stale_guess: dict[str, Any] = {"guess": None} if "settings" in changes else {}
        options = replace(self.options, **stale_guess | changes)
        plan(replace(options, view="sweep"))  # refuses values that no longer fit, before anything is dropped
        self.options = options

    def set_field(self, name: str, value: Any) -> None:
        if self.options.view in GROWING_VIEWS:
            return self.set(gain=replace(self.options.gain, **{name: value}))
        shared = name in ("n", "seed")
        settings = list(self.options.settings)
        for index, config in enumerate(settings):
            if shared or index == self.selected:
                settings[index] = replace(config, **{name: value})
        self.set(settings=tuple(settings))

    def more_runs(self) -> None:
        self.set(runs=min(4 * self.options.runs, LAB_MOST_RUNS))

    def new_seed(self) -> None:
        """Ask the same question of other runs."""
        seed = 2 + secrets.randbelow(1_000_000)
        if self.options.view in GROWING_VIEWS:
            self.set(gain=replace(self.options.gain, seed=seed))
        else:
            self.set(settings=tuple(replace(c, seed=seed) for c in self.options.settings), guess=self.options.guess)

    def add_setting(self) -> None:
        settings = self.options.settings
        self.set(settings=(*settings, settings[self.selected])[:LAB_MOST_SETTINGS])
        self.select(len(settings))

    def remove_setting(self) -> None:
        self.set(settings=tuple(c for i, c in enumerate(self.options.settings) if i != self.selected))

    def job(self, watched: bool = True) -> Job:
        """The job for the present options. Any other is dropped, and a short one starts unasked if it is watched."""
        if self.options is not self._job_options and _question(self.options) != _question(self._job_options):
            self._drop()
        self._job_options = self.options
        if self._job is None:
            self._job = Job(batch_for(self.options, RunCache()))
        job = self._job
        if watched and job.state is JobState.NOT_STARTED and starts_automatically(self.options, job.batch):
            job.start()
        return job

    def start(self) -> None:
        """Start a job that was waiting to be confirmed, or a cancelled or failed one again."""
        job = self.job()
        if job.state in (JobState.CANCELLED, JobState.FAILED):
            job.raise_error()
            self._drop()
        if (job := self.job()).state is JobState.NOT_STARTED:
            job.start()

    def _drop(self) -> None:
        if self._job:
            self._job.cancel()
            self._dropped.append(self._job)
        self._job = None

    def poll(self, watched: bool = True, terse: bool = False) -> tuple[JobStatus, Report]:
        """The status of the current job, and the report on its results so far.

        An error in any job is raised once, even if that job has been dropped.
        """
        job = self.job(watched)
        self._dropped = [dropped for dropped in self._dropped if dropped.may_raise]
        status = job.poll()
        for dropped in self._dropped:
            dropped.raise_error()
        if (
            self._report is None
            or self._reported_results is not status.results
            or self._reported_options != self.options
        ):
            self._report = views.report(self.options, status.results, status.finished, terse=terse)
            self._reported_results, self._reported_options = status.results, self.options
        return status, self._report

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
