"""The result of continuing a run many times from one moment, and its summary for the page."""

from __future__ import annotations

import math
from dataclasses import dataclass

import pandas as pd

from ...experiments.futures import Odds
from .expectation import formula_name
from .matrix_view import Cue, MatrixView


@dataclass(frozen=True, eq=False)
class PlayedFutures:
    """The result of `count` futures that started at step `t`.

    Futures of a wait have a `curve` of d. Futures of a takeover have `odds`, the estimated probability of a win.
    """

    t: int
    count: int
    curve: pd.DataFrame | None = None
    odds: Odds | None = None

    def summary(self, shown: MatrixView) -> str:
        if self.odds is not None:
            return _takeover_summary(self.odds, shown)
        assert self.curve is not None
        end = self.curve.iloc[-1]
        places = _decimal_places(end["error"])
        played = (
            f"This wait was continued {self.count} times with different random numbers, up to t = {int(end['t']):,}."
        )
        reached = f"There these futures have a mean d of {end['mean']:.{places}f} ± {end['error']:.{places}f}"
        if math.isnan(end["theory"]) or shown.question is not None:
            return f"{played} {reached}."
        return f"{played} {reached}, and the {formula_name(shown.settings)} predicts {end['theory']:.{places}f}."


def percent(share: float) -> str:
    """Format a share as a percentage, without rounding it to 0% or 100%."""
    return f"{share:.1%}" if 0 < share < 0.01 or 0.99 < share < 1 else f"{share:.0%}"


def _decimal_places(error: float) -> int:
    """The number of decimal places that shows the error's first digit, and at least three."""
    return max(3, math.ceil(-math.log10(error))) if error > 1e-9 else 3


def _takeover_summary(odds: Odds, shown: MatrixView) -> str:
    played = f"This takeover was continued {odds.futures} times with different random numbers."
    interval = f"95% interval {percent(odds.low)} to {percent(odds.high)}"
    won = f"{percent(odds.share)} of these futures had a win ({interval})."
    if odds.wins and shown.frontier.stopping and shown.respectful and shown.shows(Cue.DONORS):
        return f"{played} {won} There is no donor now, so mutation first created a donor or a new leader."
    return f"{played} {won}"
