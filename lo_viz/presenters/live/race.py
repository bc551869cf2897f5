"""What a finished race shows: who won, each side's ledger and luck, and how more races go."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...experiments.batch import Batch
from ...experiments.cache import RunCache
from ...experiments.chunk import Runs
from ...experiments.intervals import wilson_interval
from ...experiments.ledger import ledger_of
from ...model.arrays import Bits
from ...model.interventions import Flip
from ...model.simulation import Simulation
from .narration import Sentence, count

MORE_RACES = 100
LEDGER_KEY = (
    "This ledger counts steps, starting from the mean of one row alone. An early flip is a lucky flip that comes "
    "before a takeover has ended. Luck is short or long waits, and many or few free riders; its mean is 0."
)
NO_LEDGER = "This race has no ledger: that needs a random start, built-in rules, and no change by hand."
# A term of the ledger: its heading, and its sign in the sum.
_TERMS = {
    "alone": ("One row alone", 1),
    "takeover_steps": ("Takeovers", 1),
    "skipped_by_crossover": ("Waits skipped by wins", -1),
    "skipped_by_mutation": ("Waits skipped by early flips", -1),
}


def mean_diversity(sim: Simulation) -> float:
    """The mean of d over the steps so far, from the trace's samples; NaN if it was never defined."""
    log = sim.event_log()
    d = log.diversity[:-1]
    steps = np.diff(log.t) * ~np.isnan(d)
    return float(np.nansum(d * steps) / steps.sum()) if steps.any() else float("nan")


def _side(name: str, sim: Simulation) -> str:
    d, wins = mean_diversity(sim), sim.account.wins
    diversity = "no d" if np.isnan(d) else f"a mean d of {d:.2f}"
    return f"{name} had {diversity} and {count(wins, 'win') if wins else 'no win'}."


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
    rows = [["", *(heading for heading, _ in _TERMS.values()), "Luck", "Steps taken"]]
    for name, sim in zip("AB", sims, strict=True):
        if (terms := ledger_of(sim)) is None:
            return []
        terms["alone"] -= sim.config.mu  # the clock does not count the evaluations of the start
        alone, *others = (sign * round(terms[term]) for term, (_, sign) in _TERMS.items())
        luck = sim.t - alone - sum(others)
        rows.append([name, f"{alone:,}", *map(_signed, others), _signed(luck), f"= {sim.t:,}"])
    return rows


def start_of(sim: Simulation) -> Bits | None:
    """The rows at step 0, if they were given or flipped by hand. Otherwise each race draws its own."""
    first_flips = [item for item in sim.interventions if item.t == 0 and isinstance(item, Flip)]
    if sim.given_population is None and not first_flips:
        return None
    return Simulation(sim.config, sim.given_population, first_flips).population


def more_races(sims: Sequence[Simulation], earlier: Sequence[Runs] = ()) -> Batch:
    """The races so far, and some more. As on the page, the two sides of each race share its seed."""
    races = min(map(len, earlier), default=0) + MORE_RACES
    configs = [replace(sim.settings, seed=sims[0].config.seed) for sim in sims]
    starts = [start_of(sim) for sim in sims]
    return Batch(configs, races, cache=RunCache(), sums=["evaluations"], starts=starts, earlier=earlier)


def tally(sims: Sequence[Simulation], results: Sequence[Runs]) -> str:
    races = min(map(len, results))
    if races == 0:
        return "No race has finished yet."
    a, b = (runs["evaluations"][:races] - runs.config.mu for runs in results)
    won = int(np.count_nonzero(b < a))
    low, high = wilson_interval(won, races)
    low, high = math.floor(100 * low + 1e-9), math.ceil(100 * high - 1e-9)  # outwards, in percent
    sentences = [
        f"B finished first in {won:,} of {races:,} more races, so its chance is {low}% to {high}% (a 95% interval).",
        f"On average A took {a.mean():,.0f} steps, and B {b.mean():,.0f}.",
    ]
    if any(item.t > 0 for sim in sims for item in sim.interventions):
        sentences.append("These races have the present settings throughout, and no flip by hand after their start.")
    return " ".join(sentences)
