"""The Lab's state: its options, and the job that they ask for."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...experiments.batch import Batch, BatchBySize
from ...experiments.gain import SIZES, SharpeningBatch, gain_plan
from ...experiments.job import Job
from ...experiments.ledger import ledger_holds
from ...experiments.paper import CLAIMS
from ...experiments.sweeps import sweep_configs
from ...formats.options import GROWING_VIEWS, LAB_MOST_RUNS, LAB_MOST_SETTINGS, LabOptions
from ...model.config import Config
from . import why

ASK_FIRST_SECONDS = 120
_NEVER_ASK = (*GROWING_VIEWS, "claims")  # they choose their own runs, and must draw at once on a single core too
_LONG_SIZES = (3_200, 6_400)  # where the diversity rule's gain levels off; plain means would take too long there
_BATCHES = {"gain": SharpeningBatch, "why": BatchBySize}

Plan = tuple[list[Config], list[int]]


def plan(options: LabOptions) -> Plan:
    """The settings to run, and how often each; for the result, how often at most."""
    first, runs = options.settings[0], options.runs
    if options.view == "gain":
        quick = all(ledger_holds(replace(options.gain, tie_breaker=rule)) for rule in options.ties)
        sizes = (*SIZES, *_LONG_SIZES) if quick else SIZES
        return gain_plan(options.gain, sizes, options.ties, ledger=True)
    if options.view == "why":
        return why.plan(options.gain, options.ties)
    if options.view == "claims":
        claim = CLAIMS[options.claim - 1]
        configs, runs = claim.configs(first.seed), claim.runs
    elif options.view == "sweep":
        configs = sweep_configs(first, options.vary, options.values, options.ties)
    else:
        configs = [first] if options.view == "levels" else list(options.settings)
    return configs, [runs] * len(configs)


class Bench:
    """One job works at a time. A finished one is kept for each view, so that looking back costs nothing."""

    def __init__(self, options: LabOptions) -> None:
        self.options, self._selected = options, 0
        self._jobs: dict[str, Job] = {}
        self._plans: dict[str, Plan] = {}
        self._dropped: list[Job] = []  # until their errors are told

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

    def add_setting(self) -> None:
        settings = self.options.settings
        self.set(settings=(*settings, settings[self.selected])[:LAB_MOST_SETTINGS])
        self.select(len(settings))

    def remove_setting(self) -> None:
        self.set(settings=tuple(c for i, c in enumerate(self.options.settings) if i != self.selected))

    def job(self, watched: bool = True) -> Job:
        """The job for the present options. Any other is dropped, and a short one starts unasked if it is watched."""
        view, wanted = self.options.view, plan(self.options)
        for name, job in list(self._jobs.items()):
            stale = self._plans[name] != wanted if name == view else job.running
            if stale:
                self._drop(name)
        if view not in self._jobs:
            self._jobs[view] = Job(_BATCHES.get(view, Batch)(*wanted))
            self._plans[view] = wanted
        job = self._jobs[view]
        if watched and not job.started and (view in _NEVER_ASK or job.batch.estimated_seconds <= ASK_FIRST_SECONDS):
            job.start()
        return job

    def start(self) -> None:
        """Start a job that was waiting to be confirmed, or a cancelled or failed one afresh."""
        job = self.job()
        if job.cancelled or job.error:
            job.raise_error()
            self._drop(self.options.view)
        if not (job := self.job()).started:
            job.start()

    def _drop(self, view: str) -> None:
        job = self._jobs.pop(view)
        job.cancel()
        self._dropped.append(job)

    def raise_errors(self) -> None:
        """Raise what has gone wrong in any job, also in one that is no longer on show. Each error comes once."""
        self._dropped = [job for job in self._dropped if job.has_more_to_tell]
        for job in [*self._jobs.values(), *self._dropped]:
            job.raise_error()

    def cancel(self) -> None:
        for job in self._jobs.values():
            job.cancel()
