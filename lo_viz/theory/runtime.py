"""Formulas for waiting times and runtimes. Mutation leaves fitness level k with probability q in each step."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model.config import Config, one_of
from ..model.rules import CROSSOVERS, Rule, crossover_info
from .mutation import level_odds, no_flip_probability


def level_wait(config: Config, level: Any) -> Any:
    """The exact expected number of steps until a consolidated population improves.

    Parameters
    ----------
    config : Config
        The settings.
    level : int, or a list, array, range or Series of them
        The fitness level k, from 0 to n − 1.

    Returns
    -------
    float or array
        1/q, for each level. NaN for a custom operator.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> theory.level_wait(Config(n=100), [0, 99]).round().tolist()
    [100.0, 270.0]
    """
    return (1 if crossover_info(config.crossover).respectful else math.nan) / level_odds(config, level)[0]


def _waits(config: Config, start: int = 0) -> NDArray[np.float64]:
    return np.asarray(1 / level_odds(config, np.arange(start, config.n))[0])


def one_plus_one_runtime(config: Config) -> float:
    """The exact expected runtime of the (1+1) EA from a random start.

    Parameters
    ----------
    config : Config
        The settings. Only n and the mutation matter. The start is random, whatever `init` says.

    Returns
    -------
    float
        The number of fitness evaluations: one for each step, and one for the initial individual.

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
        The settings. Only n and the mutation matter.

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
    """The expected number of steps in which the (1+1) EA reaches each fitness.

    It is exact for a uniformly random tail, with which each later level is visited with probability 1/2.

    Parameters
    ----------
    config : Config
        The settings. Only n and the mutation matter.
    start : int
        The current fitness.

    Returns
    -------
    array
        Entry i is the expected number of steps to a fitness of at least `start` + i.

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
    """The factor by which extra free riders scale the runtime for large n, if every fitness level has the same m.

    Parameters
    ----------
    m : float
        The number of extra free riders per essential level (a fitness level left by mutation).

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
        The settings. Only n and the mutation matter.
    m : float, optional
        The number of extra free riders per essential level (a fitness level left by mutation).

    Returns
    -------
    float
        (e^χ − 1)n² / (2χ²) · 2/(2+m). NaN except with standard bit mutation.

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
        The settings. Only n, χ and the operators matter.
    m : float, or a list, array, range or Series of them
        The number of extra free riders per essential level, in each part of the run.
    edges : list, array, range or Series, optional
        The boundaries of the parts, as x = k/n from 0 to 1. By default the parts have equal lengths.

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
    """The χ that minimises the runtime for large n, without extra free riders.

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
    """The lower bound on m in the paper's theorem for μ = 2, diversity tie-breaking and large n.

    Parameters
    ----------
    p_c : float
        The crossover probability.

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
    """An upper bound on the expected steps from reaching a fitness level to consolidating on it or leaving it.

    With j leaders, a step copies one unchanged with probability (1−p_c)(1−p)^n j/μ.

    Parameters
    ----------
    config : Config
        The settings.

    Returns
    -------
    float
        The bound. Infinite if a takeover never makes such a copy, or if the mutation operator has no formulas.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> round(theory.consolidation_bound(Config(n=100, mu=8, p_c=0)))
    57
    """
    copies = (1 - config.crossover_probability(consolidated=False)) * no_flip_probability(config, config.n)
    return float(config.mu * sum(1 / j for j in range(1, config.mu)) / copies) if copies > 0 else math.inf


def win_probability(leader: ArrayLike, donor: ArrayLike, crossover: Rule = "uniform") -> float:
    """The probability that crossing a leader with another individual gives a fitter string, before mutation.

    For a win, the offspring must still be fitter after mutation.

    Parameters
    ----------
    leader : list, array, range or Series
        The bit string of the fitter parent.
    donor : list, array, range or Series
        The bit string of the other parent.
    crossover : str or callable, optional
        "uniform" or "one_point".

    Returns
    -------
    float
        0 unless `donor` has a 1 at the leader's first zero. For uniform crossover it is 2^−h, where h is the parents'
        Hamming distance up to that position. For one-point crossover it is the share of the cuts, over both orders of
        the parents, that give only ones up to there. NaN for any other crossover.

    Examples
    --------
    >>> from lo_viz import theory
    >>> theory.win_probability([1, 1, 0, 0], [1, 0, 1, 0])
    0.25
    """
    if callable(crossover) or one_of("crossover", crossover, CROSSOVERS) not in _WIN_FORMULAS:
        return math.nan
    x, y = np.asarray(leader), np.asarray(donor)
    end = int(x.argmin()) + 1
    if x.all() or not y[end - 1]:
        return 0.0
    return _WIN_FORMULAS[crossover](x, y, end)


def _uniform_win(leader: NDArray[Any], donor: NDArray[Any], end: int) -> float:
    return float(0.5 ** np.count_nonzero(leader[:end] != donor[:end]))


def _one_point_win(leader: NDArray[Any], donor: NDArray[Any], end: int) -> float:
    zeros = np.flatnonzero(donor[:end] == 0)
    # A donor with no zero there wins with every cut, in one of the two orders.
    cuts = end - 1 - int(zeros[-1]) if len(zeros) else len(leader) - 1
    return cuts / (2 * (len(leader) - 1))


# For each crossover operator, the probability that the first `end` bits of the result are all ones.
_WIN_FORMULAS = {"uniform": _uniform_win, "one_point": _one_point_win}
