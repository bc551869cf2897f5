"""The Markov chain of the Hamming distance H in the tail, for μ = 2 with diversity or greedy tie-breaking.

An offspring of equal fitness gains U ~ Bin(N−H, p) where the two individuals agree and loses L where they
differ, and H becomes max(H, H + U − L). With D ~ Bin(H, p) and B ~ Bin(H, 1/2):

    diversity   L = D or H − D after a copy (equally likely), and L = B after a crossover
    greedy      L = min(D, H − D) after a copy, and L = min(B, H − B) after a crossover

because `greedy` keeps whichever individual is farther from the offspring.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_NEGLIGIBLE = 1e-18


def _binomial(trials: NDArray[np.int64], q: float, count: int) -> Floats:
    """A table of binomial probabilities. Entry [i, j] is Pr(Bin(trials[i], q) = j), for j < count."""
    j = np.arange(count)
    failures = trials[:, None] - j
    factors = np.log(np.maximum(failures[:, :-1], 1) / j[1:])
    log_choose = np.hstack([np.zeros((len(trials), 1)), np.cumsum(factors, axis=1)])
    exponent = log_choose + j * math.log(q) + failures * math.log1p(-q)
    return np.exp(np.where(failures >= 0, exponent, -np.inf))


def _rises(tail: int, p: float, p_c: float, greedy: bool) -> Floats:
    """The transition probabilities. Entry [H, i] is Pr(an offspring of equal fitness raises H by i + 1)."""
    reach = 2
    while reach <= tail and (tail * p) ** reach / math.factorial(reach) > _NEGLIGIBLE:
        reach += 1
    distance = np.arange(tail + 1)
    gain = _binomial(tail - distance, p, reach)
    copy = (_binomial(distance, p, reach) + _binomial(distance, 1 - p, reach)) / 2
    loss = (1 - p_c) * copy + p_c * _binomial(distance, 0.5, reach)
    if greedy:  # both distributions are symmetric about H/2, so the minimum folds them there
        loss *= 1 + np.sign(distance[:, None] - 2 * np.arange(reach))
    return np.stack([(gain[:, i:] * loss[:, : reach - i]).sum(axis=1) for i in range(1, reach)], axis=1)


@lru_cache(maxsize=4)
def _moves(tail: int, p: float, p_c: float, greedy: bool) -> tuple[Floats, float]:
    """The uniformised transition probabilities, and the probability that a tie is a move.

    Entry [H, j] of the array is Pr(a move leads from H − reach + j to H).
    """
    rises = _rises(tail, p, p_c, greedy)
    probability, reach = float(rises.sum(axis=1).max()), rises.shape[1]
    arrivals = np.zeros((tail + 1, reach + 1))
    arrivals[:, reach] = 1 - rises.sum(axis=1) / probability
    for rise in range(1, reach + 1):
        arrivals[rise:, reach - rise] = rises[:-rise, rise - 1] / probability
    return arrivals, probability


class PairChain:
    """A lazy solver for the expected diversity E[H]/N, starting from a known H.

    Most steps change nothing, and at an extreme χ a wait lasts millions of steps. So the chain is solved by
    uniformisation: s steps contain a binomial number of moves, and a wait has about n moves at any χ.
    """

    def __init__(self, tail: int, p: float, p_c: float, greedy: bool, stay: float, distance: int) -> None:
        self._parameters = tail, p, p_c, greedy
        self._move_probability = stay * _moves(*self._parameters)[1]
        self._low = self._high = distance  # all but negligible mass lies between these
        self._mass = np.ones(1)
        self._means = [distance / tail]  # after 0, 1, … moves

    def _max_moves(self, steps: int) -> int:
        expected = steps * self._move_probability
        return min(steps, math.ceil(expected + 9 * math.sqrt(expected) + 20))

    def prepare(self, steps: int, effort: float = math.inf) -> bool:
        """Solve up to `effort` more moves, and return whether `means` needs no further work for `steps`."""
        missing = self._max_moves(steps) + 1 - len(self._means)
        if missing > 0:
            self._extend(int(min(missing, effort)))
        return missing <= effort

    def means(self, steps: NDArray[np.int64]) -> Floats:
        """The expected d after each of these numbers of steps."""
        longest = int(steps.max(initial=0))
        self.prepare(longest)
        means = np.array(self._means[: self._max_moves(longest) + 1])
        blocks = np.array_split(steps.ravel(), 1 + steps.size * len(means) // 1_000_000)
        return np.concatenate([_binomial(b, self._move_probability, len(means)) @ means for b in blocks]).reshape(
            steps.shape
        )

    def _extend(self, moves: int) -> None:
        tail, arrivals = self._parameters[0], _moves(*self._parameters)[0]
        reach = arrivals.shape[1] - 1
        padded = np.zeros(reach + tail + 1)
        mass, windows = padded[reach:], sliding_window_view(padded, reach + 1)
        low, high, share = self._low, self._high, np.arange(tail + 1) / tail
        mass[low : high + 1] = self._mass
        for _ in range(moves):
            high = min(tail, high + reach)
            active = slice(low, high + 1)
            mass[active] = np.einsum("ij,ij->i", windows[active], arrivals[active])
            self._means.append(float(mass[active] @ share[active]))
            alive = np.flatnonzero(mass[active] > _NEGLIGIBLE)
            mass[low : low + alive[0]] = 0
            low, high = low + int(alive[0]), low + int(alive[-1])
        self._low, self._high, self._mass = low, high, mass[low : high + 1].copy()


pair_chain = lru_cache(maxsize=256)(PairChain)
