"""Turns a confidence interval into a verdict. All views and tables use these functions."""

from __future__ import annotations

import math
from enum import Enum
from typing import NamedTuple

ALIKE = 0.02  # the relative margin within which two runtimes count as alike


class Interval(NamedTuple):
    """A measured value with its confidence interval."""

    mean: float
    low: float
    high: float

    @property
    def radius(self) -> float:
        return (self.high - self.low) / 2

    def minus(self, other: Interval | float) -> Interval:
        """The difference from a number or from an independent measurement."""
        if not isinstance(other, Interval):
            return Interval(self.mean - other, self.low - other, self.high - other)
        difference, radius = self.mean - other.mean, math.hypot(self.radius, other.radius)
        return Interval(difference, difference - radius, difference + radius)


class Verdict(Enum):
    """The conclusion about a difference. For runtimes, LESS means faster and MORE means slower."""

    LESS = "faster"
    MORE = "slower"
    ALIKE = "alike"
    UNKNOWN = "not yet known"


def judge(difference: Interval, margin: float = 0) -> Verdict:
    """The verdict on a difference.

    A significant difference counts however small it is. The verdict is ALIKE only if the whole interval lies within
    `margin` of 0.
    """
    for verdict in (Verdict.LESS, Verdict.MORE, Verdict.ALIKE):
        if is_confirmed(verdict, difference, margin):
            return verdict
    return Verdict.UNKNOWN


def is_confirmed(verdict: Verdict, difference: Interval, margin: float = 0) -> bool | None:
    """Whether the interval confirms the verdict: True if all of it does, False if none of it does, otherwise None."""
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
