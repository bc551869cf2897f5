"""Schedules many runs of several settings on threads or on any executor."""

from __future__ import annotations

import math
import time
import warnings
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import islice
from threading import Event
from typing import NamedTuple

from ..model.arrays import Bits
from ..model.config import Config, whole_number
from ..model.engine import runs_in_python, warm_up
from ..model.errors import InputError
from ..model.own_rules import RuleError
from .cache import RunCache
from .chunk import Runs, run_chunk
from .cores import usable_cores
from .cost import runs_per_block, seconds_per_run
from .job_queue import Ticket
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
    A `Job` sets `ticket`, so that the batch takes turns with other jobs, and pauses it with `pause_in`.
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
        self._seconds_per_run = [seconds_per_run(config) for config in self.configs]
        self._estimator = TimeEstimator()
        self.ticket: Ticket | None = None
        self._cancelled = False
        self._pauses_at = math.inf
        self._wake_up = Event()  # ends a pause
        self._stop_chunks = Event()  # ends the chunks that are being computed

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
        """An estimate of the duration, for a batch that has not started. Cached runs take no time."""
        expected = self._expected_runs()
        available = [self._first_missing_run(index, runs) for index, runs in enumerate(expected)]
        return (self._work_of(expected) - self._work_of(available)) / self.workers

    def _expected_runs(self) -> list[int]:
        """The number of runs that each setting will have in the end."""
        return self.runs

    def _first_missing_run(self, index: int, runs: int) -> int:
        config, finished = self.configs[index], self._collector.counts[index]
        if not self._cache or config.own_rules or finished >= runs:
            return finished
        return self._cache.first_missing_run(config, finished, runs, self._starts[index])

    @property
    def seconds_left(self) -> float | None:
        return self._estimator.seconds_left(self._work_of(self.runs))

    @property
    def progress(self) -> float:
        """The fraction of the work that is done."""
        return min(1.0, self._work_of(self._collector.counts) / self._work_of(self.runs))

    def cancel(self) -> None:
        self._cancelled = True
        self._stop_chunks.set()
        self._wake_up.set()

    def pause_in(self, seconds: float) -> None:
        """Work for this much longer, and then pause until the next call. A pause discards only unfinished chunks."""
        self._pauses_at = time.monotonic() + seconds
        self._wake_up.set()

    @property
    def paused(self) -> bool:
        return time.monotonic() >= self._pauses_at

    def results(self) -> list[Runs]:
        """The runs that have finished so far, for each setting."""
        return self._collector.results()

    def run(self, on_runs: Callable[[int], object] = lambda count: None) -> None:
        """Do the runs until they are finished, cancelled or interrupted. `on_runs` gets the size of each chunk."""
        if self._executor is None and not self._cache:
            warm_up()  # in this thread, so that Ctrl-C reaches the compiler
        self._estimator.start()
        executor = self._executor or ThreadPoolExecutor(self.workers, "lo_viz")
        try:
            for settings in self._rounds():
                while any(self._collector.counts[index] < self.runs[index] for index in settings):
                    self._sleep_while_paused()
                    if self._cancelled:
                        return
                    self._run_round(executor, settings, on_runs)
        finally:
            if self._executor is None:
                executor.shutdown()
            if self.ticket:
                self.ticket.leave()

    def _sleep_while_paused(self) -> None:
        self._wake_up.clear()
        while self.paused and not self._cancelled:
            if self.ticket:
                self.ticket.leave()
            self._wake_up.wait()
            self._wake_up.clear()
            self._estimator.start()

    def _run_round(self, executor: Executor, settings: Sequence[int], on_runs: Callable[[int], object]) -> None:
        """Do the missing runs of these settings, until they are finished or the batch is cancelled or paused."""
        backlog = _EXECUTOR_BACKLOG if self._executor else 3 * self.workers
        pending: deque[_Chunk] = deque()
        chunks, self._stop_chunks = self._chunks(settings), Event()
        try:
            while not (self._cancelled or self.paused):
                for index, first, count in islice(chunks, backlog - len(pending)):
                    pending.append(_Chunk(index, first, self._submit(executor, index, first, count)))
                if not pending:
                    break
                if wait([pending[0].future], timeout=0.1).done:
                    on_runs(self._collect(pending.popleft()))
        except KeyboardInterrupt:
            if failure := _first_failure(pending):
                warnings.warn(f"before the interrupt, {failure}", stacklevel=1)
            raise
        finally:
            self._stop(pending)
        if failure := _first_failure(pending):  # the round ended before that chunk was collected
            raise failure

    def _stop(self, pending: Collection[_Chunk]) -> None:
        """Stop these chunks, and collect the runs that they have finished."""
        self._stop_chunks.set()
        running = [chunk.future for chunk in pending if not chunk.future.cancel()]
        if self._executor is None:
            wait(running)
        for chunk in pending:
            if _has_ended(chunk.future) and chunk.future.exception() is None:
                self._collect(chunk)

    def _submit(self, executor: Executor, index: int, first: int, count: int) -> Future[Runs]:
        config, start, stop = self.configs[index], self._starts[index], self._stop_chunks
        if self._cache and not config.own_rules:  # a user's function may have changed since the runs were cached
            return executor.submit(self._cache.chunk, config, first, count, stop, start, self.ticket)
        if self._executor:  # neither an Event nor a ticket can be sent to another process
            return submit_chunk(executor, config, first, count, start)
        if self.ticket:
            wait_for_turn = partial(self.ticket.wait_for_turn, stop)
            return executor.submit(run_chunk, config, first, count, stop, start, wait_for_turn)
        return executor.submit(run_chunk, config, first, count, stop, start)

    def _collect(self, chunk: _Chunk) -> int:
        part = chunk.future.result()
        if chunk.first != self._collector.counts[chunk.setting]:  # an earlier chunk was cut short
            return 0
        self._collector.add(chunk.setting, part)
        self._estimator.record(self._work_of(self._collector.counts))
        return len(part)

    def _rounds(self) -> Iterator[Sequence[int]]:
        """Yield the indices of the settings to run next. Each round is finished before the next one is requested."""
        yield range(len(self.configs))

    def _chunks(self, settings: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        """Yield (setting, first run, count), always for the setting that is furthest behind."""
        submitted = list(self._collector.counts)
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
