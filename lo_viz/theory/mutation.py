"""The three probabilities through which the mutation operator enters the other formulas, on fitness level k.

q    = Pr(bit k+1 flips, and none before it)
u    = Pr(none of the first k+1 bits flips)
p_k  = Pr(a given tail bit flips | none of the first k+1 does)
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.config import Config
from ..model.flip_tables import power_law
from ..model.rules import crossover_info, default_rule


@lru_cache(maxsize=16)
def _heavy_tailed_no_flip(n: int) -> NDArray[np.float64]:
    """Entry c is the probability that heavy-tailed mutation flips none of c given bits: E[(1 − α/n)^c]."""
    table = np.zeros(n + 3)
    for alpha, weight in enumerate(power_law(n), 1):
        counts = np.arange(min(n + 3, 45 * n // alpha))  # beyond these the term is below 1e-19
        table[: len(counts)] += weight * (1 - alpha / n) ** counts
    return table


# For each mutation operator, the probability that none of `count` given bits flips.
_NO_FLIP: dict[object, Callable[[Config, Any], Any]] = {
    "standard": lambda config, count: (1 - config.p) ** count,
    "one_bit": lambda config, count: np.maximum(config.n - count, 0) / config.n,
    "heavy_tailed": lambda config, count: _heavy_tailed_no_flip(config.n)[np.asarray(count, int)],
}


def has_mutation_formulas(config: Config) -> bool:
    """Whether q, u and p_k are known for this setting's mutation operator."""
    return isinstance(config.mutation, str) and config.mutation in _NO_FLIP


def with_known_operators(config: Config) -> Config:
    """These settings with the default in place of every custom rule, and of every operator without formulas.

    Formulas for the result give a scale, such as a cost estimate or a baseline, and are no prediction for `config`.
    """
    config = config.built_in
    if not has_mutation_formulas(config):
        config = replace(config, mutation=default_rule("mutation"))
    if not crossover_info(config.crossover).respectful:
        config = replace(config, crossover=default_rule("crossover"))
    return config


def no_flip_probability(config: Config, count: Any) -> Any:
    """The probability that none of `count` given bits flips. NaN for a mutation operator without formulas."""
    return _NO_FLIP[config.mutation](config, count) if has_mutation_formulas(config) else count * math.nan


def level_odds(config: Config, level: Any) -> tuple[Any, Any, Any]:
    """The three probabilities that describe the mutation operator on a fitness level.

    Parameters
    ----------
    config : Config
        The settings.
    level : int, or a list, array, range or Series of them
        The fitness level k, from 0 to n − 1.

    Returns
    -------
    q : float or array
        The probability that bit k+1 flips, and none before it.
    u : float or array
        The probability that none of the first k+1 bits flips.
    p_k : float or array
        The probability that a given tail bit flips, if none of the first k+1 does. Under standard bit mutation it is
        a single number for all levels. A level without a tail gets the value of the last level that has one.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> theory.level_odds(Config(n=4), level=1)
    (0.1875, 0.5625, 0.25)
    """
    if isinstance(level, list | tuple | range):  # numbers, arrays and Series need no conversion
        level = np.asarray(level)
    u, level_with_tail = no_flip_probability(config, level + 1), np.minimum(level, config.n - 2)
    if config.mutation == "standard":  # the general formula would lose digits at a small p
        return config.p * no_flip_probability(config, level), u, config.p
    return (
        no_flip_probability(config, level) - u,
        u,
        1 - no_flip_probability(config, level_with_tail + 2) / no_flip_probability(config, level_with_tail + 1),
    )
