"""Turns the decisions of algorithm.py into a `Step`, which keeps that bookkeeping out of the algorithm."""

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
    """The outcomes of one step of the algorithm, named as in the paper."""

    parents: tuple[int, ...]
    y: Bits
    offspring: Bits
    z: int
    accepted: bool


def returns_step(
    run_step: Callable[[Bits, list[int], Config, RandomStream], Decisions],
) -> Callable[[Bits, list[int], Config, RandomStream], Step]:
    """Decorate the step function so that it returns a `Step`, which also describes the population before it."""

    @wraps(run_step)
    def recorded_step(population: Bits, fitness: list[int], config: Config, stream: RandomStream) -> Step:
        population_before, fitness_before = population.copy(), fitness.copy()
        chosen = run_step(population, fitness, config, stream)
        was_cut = len(chosen.parents) == 2 and crossover_info(config.crossover).has_cut
        tied = leading_ones(chosen.offspring) == fitness_before[chosen.z]
        return Step(
            t=stream.t,
            parents=chosen.parents,
            parent_bits=population_before[list(chosen.parents)],
            crossed=chosen.y,
            offspring=chosen.offspring,
            replaced=chosen.z if chosen.accepted else None,
            best_before=max(fitness_before),
            worst_before=min(fitness_before),
            tie_breaker=config.tie_breaker,
            evicted=population_before[chosen.z].copy() if chosen.accepted else None,
            cut=stream.cut(config.n) if was_cut else None,
            rival=chosen.z if tied else None,
        )

    return recorded_step
