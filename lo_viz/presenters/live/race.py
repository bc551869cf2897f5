"""What a finished race shows: who won, each side's ledger and luck, and how more races go."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...experiments.batch import Batch
from ...experiments.chunk import Runs
from ...experiments.ledger import ledger_of
from ...model.engine import normalised_distance
from ...model.kernel import AT, BEST, DISTANCE
from ...model.simulation import Simulation
from .story import Sentence, count

MORE_RACES = 100
# A term of the ledger: its heading, and its sign in the sum.
_TERMS = {
    "alone": ("One row alone", 1),
    "takeover_steps": ("Takeovers", 1),
    "skipped_by_crossover": ("Waits skipped by wins", -1),
    "skipped_by_mutation": ("By a flip in a takeover", -1),
}


def mean_diversity(sim: Simulation) -> float:
    """The mean of d over the steps so far, from the trace's samples; NaN if it was never defined."""
    log = sim.log()
    d = normalised_distance(log[DISTANCE], log[BEST], sim.config.n, sim.config.mu)[:-1]
    steps = np.diff(log[AT]) * ~np.isnan(d)
    return float(np.nansum(d * steps) / steps.sum()) if steps.any() else float("nan")


def _side(name: str, sim: Simulation) -> str:
    d, wins = mean_diversity(sim), sim.account.wins
    diversity = "no d" if np.isnan(d) else f"a mean d of {d:.2f}"
    if wins == 0:
        return f"{name} had {diversity} and no win."
    riders = count(sim.account.extra_free_riders, "extra free rider")
    return f"{name} had {diversity} and {count(wins, 'win')}, which brought {riders}."


def outcome(a: Simulation, b: Simulation) -> Sentence:
    if a.t == b.t:
        winner = f"Both took {a.t:,} steps."
    elif a.t < b.t:
        winner = f"A finished first, in {a.t:,} steps against {b.t:,}."
    else:
        winner = f"B finished first, in {b.t:,} steps against {a.t:,}."
    return Sentence("plain", f"{winner} {_side('A', a)} {_side('B', b)}")


def _signed(steps: int) -> str:
    return f"{'−' if steps < 0 else '+'} {abs(steps):,}"


def ledger_rows(sims: Sequence[Simulation]) -> list[list[str]]:
    """A header and a row per side, in whole steps that add up. Empty if a side has no ledger."""
    rows = [["", *(heading for heading, _ in _TERMS.values()), "Luck of the waits", "Steps taken"]]
    for name, sim in zip("AB", sims, strict=True):
        if (terms := ledger_of(sim)) is None:
            return []
        terms["alone"] -= sim.config.mu  # the clock does not count the evaluations of the start
        alone, *others = (sign * round(terms[term]) for term, (_, sign) in _TERMS.items())
        luck = sim.t - alone - sum(others)
        rows.append([name, f"{alone:,}", *map(_signed, others), _signed(luck), f"= {sim.t:,}"])
    return rows


def more_races(sims: Sequence[Simulation], races: int) -> Batch:
    """As on the page, the two sides of each race share its seed."""
    return Batch([replace(sim.settings, seed=sims[0].config.seed) for sim in sims], races)


def tally(results: Sequence[Runs]) -> str:
    races = min(map(len, results))
    if races == 0:
        return "The first races are on their way."
    a, b = (runs["evaluations"][:races] - runs.config.mu for runs in results)
    return (
        f"B finished first in {np.count_nonzero(b < a):,} of {races:,} more races. "
        f"On average A took {a.mean():,.0f} steps, and B {b.mean():,.0f}."
    )
