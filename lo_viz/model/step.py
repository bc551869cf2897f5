"""The LeadingOnes function, and the record of one step of the algorithm."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Bits
from .rules import Rule


def leading_ones(bits: Bits) -> int:
    """The number of ones before the first zero."""
    first_zero = int(bits.argmin())
    return len(bits) if bits[first_zero] else first_zero


@dataclass(frozen=True, eq=False)
class Step:
    """The record of one step of a run.

    Individuals and positions are array indices, counted from 0, and bits are int8.

    Attributes
    ----------
    t : int
        The number of the step.
    parents : tuple of int
        The individual that was copied, or the two that were crossed.
    parent_bits : numpy.ndarray
        The parents' bits before the step.
    crossed, offspring : numpy.ndarray
        The offspring before mutation (y) and after it (y′).
    replaced : int or None
        The individual that the offspring replaced, or None if the offspring was rejected.
    evicted : numpy.ndarray or None
        The bits of the replaced individual.
    best_before, worst_before : int
        The population's best and worst fitness before the step.
    tie_breaker : str or callable
        The tie-breaker in use.
    cut : int or None
        How many bits a one-point crossover took from the first parent.
    rival : int or None
        The individual that the offspring tied with, whichever of the two stayed, or None without a tie.

    Examples
    --------
    >>> from lo_viz import Simulation
    >>> step = Simulation().run_until("extra_free_rider")
    >>> len(step.parents), step.crossed_fitness > step.best_before, step.extra_free_riders == step.gain
    (2, True, True)
    """

    t: int
    parents: tuple[int, ...]
    parent_bits: Bits
    crossed: Bits
    offspring: Bits
    replaced: int | None
    best_before: int
    worst_before: int
    tie_breaker: Rule
    evicted: Bits | None = None
    cut: int | None = None
    rival: int | None = None

    @cached_property
    def crossed_fitness(self) -> int:
        """The offspring's fitness before mutation."""
        return leading_ones(self.crossed)

    @cached_property
    def offspring_fitness(self) -> int:
        """The offspring's fitness after mutation."""
        return leading_ones(self.offspring)

    @property
    def flips(self) -> tuple[int, ...]:
        """The positions that mutation flipped."""
        return tuple(np.flatnonzero(self.crossed != self.offspring).tolist())

    @property
    def gain(self) -> int:
        """The increase in the best fitness."""
        return max(0, self.offspring_fitness - self.best_before)

    @property
    def extra_free_riders(self) -> int:
        """The number of extra free riders: the whole gain, if crossover had beaten the best fitness before mutation."""
        return self.gain if self.crossed_fitness > self.best_before else 0

    @property
    def essential(self) -> bool:
        """Whether this step left a fitness level by mutation, which makes that level essential."""
        return self.gain > 0 and not self.extra_free_riders

    @property
    def free_riders(self) -> int:
        """The number of free riders: the gain beyond the first level, if mutation caused the improvement."""
        return self.gain - 1 if self.essential else 0

    @property
    def strange(self) -> bool:
        """Whether it left an essential level before the population had consolidated."""
        return self.essential and self.worst_before < self.best_before

    @property
    def near_miss(self) -> bool:
        """Whether crossover beat the best fitness and mutation spoiled that."""
        return self.crossed_fitness > self.best_before and not self.gain
