"""Waiting times and runtimes. Level k is left by mutation with probability q per step."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model.config import Config, one_of
from ..model.rules import CROSSOVERS, Rule
from .mutation import level_odds, spared


def level_wait(config: Config, level: Any) -> Any:
    """The exact mean number of steps until a waiting population improves.

    Parameters
    ----------
    config : Config
        The settings.
    level : int, or a list, array, range or Series of them
        The level k, from 0 to n − 1.

    Returns
    -------
    float or array
        1/q, for each level. NaN for an operator of one's own.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> theory.level_wait(Config(n=100), [0, 99]).round().tolist()
    [100.0, 270.0]
    """
    return (math.nan if callable(config.crossover) else 1) / level_odds(config, level)[0]


def _waits(config: Config, start: int = 0) -> NDArray[np.float64]:
    return np.asarray(1 / level_odds(config, np.arange(start, config.n))[0])


def one_plus_one_runtime(config: Config) -> float:
    """The exact mean runtime of one row alone, the (1+1) EA, from a random start.

    Parameters
    ----------
    config : Config
        Only n and the mutation count. The start is random, whatever `init` says.

    Returns
    -------
    float
        Evaluations: the steps, and one more for the starting row.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.one_plus_one_runtime(Config(n=100)), 1)
    8574.4
    """
    if config.mutation != "standard":
        return float(1 + _waits(config).sum() / 2)
    p = config.p
    return float(1 + ((1 - p) ** (1 - config.n) - (1 - p)) / (2 * p * p))


def one_plus_one_spread(config: Config) -> float:
    """The exact standard deviation of the (1+1) EA's runtime from a random start.

    Parameters
    ----------
    config : Config
        Only n and the mutation count.

    Returns
    -------
    float
        The standard deviation, as a share of the mean.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.one_plus_one_spread(Config(n=100)), 2)
    0.18
    """
    waits = _waits(config)
    return float(math.hypot(*(waits * np.sqrt(3 - 2 / waits))) / 2 / one_plus_one_runtime(config))


def one_plus_one_pace(config: Config, start: int) -> NDArray[np.float64]:
    """When the (1+1) EA expects to reach each fitness.

    Exact for a random tail, which makes it visit each later level with probability 1/2.

    Parameters
    ----------
    config : Config
        Only n and the mutation count.
    start : int
        The row's fitness now.

    Returns
    -------
    array
        Entry i is the mean number of steps to a fitness of at least `start` + i.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> theory.one_plus_one_pace(Config(n=2), start=0).tolist()
    [0.0, 2.0, 4.0]
    """
    waits = _waits(config, start)
    waits[1:] /= 2
    return np.concatenate([[0.0], np.cumsum(waits)])


def runtime_factor(m: float) -> float:
    """The share of the runtime that is left on long rows, if every level has the same m.

    Parameters
    ----------
    m : float
        The extra free riders per essential level, that is, per lucky flip.

    Returns
    -------
    float
        2/(2+m).

    Examples
    --------
    >>> from lo_viz import theory
    >>> theory.runtime_factor(2)
    0.5
    """
    return 2 / (2 + m)


def asymptotic_runtime(config: Config, m: float = 0.0) -> float:
    """The runtime for large n, without the takeovers.

    Parameters
    ----------
    config : Config
        Only n and the mutation count.
    m : float, optional
        The extra free riders per essential level, that is, per lucky flip.

    Returns
    -------
    float
        (e^χ − 1)n² / (2χ²) · 2/(2+m). NaN unless the mutation is the standard one.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.asymptotic_runtime(Config(n=100)))
    8591
    """
    if config.mutation != "standard":
        return math.nan
    return math.expm1(config.chi) * config.n**2 / (2 * config.chi**2) * runtime_factor(m)


def runtime_integral(config: Config, m: ArrayLike, edges: ArrayLike | None = None) -> float:
    """The runtime for large n, without the takeovers, if m changes in the course of the run.

    Parameters
    ----------
    config : Config
        Only n, χ and the operators count.
    m : float, or a list, array, range or Series of them
        The extra free riders per essential level, in each part of the run.
    edges : list, array, range or Series, optional
        Where the parts begin and end, as x = k/n from 0 to 1. By default they are equal.

    Returns
    -------
    float
        (n²/χ) ∫₀¹ e^(χx) / (2 + m(x)) dx. NaN unless the operators are the default ones.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.runtime_integral(Config(n=100), m=[0.0, 2.0]))
    5918
    """
    if not config.has_default_operators:
        return math.nan
    values = np.atleast_1d(np.asarray(m, dtype=float))
    x = np.linspace(0, 1, len(values) + 1) if edges is None else np.asarray(edges, dtype=float)
    return float((config.n / config.chi) ** 2 * np.sum(np.diff(np.exp(config.chi * x)) / (2 + values)))


def best_chi() -> float:
    """The χ with the least runtime for large n, without extra free riders.

    Returns
    -------
    float
        The fixed point of χ = 2(1 − e^−χ).

    Examples
    --------
    >>> from lo_viz import theory
    >>> round(theory.best_chi(), 3)
    1.594
    """
    chi = 2.0
    for _ in range(60):
        chi = -2 * math.expm1(-chi)
    return chi


def theorem_extra_free_riders(p_c: float) -> float:
    """The m with which the paper's theorem bounds the runtime of a pair under the diversity rule, for large n.

    Parameters
    ----------
    p_c : float
        The probability of crossover.

    Returns
    -------
    float
        p_c(1 − p_c)/(12 − 8p_c), a lower bound.

    Examples
    --------
    >>> from lo_viz import theory
    >>> theory.theorem_extra_free_riders(0.5)
    0.03125
    """
    return p_c * (1 - p_c) / (12 - 8 * p_c)


def consolidation_bound(config: Config) -> float:
    """An upper bound on the mean steps from reaching a level to consolidating on it or leaving it.

    With j leaders, a step copies one unchanged with probability (1−p_c)(1−p)^n j/μ.

    Parameters
    ----------
    config : Config
        The settings.

    Returns
    -------
    float
        The bound. Infinite if a takeover never makes such a copy, or if nothing is known of the mutation.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.consolidation_bound(Config(n=100, mu=8, p_c=0)))
    57
    """
    copies = (1 - config.crossover_probability(consolidated=False)) * spared(config, config.n)
    return float(config.mu * sum(1 / j for j in range(1, config.mu)) / copies) if copies > 0 else math.inf


def win_probability(leader: ArrayLike, donor: ArrayLike, crossover: Rule = "uniform") -> float:
    """The chance that a crossover of two rows is fitter than the leader, before mutation.

    For a win, the child must survive mutation too.

    Parameters
    ----------
    leader : list, array, range or Series
        The bits of the fitter row.
    donor : list, array, range or Series
        The bits of the other.
    crossover : str or callable, optional
        "uniform" or "one_point".

    Returns
    -------
    float
        0 unless `donor` has a 1 at the leader's first zero. Uniform: 2^−h, if they differ in h bits up to there. One-
        point: the share of the cuts, in either order, that leave no zero too early. NaN for a crossover of one's own.

    Examples
    --------
    >>> from lo_viz import theory
    >>> theory.win_probability([1, 1, 0, 0], [1, 0, 1, 0])
    0.25
    """
    if callable(crossover):
        return math.nan
    x, y = np.asarray(leader), np.asarray(donor)
    end = int(x.argmin()) + 1
    if x.all() or not y[end - 1]:
        return 0.0
    if one_of("crossover", crossover, CROSSOVERS) == "uniform":
        return float(0.5 ** np.count_nonzero(x[:end] != y[:end]))
    zeros = np.flatnonzero(y[:end] == 0)
    # A donor with no zero there wins with every cut, in one of the two orders.
    cuts = end - 1 - int(zeros[-1]) if len(zeros) else len(x) - 1
    return cuts / (2 * (len(x) - 1))
