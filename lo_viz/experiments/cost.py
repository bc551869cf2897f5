"""What a run will cost, before it is run."""

from __future__ import annotations

import math
from dataclasses import replace

from .. import theory
from ..model.config import Config
from ..model.engine import runs_in_python, step_work

_WORK_PER_SECOND = 1.5e9  # of one core; a first guess, which the measured pace then replaces
_BLOCK_SECONDS, _MOST_IN_A_BLOCK = 0.04, 200
_BITS_PER_POINT, _FEWEST_FOR_A_POINT = 160_000, 10
_WORDS_AT_ONCE = 8  # processors work through long strings several words at a time


def _work(config: Config, per_step: float) -> float:
    takeovers = config.n * config.mu * math.log(config.mu) * math.expm1(config.chi) / config.chi / 2
    bookkeeping = 40_000 + config.n * config.mu * (config.n // 64 + 40)
    return (theory.one_plus_one_runtime(config.built_in) + takeovers) * per_step + bookkeeping


def seconds_per_run(config: Config) -> float:
    """A rough guess of one run's time on one core."""
    per_step: float = step_work(config)
    if not runs_in_python(config):
        on_one_word = step_work(replace(config, n=min(config.n, 63)))
        per_step = on_one_word + (per_step - on_one_word) / _WORDS_AT_ONCE
    return _work(config, per_step) / _WORK_PER_SECOND


def runs_per_block(config: Config) -> int:
    """How many runs are done, and kept, together."""
    return max(1, min(_MOST_IN_A_BLOCK, int(_BLOCK_SECONDS / seconds_per_run(config))))


def runs_per_point(config: Config) -> int:
    """The runs that a point of a figure gets, unless it is sharp sooner. Released tables depend on this number.

    A runtime's scatter falls as 1/√n, so that all points come out about as sharp. A costly setting gets fewer.
    """
    usual = Config(config.n, tie_breaker="diversity")
    thrift = min(1, _work(usual, step_work(usual)) / _work(config, step_work(config)))
    return max(_FEWEST_FOR_A_POINT, round(thrift * _BITS_PER_POINT / config.n))


def duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 1.5 * length:
            return f"about {seconds / length:,.0f} {unit}"
    return f"about {max(seconds, 1):.0f} s"
