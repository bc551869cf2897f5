"""Algorithm 1 of Cerf and Lengler, written to be read.

It really runs: a run with a rule of one's own goes through here. With the built-in rules it gives
the kernel's run bit for bit, because both take their decisions from the same `Luck`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .config import Config
from .luck import Luck
from .own_rules import checked
from .step import Bits, leading_ones
from .telling import Decisions, told_as_step


@told_as_step
def step(population: Bits, fitness: list[int], config: Config, luck: Luck) -> Decisions:
    """One round of the loop. It changes `population` and `fitness`."""
    crossover, mutation, tie_breaker = rules_of(config)
    p_c = config.crossover_probability(consolidated=max(fitness) == min(fitness))

    # Cross two random rows, or copy one.
    if luck.crosses(p_c):
        parents = luck.two_rows(config.mu)
        y = crossover(population[parents[0]], population[parents[1]], luck)
    else:
        parents = luck.two_rows(config.mu)[:1]
        y = population[parents[0]].copy()

    # Mutate the result.
    offspring = mutation(y, luck)
    offspring_fitness = leading_ones(offspring)

    # It replaces z, a random one of the least fit rows, if it is fitter or wins the tie.
    z = luck.pick(candidates_for_z(offspring, population, fitness, config))
    if offspring_fitness == fitness[z]:
        others = np.delete(population, z, axis=0)
        accepted = tie_breaker(offspring, population[z], others, luck)
    else:
        accepted = offspring_fitness > fitness[z]
    if accepted:
        population[z], fitness[z] = offspring, offspring_fitness

    return Decisions(parents=parents, y=y, offspring=offspring, z=z, accepted=accepted)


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


# The row to replace


def candidates_for_z(offspring: Bits, population: Bits, fitness: list[int], config: Config) -> list[int]:
    """The least fit rows. Only the greedy rule, which is not in the paper, narrows them down at a tie."""
    worst = min(fitness)
    least_fit = [row for row in range(config.mu) if fitness[row] == worst]
    if config.tie_breaker == "greedy" and leading_ones(offspring) == worst:
        return best_replaced(least_fit, offspring, population)
    return least_fit


def best_replaced(rows: list[int], offspring: Bits, population: Bits) -> list[int]:
    """Those of the rows whose replacement by the offspring adds most distance, or removes least."""
    ones = population.sum(axis=0, dtype=np.int64)
    zeros = len(population) - ones
    # A row's distance to all rows: each of its ones differs from its column's zeros, and the other way round.
    losses = [np.where(population[z], zeros, ones).sum() + distance(offspring, population[z]) for z in rows]
    least = min(losses)
    return [z for z, loss in zip(rows, losses, strict=True) if loss == least]


# The rules by name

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


def rules_of(config: Config) -> tuple[Any, Any, Any]:
    return _rule(config, "crossover"), _rule(config, "mutation"), _rule(config, "tie_breaker")


def _rule(config: Config, field: str) -> Any:
    rule = getattr(config, field)
    return checked(field, rule) if callable(rule) else _BUILT_IN[field][rule]
