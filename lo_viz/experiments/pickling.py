"""Submits a chunk of runs to an executor, with a clear error if a custom rule cannot be sent to another process."""

from __future__ import annotations

import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing.reduction import ForkingPickler
from typing import Any

from ..model.arrays import Bits
from ..model.config import Config
from ..model.errors import InputError
from ..model.rule_names import rule_name
from .chunk import Runs, run_chunk

_REMEDY = (
    "Define it with def at the top level of a .py file that the workers can import, and import it from there. "
    "Alternatively, leave out executor= or use Dask, which can also send lambdas and a notebook's functions"
)


@dataclass(frozen=True)
class PickledRule:
    """A custom rule in pickled form.

    The task unpickles it explicitly, because a process pool loses its worker if unpickling an argument fails.
    """

    field: str
    name: str
    content: bytes

    @classmethod
    def of(cls, field: str, rule: object) -> PickledRule:
        try:
            return cls(field, rule_name(rule), bytes(ForkingPickler.dumps(rule)))
        except Exception as error:
            raise InputError(
                f"{field} = {rule_name(rule)} cannot be sent to another process ({error}). {_REMEDY}"
            ) from error

    def unpack(self) -> Any:
        try:
            return pickle.loads(self.content)
        except Exception as error:
            raise InputError(
                f"{self.field} = {self.name} cannot be loaded by a worker process ({error}). {_REMEDY}"
            ) from error


def submit_chunk(executor: Executor, config: Config, first: int, count: int, start: Bits | None) -> Future[Runs]:
    """Submit a chunk of runs.

    Only a process pool needs the rules pickled. Other executors share this process's memory or, like Dask, serialise
    functions themselves.
    """
    if isinstance(executor, ProcessPoolExecutor):
        rules = [PickledRule.of(field, getattr(config, field)) for field in config.own_rules]
        return executor.submit(_unpack_and_run, config.built_in, rules, first, count, start)
    return executor.submit(run_chunk, config, first, count, None, start)


def _unpack_and_run(built_in: Config, rules: list[PickledRule], first: int, count: int, start: Bits | None) -> Runs:
    config = replace(built_in, **{rule.field: rule.unpack() for rule in rules})
    return replace(run_chunk(config, first, count, start=start), config=built_in)  # avoids pickling the rules again
