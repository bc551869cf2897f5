"""The Lab's state: its options, and the job that they ask for."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...experiments.batch import Batch
from ...experiments.job import Job
from ...experiments.paper import CLAIMS
from ...experiments.sweeps import sweep_configs
from ...formats.options import LAB_MOST_SETTINGS, LabOptions
from ...model.config import Config

ASK_FIRST_SECONDS = 120


def plan(options: LabOptions) -> tuple[list[Config], int]:
    """The settings to run, and how often."""
    first = options.settings[0]
    if options.view == "claims":
        claim = CLAIMS[options.claim - 1]
        return claim.configs(first.seed), claim.runs
    if options.view == "sweep":
        return sweep_configs(first, options.vary, options.values, options.ties), options.runs
    return [first] if options.view == "levels" else list(options.settings), options.runs


class Bench:
    """One job works at a time. A finished one is kept for each view, so that looking back costs nothing."""

    def __init__(self, options: LabOptions) -> None:
        self.options, self._selected = options, 0
        self._jobs: dict[str, Job] = {}

    @property
    def selected(self) -> int:
        """The setting that the sliders change. Only Compare has more than one."""
        return min(self._selected, len(self.options.settings) - 1) if self.options.view == "compare" else 0

    def select(self, index: int) -> None:
        self._selected = index

    def set(self, **changes: Any) -> None:
        options = replace(self.options, **changes)
        plan(replace(options, view="sweep"))  # refuses values that no longer fit, before anything is dropped
        self.options = options

    def set_field(self, name: str, value: Any) -> None:
        shared = name in ("n", "seed")
        settings = enumerate(self.options.settings)
        self.set(
            settings=tuple(replace(c, **{name: value}) if shared or i == self.selected else c for i, c in settings)
        )

    def add_setting(self) -> None:
        settings = self.options.settings
        self.set(settings=(*settings, settings[self.selected])[:LAB_MOST_SETTINGS])
        self.select(len(settings))

    def remove_setting(self) -> None:
        self.set(settings=tuple(c for i, c in enumerate(self.options.settings) if i != self.selected))

    def job(self) -> Job:
        """The job for the present options. Any other is dropped, and a short one starts unasked."""
        configs, runs = plan(self.options)
        view = self.options.view
        for name, job in list(self._jobs.items()):
            stale = (job.batch.configs, job.batch.runs[0]) != (configs, runs) if name == view else job.running
            if stale:
                self._jobs.pop(name).cancel()
        if view not in self._jobs:
            self._jobs[view] = Job(Batch(configs, runs))
            if self._jobs[view].batch.estimated_seconds <= ASK_FIRST_SECONDS:
                self._jobs[view].start()
        return self._jobs[view]

    def start(self) -> None:
        """Start a job that was waiting to be confirmed, or a cancelled one afresh."""
        if self.job().cancelled:
            del self._jobs[self.options.view]
        if not (job := self.job()).started:
            job.start()

    def cancel(self) -> None:
        for job in self._jobs.values():
            job.cancel()
