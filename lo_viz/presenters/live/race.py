"""The result of a finished race: the winner, each run's time ledger, and the tally of further races."""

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
from ...model.interventions import Change, Flip
from ...model.simulation import Simulation
from ..naming import describe_difference
from .futures import percent
from .narration import Sentence, count
from .restarts import START_PHRASES

MORE_RACES = 100
LEDGER_KEY = (
    "The time ledger counts steps, starting from the expected runtime of the (1+1) EA. An improving mutation during "
    "a takeover also skips a wait. Luck is the random variation in the waits and the free riders, and its mean is 0."
)
NO_LEDGER = (
    "The time ledger does not apply to this race. It needs a random start, no changes by hand, "
    "and rules that are known to treat 0 and 1 alike."
)
# The heading of each term of the ledger, and its sign in the sum.
_TERMS = {
    "alone": ("(1+1) EA", 1),
    "takeover_steps": ("Takeovers", 1),
    "skipped_by_crossover": ("Waits skipped by wins", -1),
    "skipped_by_mutation": ("Waits skipped by mutation", -1),
}


def mean_diversity(sim: Simulation) -> float:
    """The mean of d over the steps so far, estimated from the event log. NaN if d was never defined."""
    log = sim.event_log()
    d = log.diversity[:-1]
    steps = np.diff(log.t) * ~np.isnan(d)
    return float(np.nansum(d * steps) / steps.sum()) if steps.any() else float("nan")


def _last_change(sim: Simulation) -> int:
    """The latest step so far at which a setting was changed, or 0 if the current ones have applied throughout."""
    return max((item.t for item in sim.interventions if isinstance(item, Change) and item.t <= sim.t), default=0)


def _same_start(a: Simulation, b: Simulation) -> bool:
    if a.given_population is None or b.given_population is None:
        return a.given_population is b.given_population and a.config.init == b.config.init
    return np.array_equal(a.given_population, b.given_population)


def run_name(sims: Sequence[Simulation], run: int) -> str:
    """The name of one run of a race, with everything in which it differs from the other.

    The page keeps the start and the seed of both runs equal, but a link or a notebook need not.
    """
    sim, other = sims[run], sims[1 - run]
    name = describe_difference(sim.settings, other.settings)
    if changed_at := _last_change(sim):
        name += f" since t = {changed_at:,}"
    if sim.config.seed != other.config.seed:
        name += f", seed {sim.config.seed}"
    if not _same_start(sim, other):
        start = START_PHRASES[sim.config.init] if sim.given_population is None else "its own given population"
        name += f", from {start}"
    return f"{'AB'[run]}: {name}"


def _run_summary(name: str, sim: Simulation) -> str:
    d, wins = mean_diversity(sim), sim.account.wins
    diversity = "an undefined d" if np.isnan(d) else f"a mean d of {d:.2f}"
    return f"{name} had {diversity} and {count(wins, 'win') if wins else 'no win'}."


def outcome(a: Simulation, b: Simulation) -> Sentence:
    if a.t == b.t:
        winner = f"Both took {a.t:,} steps."
    elif a.t < b.t:
        winner = f"A finished first, in {a.t:,} steps against {b.t:,}."
    else:
        winner = f"B finished first, in {b.t:,} steps against {a.t:,}."
    return Sentence("plain", f"{winner} {_run_summary('A', a)} {_run_summary('B', b)}")


def _signed(steps: int) -> str:
    return f"{'−' if steps < 0 else '+'} {abs(steps):,}"


def ledger_rows(sims: Sequence[Simulation]) -> list[list[str]]:
    """The ledger table: a header and one row per run, in whole steps that add up. Empty if a run has no ledger."""
    rows = [["", *(heading for heading, _ in _TERMS.values()), "Luck", "Steps taken"]]
    for name, sim in zip("AB", sims, strict=True):
        if (terms := ledger_of(sim)) is None:
            return []
        terms["alone"] -= sim.config.mu  # t does not count the evaluations of the initial population
        alone, *others = (sign * round(terms[term]) for term, (_, sign) in _TERMS.items())
        luck = sim.t - alone - sum(others)
        rows.append([name, f"{alone:,}", *map(_signed, others), _signed(luck), f"= {sim.t:,}"])
    return rows


def start_of(sim: Simulation) -> Bits | None:
    """The initial population if it was given or edited by hand, or None if each race draws a new one."""
    first_flips = [item for item in sim.interventions if item.t == 0 and isinstance(item, Flip)]
    if sim.given_population is None and not first_flips:
        return None
    return Simulation(sim.config, sim.given_population, first_flips).population


def more_races(sims: Sequence[Simulation], earlier: Sequence[Runs] = ()) -> Batch:
    """A batch that adds more races to the `earlier` ones. As on the page, both runs of a race share a seed."""
    races = min(map(len, earlier), default=0) + MORE_RACES
    configs = [replace(sim.settings, seed=sims[0].config.seed) for sim in sims]
    starts = [start_of(sim) for sim in sims]
    return Batch(configs, races, cache=RunCache(), sums=["evaluations"], starts=starts, earlier=earlier)


def _interval(successes: int, trials: int) -> str:
    low, high = wilson_interval(successes, trials)
    low, high = math.floor(100 * low + 1e-9), math.ceil(100 * high - 1e-9)  # in percent, rounded outwards
    return f"(95% interval: {low}% to {high}%)"


def _score(won_by_a: int, won_by_b: int, races: int) -> str:
    """How often each run finished first. A dead heat counts for neither, so the interval leaves those out."""
    decided = won_by_a + won_by_b
    b_first = f"B finished first in {won_by_b:,} of {races:,} more races"
    if decided == races:
        return f"{b_first} {_interval(won_by_b, races)}."
    if decided == 0:
        return f"{b_first} and A in 0, because every race was a dead heat."
    return (
        f"{b_first} and A in {won_by_a:,}, with {count(races - decided, 'dead heat')}. "
        f"B won {percent(won_by_b / decided)} of the races that had a winner {_interval(won_by_b, decided)}."
    )


def tally(sims: Sequence[Simulation], results: Sequence[Runs]) -> str:
    """A summary of the further races that have finished."""
    races = min(map(len, results))
    if races == 0:
        return "No race has finished yet."
    a, b = (runs["evaluations"][:races] - runs.config.mu for runs in results)
    sentences = [
        _score(int(np.count_nonzero(a < b)), int(np.count_nonzero(b < a)), races),
        f"On average A took {a.mean():,.0f} steps, and B {b.mean():,.0f}.",
    ]
    if any(item.t > 0 for sim in sims for item in sim.interventions):
        sentences.append("These races use the current settings throughout, and omit bits flipped by hand after t = 0.")
    return " ".join(sentences)
