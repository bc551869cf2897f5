"""The public `Lab` widget, which shows one view of the Lab in a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from ..experiments.batch import Batch
from ..experiments.cache import RunCache
from ..experiments.claims import CLAIMS
from ..experiments.comparison import comparison_table
from ..experiments.gain import gain_plan, gain_table
from ..experiments.job import Job
from ..experiments.measures import MEASURES
from ..experiments.sweeps import DEFAULT_VALUES, sweep_configs
from ..experiments.tables import run_to_table
from ..formats.options import GROWING_VIEWS, LAB_MAX_RUNS, LAB_MAX_SETTINGS, LAB_VIEWS, LabOptions, ScalingOptions
from ..model.config import Config, as_list, as_rule_list, one_of, whole_number
from ..model.rules import Rule
from ..presenters.lab.report import describe_setting
from ..presenters.lab.state import plan
from .lab.controls import CONTROLS
from .lab.page import LabPage
from .panels import chosen_names
from .shell.shell import Shell

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Lab(Shell):
    """A widget that shows one view of the Lab.

    Its runs start when it is displayed, but a job of more than two minutes waits for *Start*. They are cached for every
    later Lab, unless a setting has a custom rule. `close()` frees the widget.

    Parameters
    ----------
    *settings : Config
        Up to four settings to compare. They may differ in any field. The other views use only the first.
    view : {"gain", "why", "compare", "sweep", "levels", "claims", "scaling"}, optional
        "gain" is the paper's result, "why" explains it, and "scaling" is its open question. The default is "claims"
        if `claim` is given, "sweep" if `vary` is given, and otherwise "compare".
    vary : {"n", "mu", "chi", "p_c"}, optional
        The setting that a sweep varies.
    values : list of numbers
        Its values. By default, a typical range.
    measure : str
        What a sweep shows: one of the measures of `sweep`.
    ties : list of str or callable
        The tie-breakers for the views "sweep", "gain", "why" and "scaling".
    claim : int, optional
        The number of the claim to test.
    runs : int
        The number of runs of each setting. The views "gain", "why", "claims" and "scaling" ignore it.
    controls : str or list of str
        The inputs to show: a setting's field, "adaptive", "runs", "settings", "vary", "measure", "ties", "claim",
        "mu_exponent", "max_n" or "views".
    mu_exponent : float
        The exponent a in μ = c·n^a for the view "scaling", from 0 to 1. The factor c makes μ = 16 at n = 100.
    max_n : {200, 400, 800, 1600, 3200, 6400, 12800, 25600}
        The largest n of that view. Above 1,600, its runs wait for Start, `table` or `figure`.

    Examples
    --------
    >>> from lo_viz import Config, Lab
    >>> lab = Lab(Config(n=30), vary="mu", values=[2, 4], measure="donor_chance", runs=50)
    >>> lab.table().mu.unique().tolist()
    [2, 4]
    >>> lab.close()
    """

    page: LabPage

    def __init__(
        self,
        *settings: Config,
        view: str | None = None,
        vary: str | None = None,
        values: Iterable[float] = (),
        measure: str = "runtime",
        ties: Iterable[Rule] = (),
        claim: int | None = None,
        runs: int = 1_000,
        controls: str | Iterable[str] = (),
        mu_exponent: float = 0.75,
        max_n: int = 1_600,
    ) -> None:
        chosen_ties = tuple(as_rule_list(ties, "ties"))
        scaling = ScalingOptions(exponent=mu_exponent, max_n=max_n, ties=chosen_ties or ScalingOptions().ties)
        if settings:
            scaling = replace(scaling, config=settings[0])
        gain = settings[0] if settings else Config()
        settings = settings or LabOptions().settings
        if not view and claim:
            view = "claims"
        elif not view:
            view = "sweep" if vary else "compare"
        whole_number("the number of settings", len(settings), 1, LAB_MAX_SETTINGS)
        default_ties = LabOptions().ties if view in GROWING_VIEWS else [settings[0].tie_breaker]
        options = LabOptions(
            view=one_of("view", view, LAB_VIEWS),
            settings=settings,
            runs=whole_number("runs", runs, 1, LAB_MAX_RUNS),
            vary=one_of("vary", vary or "mu", tuple(DEFAULT_VALUES)),
            values=tuple(as_list("values", values)),
            measure=one_of("measure", measure, tuple(MEASURES)),
            ties=chosen_ties or tuple(default_ties),
            gain=gain,
            claim=whole_number("claim", 1 if claim is None else claim, 1, len(CLAIMS)),
            scaling=scaling,
            gain_ties=chosen_ties,
        )
        if view == "sweep" and options.values:
            sweep_configs(settings[0], options.vary, options.values, options.ties)  # rejects a value that does not fit
        plan(options)
        shown = chosen_names("controls", controls, (*CONTROLS, "views"))
        super().__init__("lo-embedded")
        self.page = LabPage(self, options, self._show_seed, shown, visible=False)
        self.mount(self.page.widget)

    def _show_seed(self, config: Config) -> None:
        setting = describe_setting(config)
        self.notice = f"To watch that run, open the dashboard with {setting} and the seed {config.seed}."

    def _finish(self) -> Job:
        """Start the job if it is waiting, and draw the view once it has ended."""
        self.page.state.start()
        job = self.page.state.job()
        job.wait()
        self.refresh()
        return job

    def figure(self) -> Figure:
        """Wait for all the runs, and return the view's plots as a Matplotlib figure that you can restyle and save.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that *Save SVG* writes. ``figure.axes`` holds the plots from left to right, and
            ``figure.texts[0]`` is the caption, which names the settings, the number of runs and the seed. On a
            logarithmic axis, the coordinates are the base-2 logarithms of the values.

        Examples
        --------
        >>> from lo_viz import Config, Lab
        >>> lab = Lab(Config(n=30), vary="mu", values=[2, 4], runs=50)
        >>> lab.figure().axes[0].get_xlabel()
        'population size μ'
        >>> lab.close()
        """
        self._finish()
        return self.page.figure()

    def table(self, ledger: bool = False) -> pd.DataFrame:
        """Wait for all the runs, and return the numbers behind the view.

        Parameters
        ----------
        ledger : bool
            The views "gain" and "compare" are drawn with variance reduction by the time ledger (see `run_many`). True
            returns those numbers. False returns plain means, which for "gain" need additional runs.

        Returns
        -------
        pandas.DataFrame
            The table of `crossover_gain`, `compare`, `sweep`, `by_level`, `claims` or `scaling`. That of "why" has a
            row for each n and tie-breaker, with the columns of `win_chance`. It also has the share of the (1+1) EA's
            runtime that wins skip, as ``skipped``, ``skipped_low`` and ``skipped_high``.
        """
        options = self.page.options
        if options.view == "gain" and not ledger:
            return run_to_table(
                Batch(*gain_plan(options.gain, tie_breakers=options.gain_ties), cache=RunCache()), gain_table
            )
        job = self._finish()
        if options.view == "compare" and not ledger:
            return comparison_table(job.batch.results())
        return self.page.report.numbers
