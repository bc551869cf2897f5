"""The Lab's state: its options, and the job that computes the runs for them."""

from __future__ import annotations

import secrets
from dataclasses import replace
from typing import Any

from ...experiments import comparison, scaling, sweeps
from ...experiments.batch import Batch
from ...experiments.cache import RunCache
from ...experiments.claims import CLAIMS
from ...experiments.gain import SIZES, SequentialBatch, gain_plan
from ...experiments.job import Job, JobState, JobStatus
from ...experiments.ledger import ledger_holds
from ...formats.options import GROWING_VIEWS, LAB_LETTERS, LAB_MAX_RUNS, LAB_MAX_SETTINGS, LabOptions, ScalingOptions
from ...model.config import Config, max_chi
from . import views
from .report import Report
from .sweep import split_values

_CONFIRM_ABOVE_SECONDS = 120
_FIXED_RUNS = (*GROWING_VIEWS, "claims", "scaling")  # the views that choose their own numbers of runs
_LONG_SIZES = (3_200, 6_400)  # the speed-up levels off here; without the ledger these would take too long
_SUMS = {"compare": comparison.SUMS, "sweep": sweeps.SUMS}  # these views can have too many runs to store every sum
_BATCHES: dict[str, type[Batch]] = {"gain": SequentialBatch, "why": SequentialBatch, "scaling": scaling.OrderedBatch}

Plan = tuple[list[Config], list[int]]


def plan(options: LabOptions) -> Plan:
    """The settings to run, and the number of runs of each. For the result and Why views, that number is a maximum."""
    first, runs = options.first_setting, options.runs
    if options.view in GROWING_VIEWS:
        quick = all(ledger_holds(replace(first, tie_breaker=rule)) for rule in options.gain_ties)
        sizes = (*SIZES, *_LONG_SIZES) if quick else SIZES
        return gain_plan(first, sizes, options.gain_ties, ledger=True)
    if options.view == "scaling":
        chosen = options.scaling
        return scaling.scaling_plan(chosen.config, chosen.sizes, chosen.growth, chosen.ties)
    if options.view == "claims":
        claim = CLAIMS[options.claim - 1]
        configs, runs = claim.configs(first.seed), claim.runs
    elif options.view == "sweep":
        configs = sweeps.sweep_configs(first, options.vary, split_values(options).used, options.ties)
    else:
        configs = [first] if options.view == "levels" else list(options.settings)
    return configs, [runs] * len(configs)


def batch_for(options: LabOptions, cache: RunCache) -> Batch:
    kind = _BATCHES.get(options.view, Batch)
    return kind(*plan(options), cache=cache, sums=_SUMS.get(options.view))


def starts_automatically(options: LabOptions, batch: Batch) -> bool:
    """Whether a job is short enough to start without asking."""
    if options.view == "scaling" and options.scaling.max_n > ScalingOptions().max_n:
        return False
    if options.view in _FIXED_RUNS and plan(options) == plan(LabOptions(options.view, claim=options.claim)):
        return True  # the tour and the lessons rely on these figures, however slow the machine is
    return batch.estimated_seconds <= _CONFIRM_ABOVE_SECONDS


def _job_name(view: str) -> str:
    """The name under which a view's job is kept. The result and Why share one."""
    return GROWING_VIEWS[0] if view in GROWING_VIEWS else view


class LabState:
    """The Lab's options, and a job for each view that has been opened. Only the current view's job computes."""

    def __init__(self, options: LabOptions) -> None:
        self.options = options
        self._jobs: dict[str, tuple[LabOptions, Job]] = {}  # with the options that each was last used for
        self._dropped: list[Job] = []  # until their errors have been raised
        self._report: Report | None = None
        self._reported_results: object = None
        self._reported_options = options

    @property
    def selected(self) -> int:
        """The index of the setting that the sliders change. Only Compare has more than one."""
        return LAB_LETTERS.index(self.options.selected) if self.options.view == "compare" else 0

    @property
    def setting(self) -> Config:
        return self.options.settings[self.selected] if self.options.view == "compare" else self.options.first_setting

    def select(self, index: int) -> None:
        self.set(selected=LAB_LETTERS[index])

    def set(self, **changes: Any) -> None:
        stale_guess: dict[str, Any] = {"guess": None} if "settings" in changes else {}
        self.options = replace(self.options, **stale_guess | changes)

    def set_values(self, values: tuple[float, ...]) -> None:
        """Set the values of Sweep, or raise an InputError if one does not fit the other settings."""
        if values:
            sweeps.sweep_configs(self.setting, self.options.vary, values, self.options.ties)
        self.set(values=values)

    def set_scaling(self, **changes: Any) -> None:
        self.set(scaling=replace(self.options.scaling, **changes))

    def set_field(self, name: str, value: Any) -> None:
        if self.options.view == "scaling":
            return self.set_scaling(config=replace(self.setting, **{name: value}))
        if self.options.view in GROWING_VIEWS:
            return self.set(gain=replace(self.options.gain, **{name: value}))
        if self.options.view == "claims":
            return self.set(claim_seed=replace(self.setting, **{name: value}).seed)
        settings = self._settings_that_allow(name, value)
        for index, config in enumerate(settings):
            if index == self.selected or self._also_changes(config, name, value):
                settings[index] = replace(config, **{name: value})
        self.set(settings=tuple(settings))

    def _settings_that_allow(self, name: str, value: Any) -> list[Config]:
        """The settings, with the field that a sweep varies adjusted if it would refuse this change.

        χ is at most n/2. A sweep over one of the two hides it, so its hidden value must not limit the other.
        """
        options = self.options
        first, *others = options.settings
        if (options.view, options.vary, name) == ("sweep", "n", "chi"):
            shortest = replace(first, n=int(min(split_values(options).used)), chi=value)
            if shortest.chi > max_chi(first.n):
                return [replace(config, n=max(config.n, shortest.n)) for config in options.settings]
        if (options.view, options.vary, name) == ("sweep", "chi", "n"):
            first = replace(first, chi=min(first.chi, max_chi(Config(value).n)))
        return [first, *others]

    def _also_changes(self, other: Config, name: str, value: Any) -> bool:
        """Whether a change applies to a setting that is not selected. A hidden one keeps an n that its χ needs."""
        if name == "n":
            return self.options.view == "compare" or other.chi <= max_chi(value)
        return name == "seed"

    def more_runs(self) -> None:
        self.set(runs=min(4 * self.options.runs, LAB_MAX_RUNS))

    def new_seed(self) -> None:
        """Repeat the experiment with a different seed."""
        seed = 2 + secrets.randbelow(1_000_000)
        if self.options.view in _FIXED_RUNS:
            self.set_field("seed", seed)
        else:
            self.set(settings=tuple(replace(c, seed=seed) for c in self.options.settings), guess=self.options.guess)

    def add_setting(self) -> None:
        settings = self.options.settings
        self.set(settings=(*settings, settings[self.selected])[:LAB_MAX_SETTINGS])
        self.select(len(self.options.settings) - 1)

    def remove_setting(self) -> None:
        self.set(settings=tuple(c for i, c in enumerate(self.options.settings) if i != self.selected))

    def job(self, visible: bool = True) -> Job:
        """The job for the current options.

        The view's job for other options is cancelled, and those of the other views are paused. A short job starts
        automatically if the page is `visible`.
        """
        options, name = self.options, _job_name(self.options.view)
        if name in self._jobs:
            earlier = self._jobs[name][0]
            if earlier is not options and plan(earlier) != plan(options):
                self._drop(name)
        job = self._jobs[name][1] if name in self._jobs else Job(batch_for(options, RunCache()))
        self._jobs[name] = options, job
        for _, other in self._jobs.values():
            if other is not job:
                other.pause()
        if visible and job.state is JobState.NOT_STARTED and starts_automatically(self.options, job.batch):
            job.start()
        return job

    def start(self) -> None:
        """Start a job that is waiting for confirmation, or restart a cancelled or failed one."""
        job = self.job()
        if job.state in (JobState.CANCELLED, JobState.FAILED):
            job.raise_error()
            self._drop(_job_name(self.options.view))
        if (job := self.job()).state is JobState.NOT_STARTED:
            job.start()

    def _drop(self, name: str) -> None:
        _, job = self._jobs.pop(name)
        job.cancel()
        self._dropped.append(job)

    def poll(self, visible: bool = True, terse: bool = False) -> tuple[JobStatus, Report]:
        """The status of the current job, and the report on its results so far.

        An error in any job is raised once, even if that job has been dropped or belongs to another view.
        """
        job = self.job(visible)
        self._dropped = [dropped for dropped in self._dropped if dropped.may_raise]
        status = job.poll()
        for other in (*self._dropped, *(kept for _, kept in self._jobs.values())):
            other.raise_error()
        if (
            self._report is None
            or self._reported_results is not status.results
            or self._reported_options != self.options
        ):
            self._report = views.report(self.options, status.results, status.finished, terse=terse)
            self._reported_results, self._reported_options = status.results, self.options
        return status, self._report

    def cancel_current(self) -> None:
        self.job(visible=False).cancel()

    def cancel(self) -> None:
        """Cancel the jobs of all views."""
        for _, job in self._jobs.values():
            job.cancel()
