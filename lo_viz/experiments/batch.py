"""Many runs of several settings, spread over threads or any executor, arriving in a fixed order."""

from __future__ import annotations

import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import islice
from threading import Event, Lock

import pandas as pd
from tqdm import tqdm

from ..model.config import Config, names_of_rules, whole_number
from ..model.engine import warm_up
from ..model.own_rules import RuleError
from ..model.refusal import Refusal
from .chunk import Runs
from .cores import usable_cores
from .cost import duration, seconds_per_run
from .sending import submit_chunk

MAX_RUNS = 10_000_000
_CHUNK_SECONDS = 0.04
_EXECUTOR_BACKLOG = 1_024
_PACE_SECONDS = 2  # of work, before the pace is worth telling


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during an experiment. `rows` is its table, made from the runs that had finished."""

    def __init__(self, rows: pd.DataFrame) -> None:
        super().__init__(f"interrupted; .rows of this exception holds {len(rows):,} rows")
        self.rows = rows


class Batch:
    """`runs` runs of each setting, or a list of such numbers.

    `work()` does them; any thread may watch or cancel meanwhile.

    Results are taken in the order of their seeds, not as they finish: otherwise the short runs
    would arrive first and bias every early mean.
    """

    def __init__(
        self,
        configs: Sequence[Config],
        runs: int | Sequence[int],
        workers: int | None = None,
        executor: Executor | None = None,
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
        self.finished_runs = 0
        self._executor = executor
        self._parts: list[list[Runs]] = [[] for _ in self.configs]
        self._costs = [seconds_per_run(config) for config in self.configs]
        self._started = [0] * len(self.configs)
        self._finished_cost = 0.0
        self._arrivals: list[tuple[float, float]] = []  # the time and the finished cost, at the first and the latest
        self._cancelled, self._lock = Event(), Lock()

    @property
    def total_runs(self) -> int:
        return sum(self.runs)

    @property
    def _total_cost(self) -> float:
        return sum(cost * count for cost, count in zip(self._costs, self.runs, strict=True))

    @property
    def estimated_seconds(self) -> float:
        """A guess, for a batch that has not begun."""
        return self._total_cost / self.workers

    @property
    def seconds_left(self) -> float | None:
        """From the pace since the first runs arrived, which leaves out the start-up. None until that is known."""
        if not (arrivals := self._arrivals):
            return None
        (first_time, first_cost), (last_time, last_cost) = arrivals
        if last_time - first_time < _PACE_SECONDS or last_cost == first_cost:
            return None
        seconds_per_cost = (last_time - first_time) / (last_cost - first_cost)
        return max(0.0, seconds_per_cost * (self._total_cost - last_cost) - (time.monotonic() - last_time))

    @property
    def progress(self) -> float:
        """The share of the work that is done."""
        return min(1.0, self._finished_cost / self._total_cost)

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
        if own:
            warm_up()  # here, where Ctrl-C reaches the compiler
        executor = self._executor or ThreadPoolExecutor(self.workers, "lo_viz")
        backlog = 3 * self.workers if own else _EXECUTOR_BACKLOG
        cancelled = self._cancelled if own else None  # an Event cannot travel to another process
        pending: deque[tuple[int, Future[Runs]]] = deque()
        try:
            for settings in self._rounds():
                chunks = self._chunks(settings)
                while not self._cancelled.is_set():
                    for index, first, count in islice(chunks, backlog - len(pending)):
                        future = submit_chunk(executor, self.configs[index], first, count, cancelled)
                        pending.append((index, future))
                    if not pending:
                        break
                    if wait([pending[0][1]], timeout=0.1).done:
                        on_runs(self._take(*pending.popleft()))
                if self._cancelled.is_set():
                    break
        except KeyboardInterrupt:
            if failure := _first_failure(pending):
                warnings.warn(f"before the interrupt, {failure}", stacklevel=1)
            raise
        finally:
            self.cancel()
            for _, future in pending:
                future.cancel()
            if own:
                executor.shutdown()
            for index, future in pending:
                if future.done() and not future.cancelled() and future.exception() is None:
                    self._take(index, future)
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

    def _take(self, index: int, future: Future[Runs]) -> int:
        part = future.result()
        with self._lock:
            self._parts[index].append(part)
            self.finished_runs += len(part)
            self._finished_cost += len(part) * self._costs[index]
            latest = time.monotonic(), self._finished_cost
            self._arrivals = [self._arrivals[0] if self._arrivals else latest, latest]
        return len(part)

    def _rounds(self) -> Iterator[Sequence[int]]:
        """The settings whose planned runs are done next. Each round is finished before the next is asked for."""
        yield range(len(self.configs))

    def _chunks(self, settings: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        """(setting, first run, count), always for the setting that is furthest behind."""
        started = self._started
        while behind := [i for i in settings if started[i] < self.runs[i]]:
            index = min(behind, key=lambda i: started[i] / self.runs[i])
            first = started[index]
            count = min(self.runs[index] - first, max(1, min(200, int(_CHUNK_SECONDS / self._costs[index]))))
            started[index] += count
            yield index, first, count


def _first_failure(pending: Iterable[tuple[int, Future[Runs]]]) -> RuleError | None:
    for _, future in pending:
        if future.done() and not future.cancelled() and isinstance(error := future.exception(), RuleError):
            return error
    return None


class BatchBySize(Batch):
    """Short strings first, so that a figure against n grows from the left, sharp as it goes."""

    def _rounds(self) -> Iterator[Sequence[int]]:
        for n in sorted({config.n for config in self.configs}):
            yield [index for index, config in enumerate(self.configs) if config.n == n]


def run_many(
    config: Config,
    runs: int = 1_000,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Independent runs to the optimum, a row each. A row's settings and seed replay it in Simulation.

    The rows depend on `config` alone, not on `workers` or `executor`, and more runs extend fewer.
    """
    return Batch([config], runs, workers, executor).table(lambda results: results[0].frame(), progress)
