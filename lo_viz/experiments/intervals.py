"""95% intervals: ordinary ones for a fixed number of runs, and ones that are safe to watch."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

ALPHA = 0.05
FEWEST_RUNS = 5
FEWEST_IN_A_RATIO = 3
_MIXTURE_RUNS = 50  # makes the watched interval tightest at some hundreds of runs


def student_quantile(probability: float, degrees: float) -> float:
    """A quantile of Student's t by the Cornish–Fisher series; at 97.5%, within 1% from 2 degrees on."""
    z = NormalDist().inv_cdf(probability)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return float(sum(term / degrees**power for power, term in enumerate(terms)))


@dataclass(frozen=True)
class Estimate:
    """A mean over independent runs, with its standard error. Too few runs give an endless interval."""

    mean: float
    error: float
    runs: int

    def interval(self, alpha: float = ALPHA) -> tuple[float, float]:
        """Covers the truth with probability 1 − alpha, if the number of runs was fixed beforehand."""
        if self.runs < FEWEST_RUNS:
            return -math.inf, math.inf
        radius = student_quantile(1 - alpha / 2, self.runs - 1) * self.error
        return self.mean - radius, self.mean + radius

    def watched_interval(self, alpha: float = ALPHA) -> tuple[float, float]:
        """Covers the truth at every number of runs at once, with probability 1 − alpha.

        It holds the means that the t-test's Gaussian-mixture martingale has not taken to 1/alpha.
        """
        if self.runs < FEWEST_RUNS:
            return -math.inf, math.inf
        total = self.runs + _MIXTURE_RUNS
        q = (alpha**2 * _MIXTURE_RUNS / total) ** (1 / self.runs)
        room = q * total - _MIXTURE_RUNS
        radius = self.error * math.sqrt((self.runs - 1) * total * (1 - q) / room) if room > 0 else math.inf
        return self.mean - radius, self.mean + radius

    def scaled(self, factor: float) -> Estimate:
        return Estimate(self.mean * factor, self.error * factor, self.runs)

    def minus(self, other: Estimate) -> Estimate:
        """The difference from an estimate made on other seeds."""
        return Estimate(self.mean - other.mean, math.hypot(self.error, other.error), min(self.runs, other.runs))

    def over(self, other: Estimate) -> Estimate:
        """The ratio to an estimate made on other seeds."""
        if not other.mean:
            return Estimate(math.nan, math.nan, 0)
        ratio = self.mean / other.mean
        return Estimate(ratio, math.hypot(self.error, ratio * other.error) / other.mean, min(self.runs, other.runs))


def estimate(values: ArrayLike, per: ArrayLike | None = None) -> Estimate:
    """The mean of `values`, or sum(values)/sum(per), with an entry per run in each.

    Levels within a run depend on each other, so the error comes from whole runs (the delta method).
    """
    top = np.asarray(values, dtype=float)
    bottom = np.ones_like(top) if per is None else np.asarray(per, dtype=float)
    runs = int(np.count_nonzero(bottom))
    if runs == 0:
        return Estimate(math.nan, math.nan, 0)
    mean = float(top.sum() / bottom.sum())
    squares = float(np.square(top - mean * bottom).sum())
    error = math.sqrt(squares * runs / (runs - 1)) / float(bottom.sum()) if runs > 1 else math.nan
    return Estimate(mean, error, runs)


def ratio_interval(top: Estimate, bottom: Estimate) -> tuple[float, float]:
    """A 95% interval for the ratio of two means on other seeds, each from as few as three runs (Welch's rule)."""
    if min(top.runs, bottom.runs) < FEWEST_IN_A_RATIO:
        return -math.inf, math.inf
    ratio = top.over(bottom)
    if ratio.error == 0:
        return ratio.mean, ratio.mean
    top_share = (top.error / bottom.mean / ratio.error) ** 2
    degrees = 1 / (top_share**2 / (top.runs - 1) + (1 - top_share) ** 2 / (bottom.runs - 1))
    radius = student_quantile(1 - ALPHA / 2, degrees) * ratio.error
    return ratio.mean - radius, ratio.mean + radius


def rare_interval(values: ArrayLike, per: ArrayLike, largest: float) -> tuple[float, float]:
    """A 95% interval for sum(values)/sum(per), where a run's value adds up rare events of at most `largest` each.

    A few runs may hold no such event, and then seem not to scatter at all. So the usual interval is widened to
    the score interval of a Poisson count of the largest events.
    """
    low, high = estimate(values, per).interval()
    if not math.isfinite(high - low):
        return low, high
    z, events = NormalDist().inv_cdf(1 - ALPHA / 2), float(np.sum(np.asarray(values))) / largest
    centre, radius = events + z * z / 2, z * math.sqrt(events + z * z / 4)
    scale = largest / float(np.sum(np.asarray(per)))
    return min(low, (centre - radius) * scale), max(high, (centre + radius) * scale)


def wilson_interval(wins: int, trials: int) -> tuple[float, float]:
    """A 95% interval for a share, sound also near 0 and 1."""
    z = NormalDist().inv_cdf(1 - ALPHA / 2)
    centre, radius = wins + z * z / 2, z * math.sqrt(wins * (trials - wins) / trials + z * z / 4)
    return max(0.0, (centre - radius) / (trials + z * z)), min(1.0, (centre + radius) / (trials + z * z))
