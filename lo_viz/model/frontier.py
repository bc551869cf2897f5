"""The fitness level of a population, its leaders and its donors."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Bits, Ints


@dataclass(frozen=True)
class Frontier:
    """A summary of a population at the end of its leading ones.

    `level` is the worst fitness k, and `best` is the best fitness F. Leaders and donors are row indices. A donor has
    a 1 at position F+1, so a consolidated population has none.
    """

    level: int
    best: int
    n: int
    leaders: tuple[int, ...]
    donors: tuple[int, ...]

    @classmethod
    def of(cls, population: Bits, fitness: Ints) -> Frontier:
        best, n = int(fitness.max()), population.shape[1]
        donors = np.flatnonzero(population[:, best]).tolist() if best < n else []
        return cls(int(fitness.min()), best, n, tuple(np.flatnonzero(fitness == best).tolist()), tuple(donors))

    @property
    def consolidated(self) -> bool:
        return self.level == self.best

    @property
    def done(self) -> bool:
        return self.best == self.n

    @property
    def stopping(self) -> bool:
        """Whether this is a takeover in which no individual has a 1 at the leaders' first zero."""
        return not (self.consolidated or self.done or self.donors)

    @property
    def position(self) -> int | None:
        """The position of crossover's next chance, counted from 1: k+2, or F+1 in a takeover. None beyond n."""
        position = self.level + 2 if self.consolidated else self.best + 1
        return position if position <= self.n else None
