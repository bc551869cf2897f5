"""One view of the Lab, for notebooks."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd

from ..experiments.batch import Batch
from ..experiments.cache import RunCache
from ..experiments.claims import CLAIMS
from ..experiments.comparison import comparison_table
from ..experiments.gain import gain_plan, gain_table
from ..experiments.measures import MEASURES
from ..experiments.tables import run_to_table
from ..formats.options import GROWING_VIEWS, LAB_MOST_RUNS, LAB_MOST_SETTINGS, LAB_VIEWS, LabOptions
from ..model.config import Config, as_list, as_rule_list, one_of, whole_number
from ..model.rules import Rule
from ..presenters.lab.state import plan
from .lab.controls import CONTROLS
from .lab.page import LabPage
from .panels import chosen_names
from .shell.shell import Shell


class Lab(Shell):
    """One view of the Lab.

    Its runs start once it is on show. They are kept for every later Lab, unless a setting has a rule of your own.
    `close()` frees the widget.

    Parameters
    ----------
    *settings : Config
        Up to four to compare. Any other view takes the first.
    view : {"gain", "why", "compare", "sweep", "levels", "claims"}, optional
        "gain" is the paper's result, and "why" its cause. By default it is "claims" with a `claim`, "sweep" with
        `vary`, and else "compare".
    vary : {"n", "mu", "chi", "p_c"}, optional
        The setting that a sweep varies.
    values : list of numbers
        Its values. By default, a usual range.
    measure : str
        What a sweep shows: one of the measures of `sweep`.
    ties : list of str or callable
        The tie rules of a sweep, the result or its cause.
    claim : int, optional
        The number of the claim to test.
    runs : int
        The runs of each setting. The result, its cause and the claims choose their own.
    controls : str or list of str
        The inputs to show: a setting's field, "adaptive", "runs", "settings", "vary", "measure", "ties", "claim"
        or "views".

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
    ) -> None:
        gain = settings[0] if settings else Config()
        settings = settings or LabOptions().settings
        if not view and claim:
            view = "claims"
        elif not view:
            view = "sweep" if vary else "compare"
        whole_number("the number of settings", len(settings), 1, LAB_MOST_SETTINGS)
        usual_ties = LabOptions().ties if view in GROWING_VIEWS else [settings[0].tie_breaker]
        options = LabOptions(
            view=one_of("view", view, LAB_VIEWS),
            settings=settings,
            runs=whole_number("runs", runs, 1, LAB_MOST_RUNS),
            vary=vary or "mu",
            values=tuple(as_list("values", values)),
            measure=one_of("measure", measure, tuple(MEASURES)),
            ties=tuple(as_rule_list(ties, "ties") or usual_ties),
            gain=gain,
            claim=whole_number("claim", 1 if claim is None else claim, 1, len(CLAIMS)),
        )
        plan(options)
        shown = chosen_names("controls", controls, (*CONTROLS, "views"))
        super().__init__("lo-embedded")
        self.page = LabPage(self, options, self._name_run, shown, watched=False)
        self.mount(self.page.widget)

    def _name_run(self, config: Config) -> None:
        self.notice = f"To watch that run, give the dashboard this setting and the seed {config.seed}."

    def table(self, ledger: bool = False) -> pd.DataFrame:
        """Wait for all the runs, and give the numbers behind the view.

        Parameters
        ----------
        ledger : bool
            The result and a comparison are drawn with the ledger of `run_many`. True gives those numbers, and False
            their plain means, which for the result take runs of their own.

        Returns
        -------
        pandas.DataFrame
            The table of `crossover_gain`, `compare`, `sweep`, `by_level` or `claims`. That of "why" has a row for
            each n and tie rule, with the columns of `win_chance`, and with the share of one row's time that wins
            skip as ``skipped``, ``skipped_low`` and ``skipped_high``.
        """
        options = self.page.options
        if options.view == "gain" and not ledger:
            return run_to_table(
                Batch(*gain_plan(options.gain, tie_breakers=options.ties), cache=RunCache()), gain_table
            )
        self.page.state.start()
        job = self.page.state.job()
        job.wait()
        self.refresh()
        if options.view == "compare" and not ledger:
            return comparison_table(job.batch.results())
        return self.page.report.numbers
