"""What a finished race shows, and how little it proves."""

from __future__ import annotations

import numpy as np

from ... import theory
from ...model.engine import normalised_distance
from ...model.kernel import AT, BEST, DISTANCE
from ...model.simulation import Simulation
from .story import Sentence, count


def mean_diversity(sim: Simulation) -> float:
    """The mean of d over the steps so far, from the trace's samples; NaN if it was never defined."""
    log = sim.log()
    d = normalised_distance(log[DISTANCE], log[BEST], sim.config.n, sim.config.mu)[:-1]
    steps = np.diff(log[AT]) * ~np.isnan(d)
    return float(np.nansum(d * steps) / steps.sum()) if steps.any() else float("nan")


def outcome(a: Simulation, b: Simulation) -> Sentence:
    first, last = sorted((a.t, b.t))
    winner = f"{'AB'[b.t < a.t]} finished first, in {first:,} steps against {last:,}"
    d = ["undefined" if np.isnan(mean) else f"{mean:.2f}" for mean in map(mean_diversity, (a, b))]
    spread = theory.one_plus_one_spread(a.settings.built_in)
    extra = [sim.account.extra_free_riders for sim in (a, b)]
    return Sentence(
        "plain",
        f"{winner if first < last else f'Both took {first:,} steps'}. The mean diversity d was {d[0]} in A and "
        f"{d[1]} in B; A won {count(extra[0], 'extra free rider')} and B {extra[1]}. "
        f"One race proves little: luck alone moves a runtime by about {spread:.0%}.",
    )
