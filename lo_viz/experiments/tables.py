"""Runs a batch in the foreground and returns its table, with a progress bar and support for Ctrl-C."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from concurrent.futures import Executor

import pandas as pd
from tqdm import tqdm

from ..model.config import Config
from .batch import Batch
from .chunk import Runs
from .cost import duration

_PROGRESS_BAR_SECONDS = 3
_WARNING_SECONDS = 3_600


class Interrupted(KeyboardInterrupt):
    """The exception that an experiment raises on Ctrl-C. It holds the results so far.

    Parameters
    ----------
    rows : pandas.DataFrame
        The experiment's table, made from the runs that had finished. It is stored as the attribute ``rows``.

    Examples
    --------
    >>> from lo_viz import Config, Interrupted, run_many
    >>> try:
    ...     table = run_many(Config(n=20), runs=50)
    ... except Interrupted as interrupted:
    ...     table = interrupted.rows
    """

    def __init__(self, rows: pd.DataFrame) -> None:
        super().__init__(f"interrupted; .rows of this exception holds {len(rows):,} rows")
        self.rows = rows


def run_to_table(
    batch: Batch, tabulate: Callable[[list[Runs]], pd.DataFrame], progress: bool | None = None
) -> pd.DataFrame:
    """Run the batch and tabulate its results. Ctrl-C raises `Interrupted` with the table so far.

    Unless `progress` says otherwise, only a long batch that runs in plain Python shows a progress bar.
    """
    if progress is None:
        progress = batch.in_python and batch.estimated_seconds > _PROGRESS_BAR_SECONDS
    if batch.estimated_seconds > _WARNING_SECONDS:
        warnings.warn(f"this will take {duration(batch.estimated_seconds)}", stacklevel=3)
    try:
        with tqdm(total=batch.total_runs, unit="run", disable=not progress, leave=False) as bar:

            def advance(runs: int) -> None:
                bar.total = batch.total_runs  # a sequential batch changes it as it goes
                bar.update(runs)

            batch.run(advance)
    except KeyboardInterrupt:
        raise Interrupted(tabulate(batch.results())) from None
    return tabulate(batch.results())


def run_many(
    config: Config,
    runs: int = 1_000,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Run one setting many times independently, each time until the optimum is found.

    The table depends only on `config`, and not on the workers or the executor. Asking for more runs gives the same
    first rows.

    Parameters
    ----------
    config : Config
        The setting. Its seed determines the seeds of all runs.
    runs : int
        The number of runs, at most ten million.
    workers : int, optional
        The number of threads. By default, one for each core that the process may use.
    executor : concurrent.futures.Executor, optional
        An executor to use instead of threads. For Dask, install the ``dask`` extra and pass
        ``client.get_executor()``; its workers need lo_viz.
    progress : bool, optional
        Whether to show a progress bar. By default, only a long batch with a custom rule shows one.

    Returns
    -------
    pandas.DataFrame
        A row for each run. Its settings and ``seed`` replay it in `Simulation`. It has the counts ``evaluations``,
        ``essential_levels``, ``free_riders``, ``extra_free_riders``, ``strange_levels``, ``start_fitness`` and
        ``near_misses``, and the time ledger, which has the same mean as the runtime but far less variance::

            ledger = alone + takeover_steps - skipped_by_crossover - skipped_by_mutation

        ``alone`` is the expected number of steps of the (1+1) EA from this run's starting fitness, plus the first μ
        evaluations. The last two terms add up the expected lengths of the waits that were skipped by wins, and by
        improving mutations during a takeover. All five are NaN with ``init="zeros"`` or a custom rule.

    Raises
    ------
    Interrupted
        On Ctrl-C, with the table of the finished runs.

    Examples
    --------
    >>> from lo_viz import Config, run_many
    >>> run_many(Config(n=20), runs=3).evaluations.tolist()
    [558, 389, 292]
    """
    return run_to_table(Batch([config], runs, workers, executor), lambda results: results[0].frame(), progress)
