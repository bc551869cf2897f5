"""The one place where an interval becomes a verdict."""

from __future__ import annotations

import math
from enum import Enum
from typing import NamedTuple

ALIKE = 0.02  # runtimes that surely differ by less than this share count as alike


class Interval(NamedTuple):
    """A measured value, and where the truth very likely lies."""

    mean: float
    low: float
    high: float

    @property
    def radius(self) -> float:
        return (self.high - self.low) / 2

    def minus(self, other: Interval | float) -> Interval:
        """The difference from a number, or from a measurement on other runs."""
        if not isinstance(other, Interval):
            return Interval(self.mean - other, self.low - other, self.high - other)
        difference, radius = self.mean - other.mean, math.hypot(self.radius, other.radius)
        return Interval(difference, difference - radius, difference + radius)


class Verdict(Enum):
    """Of a difference in runtime, LESS is faster and MORE is slower."""

    LESS = "faster"
    MORE = "slower"
    ALIKE = "alike"
    UNKNOWN = "not yet known"


def judge(difference: Interval, margin: float = 0) -> Verdict:
    """A sure difference counts, however small. Two things are alike only if they surely differ by at most `margin`."""
    for verdict in (Verdict.LESS, Verdict.MORE, Verdict.ALIKE):
        if is_borne_out(verdict, difference, margin):
            return verdict
    return Verdict.UNKNOWN


def is_borne_out(verdict: Verdict, difference: Interval, margin: float = 0) -> bool | None:
    """True if the whole interval is as the verdict says, False if none of it is, and else None."""
    _, low, high = difference
    if not math.isfinite(high - low):
        return None
    if verdict is Verdict.LESS:
        wholly, not_at_all = high < 0, low >= 0
    elif verdict is Verdict.MORE:
        wholly, not_at_all = low > 0, high <= 0
    else:
        wholly, not_at_all = -margin <= low and high <= margin, high < -margin or low > margin
    if wholly:
        return True
    return False if not_at_all else None
