"""The tables that turn a 64-bit draw into a mutation's flips.

Only the four operations and square roots are used, which every platform rounds alike; logarithms and
powers differ. Links depend on every detail.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

# survival, guide, squares
Tables = tuple[NDArray[np.uint64], NDArray[np.uint32], NDArray[np.float64]]


def power_law(n: int) -> NDArray[np.float64]:
    """[α − 1] = Pr(α), in proportion to α^−1.5 for α from 1 to n/2."""
    alpha = np.arange(1.0, n // 2 + 1)
    weights = 1 / (alpha * np.sqrt(alpha))
    return np.asarray(weights / np.cumsum(weights)[-1])


def guide_shift(n: int) -> int:
    return 64 - min(n.bit_length() + 3, 18)


@lru_cache(maxsize=16)
def flip_tables(n: int, mutation: str, p: float) -> Tables:
    """survival[i] = 2^64 · Pr(no flip in i bits), and a guide into it by a draw's top bits.

    For `heavy_tailed`, survival[i] = 2^64 · Pr(α > i) instead, and squares[α, j] = (1 − α/n)^(2^j).
    """
    survival, squares = np.zeros(n + 2, np.uint64), np.zeros((1, 1))
    survival[0] = 2**64 - 1
    if mutation == "standard":
        survival[1:-1] = np.cumprod(np.full(n, 1 - p)) * 2.0**64
    elif mutation == "one_bit":
        survival[1:-1] = np.array([-((i - n << 64) // n) for i in range(1, n + 1)], np.uint64)
    else:
        survival[1 : n // 2] = np.cumsum(power_law(n)[::-1])[-2::-1] * 2.0**64
        squares = np.empty((n // 2 + 1, n.bit_length()))
        squares[:, 0] = 1 - np.arange(n // 2 + 1) / n
        for j in range(1, n.bit_length()):
            squares[:, j] = squares[:, j - 1] * squares[:, j - 1]
        squares[squares < 1e-30] = 0  # less than any draw but zero; denormal numbers are slow
    shift = guide_shift(n)
    highest = (np.arange(1 << (64 - shift), dtype=np.uint64) << np.uint64(shift)) + np.uint64((1 << shift) - 1)
    guide = n - np.searchsorted(survival[n:0:-1], highest, side="right")
    return survival, guide.astype(np.uint32), squares
