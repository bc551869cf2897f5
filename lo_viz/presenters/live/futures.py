"""One moment played many times with other luck, and what the page says of that."""

from __future__ import annotations

import math
from dataclasses import dataclass

import pandas as pd

from ...experiments.futures import Odds
from .matrix_view import Cue, MatrixView


@dataclass(frozen=True, eq=False)
class PlayedFutures:
    """Those of a wait have a `curve` of d, and those of a takeover the `odds` of a win."""

    t: int
    count: int
    curve: pd.DataFrame | None = None
    odds: Odds | None = None

    def words(self, shown: MatrixView) -> str:
        if self.odds is not None:
            return _takeover_words(self.odds, shown)
        assert self.curve is not None
        end = self.curve.iloc[-1]
        places = _places(end["error"])
        played = f"This wait was played {self.count} times with other luck, each time up to t = {int(end['t']):,}."
        reached = f"There the mean d of these futures is {end['mean']:.{places}f} ± {end['error']:.{places}f}"
        if math.isnan(end["theory"]) or shown.question is not None:
            return f"{played} {reached}."
        return f"{played} {reached}, and theory says {end['theory']:.{places}f}."


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%."""
    return f"{share:.1%}" if 0 < share < 0.01 or 0.99 < share < 1 else f"{share:.0%}"


def _places(error: float) -> int:
    """Enough decimals to show the error's first digit."""
    return max(3, math.ceil(-math.log10(error))) if error > 1e-9 else 3


def _takeover_words(odds: Odds, shown: MatrixView) -> str:
    played = f"This takeover was played {odds.futures} times with other luck."
    interval = f"95% interval {percent(odds.low)} to {percent(odds.high)}"
    won = f"A win came in {percent(odds.share)} of these futures ({interval})."
    if odds.wins and shown.frontier.stopping and shown.respectful and shown.shows(Cue.DONORS):
        return f"{played} {won} No row is a donor now, so mutation first made one, or a new leader."
    return f"{played} {won}"
