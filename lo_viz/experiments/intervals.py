"""95% confidence intervals for a fixed number of runs, and confidence sequences for a growing number."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

ALPHA = 0.05
MIN_RUNS = 5
MIN_RATIO_RUNS = 3
_MIXTURE_RUNS = 50  # makes the confidence sequence tightest at a few hundred runs


def student_quantile(probability: float, degrees: float) -> float:
    """A quantile of Student's t distribution, by the Cornish–Fisher series.

    At 97.5% the error is below 1% for two or more degrees of freedom.
    """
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
    """A mean over independent runs, with its standard error. With too few runs its intervals are infinite."""

    mean: float
    error: float
    runs: int

    def interval(self, alpha: float = ALPHA) -> tuple[float, float]:
        """A confidence interval at level 1 − alpha, valid if the number of runs was fixed in advance."""
        if self.runs < MIN_RUNS:
            return -math.inf, math.inf
        radius = student_quantile(1 - alpha / 2, self.runs - 1) * self.error
        return self.mean - radius, self.mean + radius

    def anytime_interval(self, alpha: float = ALPHA) -> tuple[float, float]:
        """A confidence sequence at level 1 − alpha, valid for all numbers of runs at once.

        It contains the means for which the t-test's Gaussian-mixture martingale is below 1/alpha.
        """
        if self.runs < MIN_RUNS:
            return -math.inf, math.inf
        total = self.runs + _MIXTURE_RUNS
        q = (alpha**2 * _MIXTURE_RUNS / total) ** (1 / self.runs)
        slack = q * total - _MIXTURE_RUNS
        radius = self.error * math.sqrt((self.runs - 1) * total * (1 - q) / slack) if slack > 0 else math.inf
        return self.mean - radius, self.mean + radius

    def scaled(self, factor: float) -> Estimate:
        return Estimate(self.mean * factor, self.error * factor, self.runs)

    def minus(self, other: Estimate) -> Estimate:
        """The difference from an independent estimate."""
        return Estimate(self.mean - other.mean, math.hypot(self.error, other.error), min(self.runs, other.runs))

    def over(self, other: Estimate) -> Estimate:
        """The ratio to an independent estimate."""
        if not other.mean:
            return Estimate(math.nan, math.nan, 0)
        ratio = self.mean / other.mean
        return Estimate(ratio, math.hypot(self.error, ratio * other.error) / other.mean, min(self.runs, other.runs))


def estimate(values: ArrayLike, per: ArrayLike | None = None) -> Estimate:
    """Estimate the mean of `values`, or sum(values)/sum(per). Each array has an entry for each run.

    The fitness levels within a run depend on each other, so the error is computed from whole runs (the delta method).
    """
    numerator = np.asarray(values, dtype=float)
    denominator = np.ones_like(numerator) if per is None else np.asarray(per, dtype=float)
    runs = int(np.count_nonzero(denominator))
    if runs == 0:
        return Estimate(math.nan, math.nan, 0)
    mean = float(numerator.sum() / denominator.sum())
    squares = float(np.square(numerator - mean * denominator).sum())
    error = math.sqrt(squares * runs / (runs - 1)) / float(denominator.sum()) if runs > 1 else math.nan
    return Estimate(mean, error, runs)


def ratio_interval(numerator: Estimate, denominator: Estimate) -> tuple[float, float]:
    """Welch's 95% interval for the ratio of two independent means, each from at least three runs."""
    if min(numerator.runs, denominator.runs) < MIN_RATIO_RUNS:
        return -math.inf, math.inf
    ratio = numerator.over(denominator)
    if ratio.error == 0:
        return ratio.mean, ratio.mean
    top_share = (numerator.error / denominator.mean / ratio.error) ** 2
    degrees = 1 / (top_share**2 / (numerator.runs - 1) + (1 - top_share) ** 2 / (denominator.runs - 1))
    radius = student_quantile(1 - ALPHA / 2, degrees) * ratio.error
    return ratio.mean - radius, ratio.mean + radius


def rare_interval(values: ArrayLike, per: ArrayLike, largest: float) -> tuple[float, float]:
    """A 95% interval for sum(values)/sum(per), where each value is a sum of rare events of size at most `largest`.

    A small sample may contain no such event, and then seems to have no variance. So the usual interval is widened to
    include the score interval for a Poisson count of events of the largest size.
    """
    low, high = estimate(values, per).interval()
    if not math.isfinite(high - low):
        return low, high
    z, events = NormalDist().inv_cdf(1 - ALPHA / 2), float(np.sum(np.asarray(values))) / largest
    centre, radius = events + z * z / 2, z * math.sqrt(events + z * z / 4)
    scale = largest / float(np.sum(np.asarray(per)))
    return min(low, (centre - radius) * scale), max(high, (centre + radius) * scale)


def wilson_interval(wins: int, trials: int) -> tuple[float, float]:
    """Wilson's 95% interval for a probability, which is also accurate near 0 and 1."""
    z = NormalDist().inv_cdf(1 - ALPHA / 2)
    centre, radius = wins + z * z / 2, z * math.sqrt(wins * (trials - wins) / trials + z * z / 4)
    return max(0.0, (centre - radius) / (trials + z * z)), min(1.0, (centre + radius) / (trials + z * z))
