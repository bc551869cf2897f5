"""Algorithm 1 of Cerf and Lengler, written to be read.

It really runs: a run with a rule of one's own goes through here. With the built-in rules it gives
the kernel's run bit for bit, because both take their decisions from the same `Luck`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .config import Config
from .luck import Luck
from .own_rules import checked
from .step import Bits, Step, leading_ones


def step(population: Bits, fitness: list[int], config: Config, luck: Luck) -> Step:
    """One round of the loop. It changes `population` and `fitness`, and tells what it did."""
    crossover = _rule(config, "crossover")
    mutation = _rule(config, "mutation")
    tie_breaker = _rule(config, "tie_breaker")

    if luck.crosses(config.crossover_probability(consolidated=max(fitness) == min(fitness))):
        parents = luck.two_rows(config.mu)
        y = crossover(population[parents[0]], population[parents[1]], luck)
    else:
        parents = luck.two_rows(config.mu)[:1]
        y = population[parents[0]].copy()

    offspring = mutation(y, luck)

    z = luck.pick(candidates_for_z(offspring, population, fitness, config))

    if leading_ones(offspring) == fitness[z]:
        accepted = tie_breaker(offspring, population[z], np.delete(population, z, axis=0), luck)
    else:
        accepted = leading_ones(offspring) > fitness[z]

    told = _account_of(Choices(parents, y, offspring, z, accepted), population, fitness, config, luck)
    if accepted:
        population[z], fitness[z] = offspring, leading_ones(offspring)
    return told


def candidates_for_z(offspring: Bits, population: Bits, fitness: list[int], config: Config) -> list[int]:
    """The least fit rows. At a tie, the greedy rule narrows them down."""
    worst = min(fitness)
    least_fit = [row for row in range(config.mu) if fitness[row] == worst]
    if config.tie_breaker == "greedy" and leading_ones(offspring) == worst:
        return best_replaced(least_fit, offspring, population)
    return least_fit


# Crossover


def uniform_crossover(a: Bits, b: Bits, luck: Luck) -> Bits:
    return np.where(luck.coins(len(a)), b, a)


def one_point_crossover(a: Bits, b: Bits, luck: Luck) -> Bits:
    cut = luck.cut(len(a))
    return np.concatenate([a[:cut], b[cut:]])


# Mutation


def standard_mutation(y: Bits, luck: Luck) -> Bits:
    return flipped(y, luck.each_with_rate_chi(len(y)))


def one_bit_mutation(y: Bits, luck: Luck) -> Bits:
    return flipped(y, [luck.position(len(y))])


def heavy_tailed_mutation(y: Bits, luck: Luck) -> Bits:
    alpha = luck.power_law(len(y))
    return flipped(y, luck.each_with_rate(alpha, len(y)))


def flipped(y: Bits, positions: Sequence[int]) -> Bits:
    offspring = y.copy()
    for position in positions:
        offspring[position] ^= 1
    return offspring


# Ties


def prefer_offspring(offspring: Bits, rival: Bits, others: Bits, luck: Luck) -> bool:
    return True


def toss_a_coin(offspring: Bits, rival: Bits, others: Bits, luck: Luck) -> bool:
    return luck.toss()


def prefer_diversity(offspring: Bits, rival: Bits, others: Bits, luck: Luck) -> bool:
    return distance(offspring, others) >= distance(rival, others)


def distance(x: Bits, rows: Bits) -> int:
    """The summed Hamming distance from x to the rows."""
    return int(np.count_nonzero(rows != x))


def best_replaced(rows: list[int], offspring: Bits, population: Bits) -> list[int]:
    """Those of the rows whose replacement by the offspring adds most distance, or removes least."""
    ones = population.sum(axis=0, dtype=np.int64)
    zeros = len(population) - ones
    # A row's distance to all rows: each of its ones differs from its column's zeros, and the other way round.
    losses = [np.where(population[z], zeros, ones).sum() + distance(offspring, population[z]) for z in rows]
    least = min(losses)
    return [z for z, loss in zip(rows, losses, strict=True) if loss == least]


# Bookkeeping


class Choices(NamedTuple):
    parents: tuple[int, ...]
    y: Bits
    offspring: Bits
    z: int
    accepted: bool


def _account_of(chosen: Choices, population: Bits, fitness: list[int], config: Config, luck: Luck) -> Step:
    """The step as it is told, from the population before it."""
    was_cut = len(chosen.parents) == 2 and config.crossover == "one_point"
    tied = leading_ones(chosen.offspring) == fitness[chosen.z]
    return Step(
        t=luck.t,
        parents=chosen.parents,
        parent_bits=population[list(chosen.parents)],
        crossed=chosen.y,
        offspring=chosen.offspring,
        replaced=chosen.z if chosen.accepted else None,
        best_before=max(fitness),
        worst_before=min(fitness),
        tie_breaker=config.tie_breaker,
        evicted=population[chosen.z].copy() if chosen.accepted else None,
        cut=luck.cut(config.n) if was_cut else None,
        rival=chosen.z if tied else None,
    )


_BUILT_IN: dict[str, dict[str, Any]] = {
    "crossover": {"uniform": uniform_crossover, "one_point": one_point_crossover},
    "mutation": {"standard": standard_mutation, "one_bit": one_bit_mutation, "heavy_tailed": heavy_tailed_mutation},
    "tie_breaker": {
        "offspring": prefer_offspring,
        "uniform": toss_a_coin,
        "diversity": prefer_diversity,
        "greedy": prefer_diversity,
    },
}


def _rule(config: Config, field: str) -> Any:
    rule = getattr(config, field)
    return checked(field, rule) if callable(rule) else _BUILT_IN[field][rule]
