"""A claim as checks on estimates, and what follows from them together."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from ..model.config import Config
from .chunk import Runs, run_seed
from .intervals import ALPHA, Estimate
from .verdicts import Interval, Verdict, is_borne_out

AGREES, DISAGREES, UNDECIDED = "agrees", "disagrees", "cannot tell"
_RELATIONS = {"about": Verdict.ALIKE, "below": Verdict.LESS, "above": Verdict.MORE}
_OUTCOMES = {True: AGREES, False: DISAGREES, None: UNDECIDED}


@dataclass(frozen=True)
class Check:
    """`about` holds if the whole interval is within `tolerance` of the target: a wide one shows nothing."""

    name: str
    found: Estimate
    relation: Literal["about", "below", "above"] | None = None  # None: measured, with nothing claimed
    target: float = math.nan
    tolerance: float = 0.0

    @property
    def claimed(self) -> str:
        if self.relation == "about":
            return f"{self.target:.4g} ± {self.tolerance:g}"
        return f"{self.relation} {self.target:.4g}" if self.relation else ""

    def outcome(self, alpha: float) -> str:
        if self.relation is None:
            return ""
        difference = Interval(self.found.mean, *self.found.interval(alpha)).minus(self.target)
        return _OUTCOMES[is_borne_out(_RELATIONS[self.relation], difference, self.tolerance)]


@dataclass(frozen=True)
class Claim:
    number: int
    title: str
    statement: str
    settings: tuple[Config, ...]
    runs: int
    checks: Callable[[Sequence[Runs]], Iterable[Check]]

    def configs(self, seed: int) -> list[Config]:
        """Each setting gets its own seed, so that the errors of differences add as independent ones."""
        offset = run_seed(seed, 100 * self.number)
        return [replace(config, seed=offset + index) for index, config in enumerate(self.settings)]

    def table(self, results: Sequence[Runs], planned_runs: int) -> pd.DataFrame:
        """A row per check. The intervals hold jointly at 95%, and nothing is judged before the last run."""
        checks = list(self.checks(results))
        alpha, finished = ALPHA / len(checks), all(len(runs) >= planned_runs for runs in results)
        outcomes = [check.outcome(alpha) if finished else "" for check in checks]
        rows = [
            (self.number, check.name, check.found.runs, check.found.mean, *check.found.interval(alpha), check.claimed)
            for check in checks
        ]
        table = pd.DataFrame(rows, columns=["claim", "check", "runs", "measured", "low", "high", "claimed"])
        return table.assign(outcome=outcomes, verdict=_verdict(outcomes) if finished else "unfinished")


def _verdict(outcomes: list[str]) -> str:
    if DISAGREES in outcomes:
        return "disagrees in part" if AGREES in outcomes else DISAGREES
    return UNDECIDED if UNDECIDED in outcomes else AGREES


VERDICT_WORDS = {
    AGREES: "These finite runs agree with the claim. That is evidence, not a proof.",
    DISAGREES: "These finite runs disagree with the claim at the sizes tried.",
    "disagrees in part": "These finite runs agree with part of the claim, and disagree with part at the sizes tried.",
    UNDECIDED: "These runs cannot tell: an interval reaches both sides of what is claimed.",
    "unfinished": "No verdict until all the planned runs are in.",
}
