"""One view of the Lab, for notebooks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import pandas as pd

from ..experiments.comparison import comparison_table
from ..experiments.gain import crossover_gain
from ..experiments.measures import MEASURES
from ..experiments.paper import CLAIMS
from ..formats.options import GROWING_VIEWS, LAB_MOST_RUNS, LAB_MOST_SETTINGS, LAB_VIEWS, LabOptions
from ..model.config import Config, Rule, listed_rules, one_of, whole_number
from ..presenters.lab.bench import plan
from .lab.controls import CONTROLS
from .lab.page import LabPage
from .panels import chosen_names
from .shell.shell import Shell


class Lab(Shell):
    """`Lab(a, b)` compares settings, `Lab(config, vary="mu")` sweeps, `Lab(claim=1)` tests a claim.

    `Lab(config, view="gain")` shows the paper's result, and `view="why"` its cause.
    The runs start once the widget is on show.
    """

    page: LabPage

    def __init__(
        self,
        *settings: Config,
        view: str | None = None,
        vary: str | None = None,
        values: Sequence[float] = (),
        measure: str = "runtime",
        ties: Sequence[Rule] = (),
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
            values=tuple(values),
            measure=one_of("measure", measure, tuple(MEASURES)),
            ties=tuple(listed_rules(ties) or usual_ties),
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
        """The numbers behind the view, once all its runs are in.

        The result and a comparison are on show with the ledger. Unless that is asked for, this gives their plain means.
        """
        options = self.page.options
        if options.view == "gain" and not ledger:
            return crossover_gain(options.gain, tie_breakers=options.ties)
        self.page.bench.start()
        job = self.page.bench.job()
        job.wait()
        self.refresh()
        if options.view == "compare" and not ledger:
            return comparison_table(job.batch.results())
        return self.page.report.numbers
