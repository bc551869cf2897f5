"""The built-in crossover operators, mutation operators and tie-breakers, in plain Python."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Bits

if TYPE_CHECKING:  # the server reads rules.py, and must not load numba for that
    from .random_stream import RandomStream

# Crossover


def uniform_crossover(a: Bits, b: Bits, stream: RandomStream) -> Bits:
    return np.where(stream.coins(len(a)), b, a)


def one_point_crossover(a: Bits, b: Bits, stream: RandomStream) -> Bits:
    cut = stream.cut(len(a))
    return np.concatenate([a[:cut], b[cut:]])


# Mutation


def standard_mutation(y: Bits, stream: RandomStream) -> Bits:
    return flipped(y, stream.each_with_rate_chi(len(y)))


def one_bit_mutation(y: Bits, stream: RandomStream) -> Bits:
    return flipped(y, [stream.position(len(y))])


def heavy_tailed_mutation(y: Bits, stream: RandomStream) -> Bits:
    alpha = stream.power_law(len(y))
    return flipped(y, stream.each_with_rate(alpha, len(y)))


def flipped(y: Bits, positions: Sequence[int]) -> Bits:
    offspring = y.copy()
    for position in positions:
        offspring[position] ^= 1
    return offspring


# Tie-breaking. `rival` is the individual that the offspring would replace, and True accepts the offspring.


def prefer_offspring(offspring: Bits, rival: Bits, others: Bits, stream: RandomStream) -> bool:
    return True


def break_tie_at_random(offspring: Bits, rival: Bits, others: Bits, stream: RandomStream) -> bool:
    return stream.toss()


def prefer_diversity(offspring: Bits, rival: Bits, others: Bits, stream: RandomStream) -> bool:
    return total_distance(offspring, others) >= total_distance(rival, others)


def total_distance(x: Bits, individuals: Bits) -> int:
    """The sum of the Hamming distances from x to each of the individuals."""
    return int(np.count_nonzero(individuals != x))
