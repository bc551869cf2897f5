"""Where the action is: the level, the leaders, and the column that decides what comes next."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Bits, Ints


@dataclass(frozen=True)
class Frontier:
    """`level` is k, the worst fitness, and `best` is F. Leaders and donors are row indices.

    A donor has a 1 at position F+1 in a takeover; a consolidated population has none.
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
        """Whether this is a takeover in which nobody has a 1 at the leaders' first zero."""
        return not (self.consolidated or self.done or self.donors)

    @property
    def position(self) -> int | None:
        """The position to watch, from 1: k+2, or in a takeover F+1. None beyond the string's end."""
        position = self.level + 2 if self.consolidated else self.best + 1
        return position if position <= self.n else None
