"""What a mutation does on level k. All other formulas know the mutation only through these three numbers.

q    = Pr(bit k+1 flips, and none before it)
u    = Pr(none of the first k+1 bits flips)
p_k  = Pr(a given tail bit flips | none of the first k+1 does)
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.config import Config
from ..model.flip_tables import power_law


@lru_cache(maxsize=16)
def _heavy_spared(n: int) -> NDArray[np.float64]:
    """[c] = the mean over α of (1 − α/n)^c."""
    spared = np.zeros(n + 3)
    for alpha, weight in enumerate(power_law(n), 1):
        counts = np.arange(min(n + 3, 45 * n // alpha))  # beyond these the term is below 1e-19
        spared[: len(counts)] += weight * (1 - alpha / n) ** counts
    return spared


def spared(config: Config, count: Any) -> Any:
    """The chance that none of `count` given bits flips; NaN for a mutation of one's own."""
    if config.mutation == "standard":
        return (1 - config.p) ** count
    if config.mutation == "one_bit":
        return np.maximum(config.n - count, 0) / config.n
    return _heavy_spared(config.n)[np.asarray(count, int)] if config.mutation == "heavy_tailed" else count * math.nan


def level_odds(config: Config, level: Any) -> tuple[Any, Any, Any]:
    """The three chances through which all other formulas know the mutation.

    Parameters
    ----------
    config : Config
        The settings.
    level : int, or a list, array, range or Series of them
        The level k, from 0 to n − 1.

    Returns
    -------
    q : float or array
        The chance that bit k+1 flips, and none before it.
    u : float or array
        The chance that none of the first k+1 bits flips.
    p_k : float or array
        The chance that a given tail bit flips, if none of those does. Under the standard mutation it is one number for
        all levels. Where there is no tail, it is that of the last level with one.

    Examples
    --------
    >>> from lo_viz import Config, theory
    >>> theory.level_odds(Config(n=4), level=1)
    (0.1875, 0.5625, 0.25)
    """
    if isinstance(level, list | tuple | range):  # a number, an array or a Series computes as it is
        level = np.asarray(level)
    u, tailed = spared(config, level + 1), np.minimum(level, config.n - 2)
    if config.mutation == "standard":  # differences would lose digits at a small p
        return config.p * spared(config, level), u, config.p
    return spared(config, level) - u, u, 1 - spared(config, tailed + 2) / spared(config, tailed + 1)
