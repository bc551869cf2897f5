"""Schedules many runs of several settings on threads or on any executor."""

from __future__ import annotations

import warnings
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from itertools import islice
from threading import Event
from typing import NamedTuple

from ..model.arrays import Bits
from ..model.config import Config, whole_number
from ..model.engine import runs_in_python, warm_up
from ..model.errors import InputError
from ..model.own_rules import RuleError
from .cache import RunCache
from .chunk import Runs
from .cores import usable_cores
from .cost import runs_per_block, seconds_per_run
from .pickling import submit_chunk
from .results import ResultCollector
from .time_estimate import TimeEstimator

MAX_RUNS = 10_000_000
_EXECUTOR_BACKLOG = 1_024


class _Chunk(NamedTuple):
    """Some runs of one setting that have been submitted to the executor."""

    setting: int
    first: int
    future: Future[Runs]


class Batch:
    """A scheduler for `runs` runs of each setting, where `runs` is one number or a list of them.

    `run()` does the work, and any other thread may read the results or cancel meanwhile. Chunks are collected in the
    order of their seeds and not as they finish, because short runs would otherwise bias every early mean.

    `starts` gives a starting population for each setting. `sums` and `earlier` are passed to `ResultCollector`.
    """

    def __init__(
        self,
        configs: Sequence[Config],
        runs: int | Sequence[int],
        workers: int | None = None,
        executor: Executor | None = None,
        *,
        cache: RunCache | None = None,
        sums: Collection[str] | None = None,
        starts: Sequence[Bits | None] | None = None,
        earlier: Sequence[Runs] = (),
    ) -> None:
        self.configs = list(configs)
        if not self.configs:
            raise InputError("there must be at least one setting to run")
        counts = runs if isinstance(runs, list | tuple) else [runs] * len(self.configs)
        self.runs = [whole_number("runs", count, 1, MAX_RUNS) for count in counts]
        self.in_python = any(map(runs_in_python, self.configs))
        if workers is None:
            workers = 1 if self.in_python else usable_cores()  # threads in plain Python would only take turns
        self.workers = whole_number("workers", workers, 1, 1_024)
        self._executor, self._cache = executor, cache
        self._starts = starts or [None] * len(self.configs)
        self._collector = ResultCollector(self.configs, sums, earlier)
        self._submitted = list(self._collector.counts)
        self._seconds_per_run = [seconds_per_run(config) for config in self.configs]
        self._estimator = TimeEstimator()
        self._cancelled = Event()

    @property
    def total_runs(self) -> int:
        return sum(self.runs)

    @property
    def finished_runs(self) -> int:
        return sum(self._collector.counts)

    @property
    def cached_runs(self) -> int:
        """The number of finished runs that were already in the cache."""
        return self._collector.cached_runs

    @property
    def revision(self) -> int:
        """A number that grows whenever a figure of these runs would change."""
        return self.finished_runs

    def _work_of(self, runs: list[int]) -> float:
        """The estimated seconds that one core needs for these numbers of runs."""
        return sum(seconds * count for seconds, count in zip(self._seconds_per_run, runs, strict=True))

    @property
    def estimated_seconds(self) -> float:
        """An estimate of the duration, for a batch that has not started."""
        return (self._work_of(self.runs) - self._work_of(self._collector.counts)) / self.workers

    @property
    def seconds_left(self) -> float | None:
        return self._estimator.seconds_left(self._work_of(self.runs))

    @property
    def progress(self) -> float:
        """The fraction of the work that is done."""
        return min(1.0, self._work_of(self._collector.counts) / self._work_of(self.runs))

    def cancel(self) -> None:
        self._cancelled.set()

    def results(self) -> list[Runs]:
        """The runs that have finished so far, for each setting."""
        return self._collector.results()

    def run(self, on_runs: Callable[[int], object] = lambda count: None) -> None:
        """Do the runs until they are finished, cancelled or interrupted. `on_runs` gets the size of each chunk."""
        owns_executor = self._executor is None
        if owns_executor and not self._cache:
            warm_up()  # in this thread, so that Ctrl-C reaches the compiler
        self._estimator.start()
        executor = self._executor or ThreadPoolExecutor(self.workers, "lo_viz")
        backlog = 3 * self.workers if owns_executor else _EXECUTOR_BACKLOG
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
                        on_runs(self._collect(pending.popleft()))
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
            if owns_executor:
                executor.shutdown()
            for chunk in pending:
                leaves_no_gap = chunk.first == self._collector.counts[chunk.setting]
                if leaves_no_gap and _has_ended(chunk.future) and chunk.future.exception() is None:
                    self._collect(chunk)
        if failure := _first_failure(pending):  # the batch was cancelled before that chunk was collected
            raise failure

    def _submit(self, executor: Executor, index: int, first: int, count: int) -> Future[Runs]:
        config, start = self.configs[index], self._starts[index]
        if self._cache and not config.own_rules:  # a user's function may have changed since the runs were cached
            return executor.submit(self._cache.chunk, config, first, count, self._cancelled, start)
        cancelled = None if self._executor else self._cancelled  # an Event cannot be sent to another process
        return submit_chunk(executor, config, first, count, cancelled, start)

    def _collect(self, chunk: _Chunk) -> int:
        part = chunk.future.result()
        self._collector.add(chunk.setting, part)
        self._estimator.record(self._work_of(self._collector.counts))
        return len(part)

    def _rounds(self) -> Iterator[Sequence[int]]:
        """Yield the indices of the settings to run next. Each round is finished before the next one is requested."""
        yield range(len(self.configs))

    def _chunks(self, settings: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        """Yield (setting, first run, count), always for the setting that is furthest behind."""
        submitted = self._submitted
        while behind := [i for i in settings if submitted[i] < self.runs[i]]:
            index = min(behind, key=lambda i: submitted[i] / self.runs[i])
            first = submitted[index]
            block = runs_per_block(self.configs[index])
            count = min(self.runs[index] - first, block - first % block)
            submitted[index] += count
            yield index, first, count


def _has_ended(future: Future[Runs]) -> bool:
    return future.done() and not future.cancelled()


def _first_failure(pending: Iterable[_Chunk]) -> RuleError | None:
    for chunk in pending:
        if _has_ended(chunk.future) and isinstance(error := chunk.future.exception(), RuleError):
            return error
    return None
