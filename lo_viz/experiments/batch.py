"""Many runs of several settings, spread over threads or any executor, arriving in a fixed order."""

from __future__ import annotations

import time
import warnings
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import islice
from threading import Event, Lock
from typing import NamedTuple

import pandas as pd
from tqdm import tqdm

from ..model.config import Config, names_of_rules, whole_number
from ..model.engine import warm_up
from ..model.own_rules import RuleError
from ..model.refusal import Refusal
from ..model.step import Bits
from .chunk import Runs
from .cores import usable_cores
from .cost import duration, runs_per_block, seconds_per_run
from .kept import KeptRuns
from .sending import submit_chunk

MAX_RUNS = 10_000_000
_EXECUTOR_BACKLOG = 1_024
_OPENING_SECONDS = 1  # in which kept runs pour in, at a pace that says nothing of the rest
_PACE_SECONDS = 2  # of work, before the pace is worth telling


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during an experiment.

    Parameters
    ----------
    rows : pandas.DataFrame
        The experiment's table, made from the runs that had finished. It is kept as the attribute ``rows``.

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


class _Chunk(NamedTuple):
    """Some runs of one setting that are under way."""

    setting: int
    first: int
    future: Future[Runs]


class Batch:
    """`runs` runs of each setting, or a list of such numbers.

    `work()` does them; any thread may watch or cancel meanwhile.

    Results are taken in the order of their seeds, not as they finish: otherwise the short runs
    would arrive first and bias every early mean.

    A page's batch shares `kept` runs, and holds only the `sums` that it shows. A race's has the `starts` of its
    settings, and goes on from its `earlier` results.
    """

    def __init__(
        self,
        configs: Sequence[Config],
        runs: int | Sequence[int],
        workers: int | None = None,
        executor: Executor | None = None,
        *,
        kept: KeptRuns | None = None,
        sums: Collection[str] | None = None,
        starts: Sequence[Bits | None] | None = None,
        earlier: Sequence[Runs] = (),
    ) -> None:
        self.configs = list(configs)
        if not self.configs:
            raise Refusal("there must be at least one setting to run")
        counts = runs if isinstance(runs, list | tuple) else [runs] * len(self.configs)
        self.runs = [whole_number("runs", count, 1, MAX_RUNS) for count in counts]
        self._in_python = any(config.own_rules for config in self.configs)  # whose threads would only take turns
        if workers is None:
            workers = 1 if self._in_python else usable_cores()
        self.workers = whole_number("workers", workers, 1, 1_024)
        self._names = names_of_rules(self.configs)  # once, since a rule's values may change as it runs
        self._executor, self._kept, self._sums = executor, kept, sums
        self._starts = starts or [None] * len(self.configs)
        self._parts: list[list[Runs]] = [[runs] for runs in earlier] or [[] for _ in self.configs]
        self._arrived = [sum(map(len, parts)) for parts in self._parts]
        self._started = list(self._arrived)
        self.kept_runs = 0
        self._own_blocks: set[tuple[Config, int]] = set()  # a later round reads these back, but they are not old
        self._costs = [seconds_per_run(config) for config in self.configs]
        self._arrivals: list[tuple[float, float]] = []  # the time and the finished cost, at the first and the latest
        self._cancelled, self._lock = Event(), Lock()

    @property
    def total_runs(self) -> int:
        return sum(self.runs)

    @property
    def finished_runs(self) -> int:
        return sum(self._arrived)

    @property
    def news(self) -> int:
        """Grows whenever a figure of these runs would change."""
        return self.finished_runs

    def _cost_of(self, runs: list[int]) -> float:
        return sum(cost * count for cost, count in zip(self._costs, runs, strict=True))

    @property
    def estimated_seconds(self) -> float:
        """A guess, for a batch that has not begun."""
        return (self._cost_of(self.runs) - self._cost_of(self._arrived)) / self.workers

    @property
    def seconds_left(self) -> float | None:
        """From the pace since the first runs arrived, which leaves out the start-up. None until that is known."""
        if not (arrivals := self._arrivals):
            return None
        (first_time, first_cost), (last_time, last_cost) = arrivals
        if last_time - first_time < _PACE_SECONDS or last_cost == first_cost:
            return None
        seconds_per_cost = (last_time - first_time) / (last_cost - first_cost)
        return max(0.0, seconds_per_cost * (self._cost_of(self.runs) - last_cost) - (time.monotonic() - last_time))

    @property
    def progress(self) -> float:
        """The share of the work that is done."""
        return min(1.0, self._cost_of(self._arrived) / self._cost_of(self.runs))

    def cancel(self) -> None:
        self._cancelled.set()

    def results(self) -> list[Runs]:
        """What has arrived so far, for each setting."""
        with self._lock:
            for config, parts in zip(self.configs, self._parts, strict=True):
                if len(parts) != 1:
                    parts[:] = [Runs.joined(config, parts)]
            # What a worker sends back holds at best a copy of the rules.
            settings = zip(self._parts, self.configs, self._names, strict=True)
            return [replace(parts[0], config=config, names=names) for parts, config, names in settings]

    def work(self, on_runs: Callable[[int], object] = lambda count: None) -> None:
        """Do the runs, until cancelled or interrupted. `on_runs` hears of each number finished."""
        own = self._executor is None
        if own and not self._kept:
            warm_up()  # here, where Ctrl-C reaches the compiler
        self._began = time.monotonic()
        executor = self._executor or ThreadPoolExecutor(self.workers, "lo_viz")
        backlog = 3 * self.workers if own else _EXECUTOR_BACKLOG
        pending: deque[_Chunk] = deque()
        try:
            for settings in self._rounds():
                chunks = self._chunks(settings)
                while not self._cancelled.is_set():
                    for index, first, count in islice(chunks, backlog - len(pending)):
                        pending.append(_Chunk(index, first, self._submit(executor, index, first, count)))
                    if not pending:
                        break
                    if wait([pending[0].future], timeout=0.1).done:
                        on_runs(self._take(pending.popleft()))
                if self._cancelled.is_set():
                    break
        except KeyboardInterrupt:
            if failure := _first_failure(pending):
                warnings.warn(f"before the interrupt, {failure}", stacklevel=1)
            raise
        finally:
            self.cancel()
            for chunk in pending:
                chunk.future.cancel()
            if own:
                executor.shutdown()
            for chunk in pending:
                leaves_no_gap = chunk.first == self._arrived[chunk.setting]
                if leaves_no_gap and _has_ended(chunk.future) and chunk.future.exception() is None:
                    self._take(chunk)
        if failure := _first_failure(pending):  # cancelled before that chunk's turn came
            raise failure

    def table(self, tabulate: Callable[[list[Runs]], pd.DataFrame], progress: bool | None = None) -> pd.DataFrame:
        """Work to the end and tabulate. Ctrl-C raises Interrupted with the table so far.

        Unless `progress` says otherwise, a long batch with rules of one's own shows a bar.
        """
        if progress is None:
            progress = self._in_python and self.estimated_seconds > 3
        if self.estimated_seconds > 3_600:
            warnings.warn(f"this will take {duration(self.estimated_seconds)}", stacklevel=3)
        try:
            with tqdm(total=self.total_runs, unit="run", disable=not progress, leave=False) as bar:

                def advance(runs: int) -> None:
                    bar.total = self.total_runs  # some batches settle it as they go
                    bar.update(runs)

                self.work(advance)
        except KeyboardInterrupt:
            raise Interrupted(tabulate(self.results())) from None
        return tabulate(self.results())

    def _submit(self, executor: Executor, index: int, first: int, count: int) -> Future[Runs]:
        config, start = self.configs[index], self._starts[index]
        if self._kept and not config.own_rules:  # nothing tells whether a function still does what it did
            return executor.submit(self._kept.chunk, config, first, count, self._cancelled, start)
        cancelled = None if self._executor else self._cancelled  # an Event cannot travel to another process
        return submit_chunk(executor, config, first, count, cancelled, start)

    def _take(self, chunk: _Chunk) -> int:
        part = chunk.future.result()
        if self._sums is not None:
            part = replace(part, sums={name: part[name] for name in ("seed", *self._sums)})
        with self._lock:
            self._parts[chunk.setting].append(part)
            self._arrived[chunk.setting] += len(part)
            if self._kept and not part.config.own_rules:
                self._count_kept(part, chunk.first)
            now = time.monotonic()
            latest = now, self._cost_of(self._arrived)
            is_opening = not self._arrivals or now < self._began + _OPENING_SECONDS
            self._arrivals = [latest if is_opening else self._arrivals[0], latest]
        return len(part)

    def _count_kept(self, part: Runs, first: int) -> None:
        block = part.config, first // runs_per_block(part.config)
        if not part.were_kept:
            self._own_blocks.add(block)
        elif block not in self._own_blocks:
            self.kept_runs += len(part)

    def _rounds(self) -> Iterator[Sequence[int]]:
        """The settings whose planned runs are done next. Each round is finished before the next is asked for."""
        yield range(len(self.configs))

    def _chunks(self, settings: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        """(setting, first run, count), always for the setting that is furthest behind."""
        started = self._started
        while behind := [i for i in settings if started[i] < self.runs[i]]:
            index = min(behind, key=lambda i: started[i] / self.runs[i])
            first = started[index]
            block = runs_per_block(self.configs[index])
            count = min(self.runs[index] - first, block - first % block)
            started[index] += count
            yield index, first, count


def _has_ended(future: Future[Runs]) -> bool:
    return future.done() and not future.cancelled()


def _first_failure(pending: Iterable[_Chunk]) -> RuleError | None:
    for chunk in pending:
        if _has_ended(chunk.future) and isinstance(error := chunk.future.exception(), RuleError):
            return error
    return None


def run_many(
    config: Config,
    runs: int = 1_000,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Do independent runs of one setting, each to the optimum.

    The rows depend on `config` alone, not on who does the work, and more runs extend fewer.

    Parameters
    ----------
    config : Config
        The setting. Its seed decides the seeds of all runs.
    runs : int
        How many runs, at most ten million.
    workers : int, optional
        The threads to use. By default, one for each core that the process may use.
    executor : concurrent.futures.Executor, optional
        Does the work in place of threads. For Dask, install the ``dask`` extra and pass
        ``client.get_executor()``; its workers need lo_viz.
    progress : bool, optional
        Whether to show a bar. By default only a long batch with a rule of your own has one.

    Returns
    -------
    pandas.DataFrame
        A row for each run. Its settings and ``seed`` replay it in `Simulation`. It has the counts ``evaluations``,
        ``essential_levels``, ``free_riders``, ``extra_free_riders``, ``strange_levels``, ``start_fitness`` and
        ``near_misses``, and the time ledger, whose mean is the mean runtime and which scatters far less::

            ledger = alone + takeover_steps - skipped_by_crossover - skipped_by_mutation

        ``alone`` is what one row needs on average from this run's starting fitness, the first μ evaluations
        included. The last two are the mean waits that wins skipped, and that lucky flips in a takeover did.
        All five are NaN with ``init="zeros"`` or a rule of your own.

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
    return Batch([config], runs, workers, executor).table(lambda results: results[0].frame(), progress)
