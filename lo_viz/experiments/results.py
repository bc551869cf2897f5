"""Collects the chunks of a batch into one result for each setting."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from threading import Lock

from ..model.config import Config, names_of_rules
from .chunk import Runs


class ResultCollector:
    """The finished runs of several settings. One thread may add chunks while others read.

    With `sums`, only those arrays are stored, to save memory. It can continue from `earlier` results.
    """

    def __init__(
        self, configs: Sequence[Config], sums: Collection[str] | None = None, earlier: Sequence[Runs] = ()
    ) -> None:
        self._configs, self._sums = configs, sums
        self._names = names_of_rules(configs)  # computed once, since a rule's attributes may change as it runs
        self._parts: list[list[Runs]] = [[runs] for runs in earlier] or [[] for _ in configs]
        self.counts = [sum(map(len, parts)) for parts in self._parts]  # finished runs, by setting
        self.cached_runs = 0
        self._lock = Lock()

    def add(self, setting: int, part: Runs) -> None:
        if self._sums is not None:
            part = replace(part, sums={name: part[name] for name in ("seed", *self._sums)})
        with self._lock:
            self._parts[setting].append(part)
            self.counts[setting] += len(part)
            if part.from_cache:
                self.cached_runs += len(part)

    def results(self) -> list[Runs]:
        with self._lock:
            for config, parts in zip(self._configs, self._parts, strict=True):
                if len(parts) != 1:
                    parts[:] = [Runs.joined(config, parts)]
            # A worker process returns at best a copy of a user's function, so put the original settings back.
            settings = zip(self._parts, self._configs, self._names, strict=True)
            return [replace(parts[0], config=config, names=names) for parts, config, names in settings]
