"""Waiting times and runtimes. Level k is left by mutation with probability q per step."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model.config import CROSSOVERS, Config, Rule, one_of
from .mutation import level_odds, spared


def level_wait(config: Config, level: Any) -> Any:
    """The expected steps until a population consolidated on `level` improves. Exact; NaN for own operators."""
    return (math.nan if callable(config.crossover) else 1) / level_odds(config, level)[0]


def _waits(config: Config, start: int = 0) -> NDArray[np.float64]:
    return np.asarray(1 / level_odds(config, np.arange(start, config.n))[0])


def one_plus_one_runtime(config: Config) -> float:
    """The (1+1) EA's expected evaluations from a random start, with this n and mutation. Exact."""
    if config.mutation != "standard":
        return float(1 + _waits(config).sum() / 2)
    p = config.p
    return float(1 + ((1 - p) ** (1 - config.n) - (1 - p)) / (2 * p * p))


def one_plus_one_spread(config: Config) -> float:
    """The standard deviation of that runtime, as a share of its mean. Exact."""
    waits = _waits(config)
    return float(math.hypot(*(waits * np.sqrt(3 - 2 / waits))) / 2 / one_plus_one_runtime(config))


def one_plus_one_pace(config: Config, start: int) -> NDArray[np.float64]:
    """[i] = the (1+1) EA's expected steps from fitness `start` to at least `start` + i.

    Exact for a random tail, which makes it visit each later level with probability 1/2.
    """
    waits = _waits(config, start)
    waits[1:] /= 2
    return np.concatenate([[0.0], np.cumsum(waits)])


def runtime_factor(m: float) -> float:
    """2/(2+m): the asymptotic share of the runtime left by m extra free riders per essential level."""
    return 2 / (2 + m)


def asymptotic_runtime(config: Config, m: float = 0.0) -> float:
    """(e^χ − 1)n² / (2χ²), scaled for m extra free riders per essential level. NaN for other mutations."""
    if config.mutation != "standard":
        return math.nan
    return math.expm1(config.chi) * config.n**2 / (2 * config.chi**2) * runtime_factor(m)


def runtime_integral(config: Config, m: ArrayLike, edges: ArrayLike | None = None) -> float:
    """(n²/χ) ∫₀¹ e^(χx) / (2 + m(x)) dx, for m constant between `edges` (default: equal parts)."""
    if not config.has_default_operators:
        return math.nan
    values = np.atleast_1d(np.asarray(m, dtype=float))
    x = np.linspace(0, 1, len(values) + 1) if edges is None else np.asarray(edges, dtype=float)
    return float((config.n / config.chi) ** 2 * np.sum(np.diff(np.exp(config.chi * x)) / (2 + values)))


def best_chi() -> float:
    """The χ that minimises the asymptotic runtime: the fixed point of χ = 2(1 − e^−χ)."""
    chi = 2.0
    for _ in range(60):
        chi = -2 * math.expm1(-chi)
    return chi


def theorem_extra_free_riders(p_c: float) -> float:
    """The m in the paper's theorem for μ = 2 with the diversity tie-breaker: a lower bound."""
    return p_c * (1 - p_c) / (12 - 8 * p_c)


def consolidation_bound(config: Config) -> float:
    """An upper bound on the expected steps from reaching a level to consolidating on it or leaving it.

    With j leaders, a step copies one unchanged with probability (1−p_c)(1−p)^n j/μ. Infinite if
    a takeover never makes such a copy, or if nothing is known of the mutation.
    """
    copies = (1 - config.crossover_probability(consolidated=False)) * spared(config, config.n)
    return float(config.mu * sum(1 / j for j in range(1, config.mu)) / copies) if copies > 0 else math.inf


def win_probability(leader: ArrayLike, donor: ArrayLike, crossover: Rule = "uniform") -> float:
    """The chance that a crossover of two strings is fitter than the leader; NaN for one's own.

    Uniform: 2^−h, or 0. One-point: the share of the cuts, in either order, that leave no zero too early.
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
