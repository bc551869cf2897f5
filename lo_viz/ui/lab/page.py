"""The Lab: starts the job that its controls ask for, and draws what has arrived."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...experiments.batch import duration
from ...experiments.chunk import Runs
from ...experiments.comparison import comparison_table
from ...experiments.job import Job
from ...experiments.levels import level_table
from ...experiments.paper import CLAIMS
from ...experiments.sweeps import sweep_table
from ...experiments.verdicts import VERDICT_WORDS
from ...formats.options import LabOptions
from ...model.config import Config
from ...presenters.lab.bench import Bench, plan
from ..parts.build import box, label, set_class, table, text
from ..parts.plot import Plot
from ..shell.shell import Shell
from .compare_view import draw_comparison
from .controls import CONTROLS, LETTERS, LabControls
from .curve_views import draw_levels, draw_sweep
from .numbers import with_interval

_VIEWS = {"compare": "Compare", "sweep": "Sweep", "levels": "By level", "claims": "The paper's claims"}
_PLOTS_USED = {"compare": 2, "sweep": 1, "levels": 2, "claims": 0}
_ORDER = ("shape", "baseline", "theory", "runs", "watched", "interval", "curve", "bars")
_POLL_SECONDS = 0.25


class LabPage:
    def __init__(
        self, shell: Shell, options: LabOptions, open_run: Callable[[Config], object],
        shown: Collection[str] = (*CONTROLS, "views"),
    ) -> None:  # fmt: skip
        self._shell, self._open_run = shell, open_run
        try:
            plan(replace(options, view="sweep"))
        except ValueError as error:
            shell.notice, options = f"lab_values was not used: {error}. {shell.notice}", replace(options, values=())
        self.bench = bench = Bench(options)
        self._controls = LabControls(shell, bench, shown)
        self._views = {
            name: shell.button(title, partial(bench.set, view=name), classes="lo-switch")
            for name, title in _VIEWS.items()
            if "views" in shown
        }
        self._progress, self._words = label("lo-progress"), label("lo-results")
        self._start = shell.button("Start", bench.start, "Start this job", "lo-primary")
        self._cancel = shell.button("Cancel", bench.cancel, "Stop, and keep what has arrived")
        self._typical = shell.button("Open a run", self._open_typical, "Watch this setting's median run")
        export = shell.button("Table as CSV", self._export, "Save the numbers behind this view")
        self.plots = [Plot(shell, name) for name in ("lab-left", "lab-right")]
        for plot in self.plots:
            plot.x_axis.tick_format = plot.y_axis.tick_format = "~g"
        self._plots_box = box("lo-plots", *(plot.widget for plot in self.plots))
        tools = [self._progress, self._start, self._cancel, *[self._typical, export] * ("views" in shown)]
        shell.made += [self._typical, export]
        main = box(
            "lo-main", box("lo-tabs", *self._views.values()) if self._views else None, box("lo-toolbar", *tools),
            self._words, self._plots_box,
        )  # fmt: skip
        self.widget = box("lo-live lo-lab", self._controls.widget, main)
        self.results: list[Runs] = []
        self.summary = pd.DataFrame()

    @property
    def options(self) -> LabOptions:
        return self.bench.options

    def tick(self) -> None:
        """The job works by itself; a tick only brings a redraw."""

    def pause(self) -> None:
        self.bench.cancel()

    def press(self, action: str) -> None:
        """The Lab has no keys."""

    def _open(self, setting: int, run: int) -> None:
        runs = self.results[setting]
        self._open_run(replace(runs.config, seed=int(runs["seed"][run])))

    def _open_typical(self) -> None:
        evaluations = self.results[self.bench.selected]["evaluations"]
        if not len(evaluations):
            raise ValueError("No run has finished yet")
        self._open(self.bench.selected, int(np.argsort(evaluations)[len(evaluations) // 2]))

    def _export(self) -> None:
        self._shell.bridge.download(f"lo_viz-{self.options.view}.csv", self.summary.to_csv(index=False), "text/csv")

    def draw(self) -> dict[str, Any]:
        options, job = self.options, self.bench.job()
        running = job.running  # read first: results that arrive meanwhile then get another frame
        job.raise_error()
        self.results = job.batch.results()
        self._controls.draw()
        for name, button in self._views.items():
            set_class(button, "lo-on", name == options.view)
        set_class(self._start, "lo-gone", job.started and not job.cancelled)
        set_class(self._cancel, "lo-gone", not running)
        set_class(self._typical, "lo-gone", options.view != "compare")
        self._typical.description = f"Open a run of {LETTERS[self.bench.selected]}"
        progress = _progress(job, running)
        self._progress.value = (
            f'<progress aria-label="Progress" value="{job.batch.progress:.3f}"></progress> {progress}'
        )
        self._words.value = self._draw_view()
        set_class(self._plots_box, "lo-behind", not _PLOTS_USED[options.view])
        for index, plot in enumerate(self.plots):
            plot.finish(_ORDER)
            set_class(plot.widget, "lo-behind", index >= _PLOTS_USED[options.view])
        figures = {
            plot.name: f"{plot.title}: {', '.join(key.name for key in plot.keys)}. Table as CSV has the numbers."
            for plot in self.plots
        }
        verdicts = re.findall(r'class="lo-verdict[^>]*>([^<]*)', self._words.value)
        say = f"{progress} {'; '.join(verdicts)}"
        return {"wait": _POLL_SECONDS if running else None, "say": say, "figures": figures}

    def _draw_view(self) -> str:
        options, results = self.options, self.results
        if options.view == "compare":
            self.summary = comparison_table(results)
            return draw_comparison(results, self.summary, self.plots, self._open)
        if options.view == "sweep":
            self.summary = sweep_table(results)
            return draw_sweep(results, self.summary, self.plots[0], options, terse=not self._views)
        if options.view == "levels":
            self.summary = level_table(results)
            return draw_levels(results[0], self.summary, self.plots)
        claim = CLAIMS[options.claim - 1]
        self.summary = claim.table(results, claim.runs)
        rows = [
            [
                text(r["check"]),
                with_interval(r["measured"], r["low"], r["high"], "#.4g"),
                r["claimed"],
                f"<b>{r['outcome']}</b>",
            ]
            for r in self.summary.to_dict("records")
        ]
        return (
            f'<h2>{text(claim.title)}</h2><p class="lo-statement">{text(claim.statement)}</p>'
            + table(["Measured", "Mean (intervals hold jointly at 95%)", "Claimed", "Outcome"], rows)
            + f'<p class="lo-verdict lo-said">{VERDICT_WORDS[self.summary.verdict[0]]}</p>'
        )


def _progress(job: Job, running: bool) -> str:
    batch = job.batch
    if not job.started:
        return f"<b>These {batch.total_runs:,} runs would take {duration(job.seconds_left)}.</b>"
    counted = f"{batch.finished_runs:,} of {batch.total_runs:,} runs"
    if running:
        return f"{counted}, {duration(job.seconds_left)} left."
    return f"Cancelled after {counted}." if job.cancelled else f"Done: {batch.total_runs:,} runs."
