"""The Lab's page: starts the job that its controls describe, and shows a report on the runs so far."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial
from typing import TYPE_CHECKING, Any

from ...experiments.job import JobState, JobStatus
from ...formats.moment import LIVE_LIMITS
from ...formats.options import LAB_MAX_RUNS, LabOptions
from ...model.config import Config
from ...model.errors import InputError
from ...pictures.captioned import captioned_figure
from ...pictures.figure import encode
from ...presenters.lab import views
from ...presenters.lab.caption import caption
from ...presenters.lab.progress import progress
from ...presenters.lab.report import median_run
from ...presenters.lab.state import LabState
from ..parts.build import box, label, set_class, table, text
from ..parts.plot import Plot
from ..shell.shell import Shell
from .controls import CONTROLS, LabControls

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class LabPage:
    """The widgets of the Lab.

    If it is not yet `visible`, its job waits for the first tick, so that it does not slow down a page that is loading.
    """

    def __init__(
        self,
        shell: Shell,
        options: LabOptions,
        open_run: Callable[[Config], object],
        shown: Collection[str] = (*CONTROLS, "views"),
        visible: bool = True,
    ) -> None:
        self._shell, self._open_run, self._visible = shell, open_run, visible
        self.state = state = LabState(options)
        self._controls = LabControls(shell, state, shown)
        self._views = {
            name: shell.button(title, partial(state.set, view=name), classes="lo-switch")
            for name, title in (views.FOR_STUDENTS | views.FOR_TEACHERS).items()
            if "views" in shown
        }
        self._progress, self._sentence = label("lo-progress"), label("lo-verdict")
        self._title, self._explanation, self._table = label("lo-results"), label("lo-results"), label("lo-results")
        self._rerun = shell.button("Run afresh", state.new_seed, "Repeat these runs with a different seed")
        self._start = shell.button("Start", state.start, "Start these runs", "lo-primary")
        self._cancel = shell.button("Cancel", state.cancel_current, "Stop, and keep the runs that have finished")
        self._more = shell.button("More runs", state.more_runs, "Four times as many runs halve the confidence interval")
        self._typical = shell.button("Open a run", self._open_typical, "Watch this setting's median run")
        files = [
            shell.button(f"Save {kind.upper()}", partial(self._save_figure, kind), "Save the figure")
            for kind in ("svg", "png")
        ]
        files.insert(0, shell.button("Table as CSV", self._save_table, "Save the numbers behind this view"))
        self.plots = [Plot(shell, f"lab-{name}", self._click_plot) for name in ("left", "right", "third")]
        tools = [self._progress, self._start, self._cancel, self._rerun]
        if "views" in shown:
            tools += [self._typical, *files]
        shell.owned_widgets += [self._typical, *files]
        self._toolbar = box("lo-toolbar", *tools)
        main = box(
            "lo-main",
            self._view_tabs(),
            self._toolbar,
            self._title,
            box("lo-plots", *(plot.widget for plot in self.plots)),
            box("lo-conclusion", self._sentence, self._more),
            self._explanation,
            self._table,
        )
        self.widget = box("lo-live lo-lab", self._controls.widget, main)

    def _view_tabs(self) -> Any:
        if not self._views:
            return None
        students = box("lo-tabs", *(self._views[name] for name in views.FOR_STUDENTS))
        teachers = box(
            "lo-tabs", label("lo-aside", "For teachers:"), *(self._views[name] for name in views.FOR_TEACHERS)
        )
        return box("lo-views", students, teachers)

    @property
    def options(self) -> LabOptions:
        return self.state.options

    def tick(self) -> None:
        """Mark the page as visible. The job runs in the background, so a tick only causes a redraw."""
        self._visible = True

    def pause(self) -> None:
        self.state.cancel()

    def press(self, action: str) -> None:
        """Ignore the key, since the Lab has no keyboard shortcuts."""

    def _open(self, config: Config) -> None:
        max_n, max_mu = LIVE_LIMITS["n"][1], LIVE_LIMITS["mu"][1]
        if config.n > max_n or config.mu > max_mu:
            raise InputError(
                f"This run has n = {config.n:,} and μ = {config.mu:,}, and the Live page shows only n ≤ {max_n:,} and "
                f"μ ≤ {max_mu}. In Python, Simulation replays it with the seed {config.seed}"
            )
        self._open_run(config)

    def _click_plot(self, mark: str, index: int, _: float) -> None:
        runs = self.report.point_runs.get(mark, [])
        if index < len(runs):  # a click can arrive after its marker has gone
            self._open(runs[index])

    def _open_typical(self) -> None:
        runs = self._results[self.state.selected]
        if not len(runs):
            raise InputError("No run has finished yet")
        self._open(median_run(runs))

    def figure(self) -> Figure:
        """The charts as they were last drawn, with a caption that says how to repeat them."""
        return captioned_figure(self.report.saved_charts, caption(self._drawn_options, self._results, self.finished))

    def _save_table(self) -> None:
        table = self.report.download.to_csv(index=False)
        self._shell.bridge.download(f"lo_viz-{self.options.view}.csv", table.encode())

    def _save_figure(self, kind: str) -> None:
        self._shell.bridge.download(f"lo_viz-{self.options.view}.{kind}", encode(self.figure(), kind))

    def draw(self) -> dict[str, Any]:
        options = self._drawn_options = self.options
        status, self.report = self.state.poll(self._visible, terse=not self._views)
        self.finished, self._results = status.finished, status.results
        self._controls.draw()
        for name, button in self._views.items():
            set_class(button, "lo-on", name == options.view)
        can_start = not (status.running or status.finished)
        set_class(self._start, "lo-gone", not (self._visible and can_start))
        is_queued = status.jobs_ahead > 0 and status.finished_runs == 0
        set_class(self._toolbar, "lo-held", self._visible and (can_start or is_queued))
        set_class(self._cancel, "lo-gone", not status.running)
        set_class(self._rerun, "lo-gone", not self.finished)
        set_class(self._more, "lo-gone", not self.report.undecided or options.runs == LAB_MAX_RUNS)
        set_class(self._typical, "lo-gone", options.view != "compare")
        self._typical.description = f"Open a run of {options.selected}"
        progress_text = progress(status)
        self._progress.value = (
            f'<progress aria-label="Progress" value="{status.progress:.3f}"></progress> {progress_text}'
        )
        conclusion = _conclusion(status, self.report.sentence)
        self._sentence.value = f'<div class="lo-said"><span>{text(conclusion)}</span></div>'
        figures = self._draw_report()
        return {
            "wait": status.poll_interval if self._visible else 0,
            "say": f"{progress_text} {conclusion}",
            "figures": figures,
        }

    def _draw_report(self) -> dict[str, str]:
        """Draw the report, and return the text alternative of each figure."""
        report = self.report
        self._title.value = _element("h2", report.title)
        self._explanation.value = _element("p", report.explanation)
        cells = [list(map(text, row)) for row in report.rows]
        self._table.value = table(cells[0], cells[1:]) if cells else ""
        for part in (self._title, self._explanation, self._table):
            set_class(part, "lo-gone", not part.value)
        for index, plot in enumerate(self.plots):
            set_class(plot.widget, "lo-behind", index >= len(report.charts))
        figures = {}
        for plot, chart in zip(self.plots, report.charts, strict=False):
            plot.draw(chart)
            figures[plot.name] = chart.description
        return figures


def _element(tag: str, content: str) -> str:
    return f"<{tag}>{text(content)}</{tag}>" if content else ""


def _conclusion(status: JobStatus, sentence: str) -> str:
    if status.state is JobState.NOT_STARTED:
        return "Nothing has run yet."
    if status.error:
        return f"There is no result, because of an error: {status.error}"
    return sentence
