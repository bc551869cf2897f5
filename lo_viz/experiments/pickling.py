"""Hands a chunk of runs to an executor, and says which rule it is if one cannot get to another process."""

from __future__ import annotations

import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing.reduction import ForkingPickler
from threading import Event
from typing import Any

from ..model.arrays import Bits
from ..model.config import Config
from ..model.errors import InputError
from ..model.rule_names import rule_name
from .chunk import Runs, run_chunk

_REMEDY = (
    "Define it with def at the top level of a .py file that the workers can import, and import it from there. "
    "Or leave out executor=, or use Dask, which can also send lambdas and a notebook's functions"
)


@dataclass(frozen=True)
class PickledRule:
    """A pickled rule. A pool that unpacked it by itself would lose its worker if that failed."""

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


def submit_chunk(
    executor: Executor, config: Config, first: int, count: int, cancelled: Event | None, start: Bits | None
) -> Future[Runs]:
    """Other executors than a process pool share our memory or, like Dask, have their own ways to send a function."""
    if isinstance(executor, ProcessPoolExecutor):
        parcels = [PickledRule.of(field, getattr(config, field)) for field in config.own_rules]
        return executor.submit(_unpack_and_run, config.built_in, parcels, first, count, start)
    return executor.submit(run_chunk, config, first, count, cancelled, start)


def _unpack_and_run(built_in: Config, parcels: list[PickledRule], first: int, count: int, start: Bits | None) -> Runs:
    config = replace(built_in, **{parcel.field: parcel.unpack() for parcel in parcels})
    return replace(run_chunk(config, first, count, start=start), config=built_in)  # the rules need not travel back
