"""The figure of a Lab view, computed and drawn without a page."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from ..experiments.cache import RunCache
from ..experiments.tables import run_to_table
from ..formats.options import LabOptions
from ..presenters.lab import views
from ..presenters.lab.caption import caption
from ..presenters.lab.state import batch_for
from .captioned import captioned_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def lab_figure(options: LabOptions, progress: bool = False) -> Figure:
    """Do all the runs of a view, or load them from the cache, and draw the figure that the Lab saves for them."""
    batch = batch_for(options, RunCache())
    run_to_table(batch, lambda results: pd.DataFrame(), progress)  # for its progress bar, and its warning if it is long
    results = batch.results()
    report = views.report(options, results, finished=True)
    return captioned_figure(report.saved_charts, caption(options, results, finished=True))
