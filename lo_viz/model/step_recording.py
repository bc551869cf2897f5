"""The bookkeeping around algorithm.py: what a round chose becomes a Step, which pages and pictures can tell."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import NamedTuple

from .arrays import Bits
from .config import Config
from .random_stream import RandomStream
from .rules import crossover_info
from .step import Step, leading_ones


class Decisions(NamedTuple):
    parents: tuple[int, ...]
    y: Bits
    offspring: Bits
    z: int
    accepted: bool


def returns_step(
    one_round: Callable[[Bits, list[int], Config, RandomStream], Decisions],
) -> Callable[[Bits, list[int], Config, RandomStream], Step]:
    """The same round, returning a Step: its choices, and what it found before it changed the population."""

    @wraps(one_round)
    def told(population: Bits, fitness: list[int], config: Config, stream: RandomStream) -> Step:
        rows_before, fitness_before = population.copy(), fitness.copy()
        chosen = one_round(population, fitness, config, stream)
        was_cut = len(chosen.parents) == 2 and crossover_info(config.crossover).has_cut
        tied = leading_ones(chosen.offspring) == fitness_before[chosen.z]
        return Step(
            t=stream.t,
            parents=chosen.parents,
            parent_bits=rows_before[list(chosen.parents)],
            crossed=chosen.y,
            offspring=chosen.offspring,
            replaced=chosen.z if chosen.accepted else None,
            best_before=max(fitness_before),
            worst_before=min(fitness_before),
            tie_breaker=config.tie_breaker,
            evicted=rows_before[chosen.z].copy() if chosen.accepted else None,
            cut=stream.cut(config.n) if was_cut else None,
            rival=chosen.z if tied else None,
        )

    return told
