"""The diversity of a consolidated population on level k.

The recursion of Lengler, Opris and Sudholt, applied to the tail, gives exactly

    E[d after s steps | still on level k] = d* + (d₀ − d*) · (1 − a·w·λ)^s

with d* = μp / (1 + 2(μ−1)p), λ = (2 + 4(μ−1)p) / μ², w = u / (1 − q), and a the share of ties that the
offspring wins. q, u and p = p_k are the mutation's; under the standard one, p = χ/n on every level.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model.config import Config, whole_number
from ..model.errors import InputError
from ..model.rules import crossover_info, mutation_info, tie_breaker_info
from .mutation import level_odds
from .pair_chain import PairChain, pair_chain


def _tail_rate(config: Config, level: Any) -> Any:
    if level is None and isinstance(config.mutation, str) and not mutation_info(config.mutation).independent_flips:
        raise InputError(f"under mutation={config.mutation!r} this depends on the level; give level=")
    return level_odds(config, 0 if level is None else level)[2]


def equilibrium_diversity(config: Config, level: Any = None) -> Any:
    """d*, at which the mean diversity of a wait settles under the vanilla rule, whichever tie rule is set.

    Parameters
    ----------
    config : Config
        The settings.
    level : int, or a list, array, range or Series of them, optional
        The level k. The standard mutation needs none, since it gives one number for all levels.

    Returns
    -------
    float or array
        d*. NaN for μ = 1, and for an operator of one's own.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.equilibrium_diversity(Config(n=100, mu=8)), 4)
    0.0702
    """
    p = _tail_rate(config, level)
    known = config.mu > 1 and not callable(config.crossover)
    return config.mu * p / (1 + 2 * (config.mu - 1) * p) if known else p * math.nan


def pull(config: Config, level: Any = None) -> Any:
    """λ, the share of the gap to d* that a child closes on average if it gets in, under the vanilla rule.

    Parameters
    ----------
    config : Config
        The settings.
    level : int, or a list, array, range or Series of them, optional
        The level k. The standard mutation needs none, since it gives one number for all levels.

    Returns
    -------
    float or array
        λ.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.pull(Config(n=100, mu=8)), 4)
    0.0356
    """
    return (2 + 4 * (config.mu - 1) * _tail_rate(config, level)) / config.mu**2


def stay_probability(config: Config, level: Any) -> Any:
    """w, the chance that a child of a waiting population ties, given that it does not leave the level.

    Parameters
    ----------
    config : Config
        The settings.
    level : int, or a list, array, range or Series of them
        The level k, from 0 to n − 1.

    Returns
    -------
    float or array
        w, for each level.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> theory.stay_probability(Config(n=100), [0, 40]).round(3).tolist()
    [1.0, 0.667]
    """
    q, u, _ = level_odds(config, level)
    return u / (1 - q)


def _rate(config: Config, level: Any) -> Any:
    acceptance = tie_breaker_info(config.tie_breaker).acceptance
    if acceptance is None:  # the recursion does not hold, so give the vanilla GA's rate
        acceptance = 1.0
    return acceptance * stay_probability(config, level) * pull(config, level)


def relaxation_time(config: Config, level: int) -> float:
    """About how many steps of a wait shrink the gap to d* by a factor e.

    The diversity and greedy rules have no such time, and get the vanilla rule's.

    Parameters
    ----------
    config : Config
        The settings.
    level : int
        The level k, from 0 to n − 1.

    Returns
    -------
    float
        1/(a·w·λ), where a is 1/2 under the coin rule and otherwise 1.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.relaxation_time(Config(n=100, mu=8), level=40))
    42
    """
    return float(1 / rate) if (rate := _rate(config, level)) else math.inf


def follows_recursion(config: Config) -> bool:
    """Whether the Lengler recursion gives the expected d for these settings."""
    return (
        config.mu > 1
        and crossover_info(config.crossover).diversity_neutral
        and mutation_info(config.mutation).unbiased
        and tie_breaker_info(config.tie_breaker).acceptance is not None
    )


def has_one_equilibrium(config: Config) -> bool:
    """Whether the expected d tends to the same equilibrium d* on every fitness level."""
    return follows_recursion(config) and mutation_info(config.mutation).independent_flips


def follows_chain(config: Config) -> bool:
    """Whether this is a pair that breaks ties for diversity, with the operators that its chain is derived for."""
    return config.mu == 2 and tie_breaker_info(config.tie_breaker).compares_distances and config.has_default_operators


def has_diversity_theory(config: Config) -> bool:
    """Whether `expected_diversity` has a formula for these settings.

    Parameters
    ----------
    config : Config
        The settings.

    Returns
    -------
    bool
        True for two or more rows under the vanilla or the coin rule, and for exactly two under the diversity or the
        greedy rule with the default operators. False with any rule of one's own.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> theory.has_diversity_theory(Config(mu=8, tie_breaker="diversity"))
    False
    """
    return follows_recursion(config) or follows_chain(config)


def recursion(config: Config, level: Any, start: Any, steps: Any) -> Any:
    """The formula above, unchecked, for arrays in all three arguments."""
    target = equilibrium_diversity(config, level)
    return target + (start - target) * (1 - _rate(config, level)) ** steps


def leaving_diversity(config: Config, level: int, start: float) -> float:
    """The exact mean d at the end of a wait, under the vanilla or the coin rule.

    It lies between `start` and d*, because the wait may end before d has settled.

    Parameters
    ----------
    config : Config
        The settings.
    level : int
        The level k, from 0 to n − 1.
    start : float
        d at the wait's beginning.

    Returns
    -------
    float
        The mean d just before the lucky flip. NaN where there is no formula.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.leaving_diversity(Config(n=100, mu=8), level=40, start=0.0), 4)
    0.0547
    """
    if not follows_recursion(config) or level > config.n - 2:
        return math.nan
    q, target = level_odds(config, level)[0], equilibrium_diversity(config, level)
    return float(target + (start - target) * q / (q + (1 - q) * _rate(config, level)))


def chain_from(config: Config, level: int, distance: int) -> PairChain:
    """The exact chain for μ = 2 under `diversity` or `greedy`, from tail distance H."""
    greedy, p_c = tie_breaker_info(config.tie_breaker).chooses_rival, config.crossover_probability(consolidated=True)
    return pair_chain(config.n - level - 1, config.p, p_c, greedy, stay_probability(config, level), distance)


def expected_diversity(config: Config, level: int, start: float, steps: ArrayLike) -> Any:
    """The exact mean d some steps into a wait, given that the wait lasts that long.

    Parameters
    ----------
    config : Config
        The settings. They are refused unless `has_diversity_theory`, or d is undefined.
    level : int
        The level k, from 0 to n − 1.
    start : float
        d at the wait's beginning. For a pair under the diversity or the greedy rule, a value between two whole
        distances stands for the mixture of both that has this mean.
    steps : int, or a list, array, range or Series of them
        The steps since then.

    Returns
    -------
    float or array
        The mean d after each number of steps. NaN for one row, or without a tail.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> theory.expected_diversity(Config(), level=40, start=0.0, steps=[0, 50]).round(4).tolist()
    [0.0, 0.0491]
    """
    level, counts = whole_number("level", level, 0, config.n), np.asarray(steps)
    if counts.dtype.kind not in "iuf" or not (np.isfinite(counts) & (counts >= 0) & (counts == counts.round())).all():
        raise InputError("steps must be whole numbers of at least 0")
    counts, tail = counts.astype(np.int64), config.n - level - 1
    if config.mu == 1 or tail < 1:
        values: Any = np.full(counts.shape, math.nan)
    elif not 0 <= start <= 1:
        raise InputError(f"start must be a diversity from 0 to 1, not {start!r}")
    elif follows_recursion(config):
        values = recursion(config, level, start, counts)
    elif follows_chain(config):
        below, share = divmod(round(start * tail, 9), 1)
        weights = {int(below): 1 - share, int(below) + 1: share}
        values = sum(w * chain_from(config, level, h).means(counts) for h, w in weights.items() if w)
    else:
        raise InputError(
            "no formula gives d here: it needs built-in rules, and vanilla ties or mu = 2 with the default operators"
        )
    return values if counts.ndim else float(values)


def diversity_bound(p_c: float) -> float:
    """The paper's lower bound on the mean d at the end of a wait, for a pair under the diversity rule and large n.

    Measured, it holds under the greedy rule but not under the diversity rule: see docs/model.md.

    Parameters
    ----------
    p_c : float
        The probability of crossover.

    Returns
    -------
    float
        (1 − p_c)/(3 − 2p_c).

    Examples
    --------
    >>> from lo_viz import theory
    >>> theory.diversity_bound(0.5)
    0.25
    """
    return (1 - p_c) / (3 - 2 * p_c)
