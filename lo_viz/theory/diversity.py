"""The diversity of a consolidated population on level k.

The recursion of Lengler, Opris and Sudholt, applied to the tail, gives exactly

    E[d after s steps | still on level k] = d* + (d₀ − d*) · (1 − a·w·λ)^s

with d* = μp / (1 + 2(μ−1)p), λ = (2 + 4(μ−1)p) / μ², w = (1−p)^(k+1) / (1 − p(1−p)^k), and a the
share of ties that the offspring wins.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model.config import Config, whole_number
from .pair_chain import PairChain, pair_chain

_TIES_WON = {"offspring": 1.0, "uniform": 0.5}


def equilibrium_diversity(config: Config) -> float:
    """d* of the vanilla GA with this n, μ and χ, whatever the tie-breaker; NaN for μ = 1."""
    return config.mu * config.p / (1 + 2 * (config.mu - 1) * config.p) if config.mu > 1 else math.nan


def pull(config: Config) -> float:
    """λ: the share of the gap to d* that an accepted offspring closes."""
    return (2 + 4 * (config.mu - 1) * config.p) / config.mu**2


def stay_probability(config: Config, level: Any) -> Any:
    """w: the chance that an offspring has fitness k, given that the level is not left."""
    spared = (1 - config.p) ** level
    return spared * (1 - config.p) / (1 - config.p * spared)


def _rate(config: Config, level: Any) -> Any:
    return _TIES_WON.get(config.tie_breaker, 1.0) * stay_probability(config, level) * pull(config)


def relaxation_time(config: Config, level: int) -> float:
    """1/(a·w·λ): about the steps in which the vanilla GA's gap to d* shrinks by a factor e."""
    return float(1 / _rate(config, level))


def follows_recursion(config: Config) -> bool:
    return config.mu > 1 and config.tie_breaker in _TIES_WON


def has_diversity_theory(config: Config) -> bool:
    """Whether `expected_diversity` has a formula for these settings."""
    return follows_recursion(config) or config.mu == 2


def recursion(config: Config, level: Any, start: Any, steps: Any) -> Any:
    """The formula above, unchecked, for arrays in all three arguments."""
    target = equilibrium_diversity(config)
    return target + (start - target) * (1 - _rate(config, level)) ** steps


def chain_from(config: Config, level: int, distance: int) -> PairChain:
    """The exact chain for μ = 2 under `diversity` or `greedy`, from tail distance H."""
    greedy, p_c = config.tie_breaker == "greedy", config.crossover_probability(consolidated=True)
    return pair_chain(config.n - level - 1, config.p, p_c, greedy, stay_probability(config, level), distance)


def expected_diversity(config: Config, level: int, start: float, steps: ArrayLike) -> Any:
    """E[d] after `steps` steps (a number or an array) on `level`, from d = `start`.

    NaN where d is undefined. Under `diversity` and `greedy` only μ = 2 has a formula; there a
    `start` between two whole distances stands for the mixture of both that has this mean.
    """
    level, counts = whole_number("level", level, 0, config.n), np.asarray(steps)
    if counts.dtype.kind not in "iuf" or not (np.isfinite(counts) & (counts >= 0) & (counts == counts.round())).all():
        raise ValueError("steps must be whole numbers of at least 0")
    counts, tail = counts.astype(np.int64), config.n - level - 1
    if config.mu == 1 or tail < 1:
        values: Any = np.full(counts.shape, math.nan)
    elif not 0 <= start <= 1:
        raise ValueError(f"start must be a diversity from 0 to 1, not {start!r}")
    elif follows_recursion(config):
        values = recursion(config, level, start, counts)
    elif config.mu == 2:
        below, share = divmod(round(start * tail, 9), 1)
        weights = {int(below): 1 - share, int(below) + 1: share}
        values = sum(w * chain_from(config, level, h).means(counts) for h, w in weights.items() if w)
    else:
        raise ValueError(f"no formula gives d under tie_breaker={config.tie_breaker!r} unless mu is 2")
    return values if counts.ndim else float(values)


def diversity_bound(p_c: float) -> float:
    """The paper's asymptotic lower bound on E[d] on leaving a level, for μ = 2 and its tie-breaker."""
    return (1 - p_c) / (3 - 2 * p_c)
