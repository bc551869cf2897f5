"""The tour: the whole argument in eight stops, on one real run and then on many."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from itertools import count

import numpy as np

from ... import theory
from ...experiments.batch import Batch
from ...experiments.chunk import Runs
from ...experiments.intervals import Estimate, estimate
from ...experiments.measures import MEASURES
from ...model import kernel
from ...model.config import Config
from ...model.engine import NEVER, Engine
from ...model.simulation import Simulation
from ..chart import Chart, Line, Mark, Note, Points
from .charts import diversity_axis, time_axis
from .race import mean_diversity
from .tableau import Beat, Tableau

SMALL = Config(n=20, mu=4)
_LONG = 1_000
_SHORTEST_TAIL = 6  # the plot ends here; on fewer bits d is mostly noise
RUNS = 800
_RULES = {"offspring": "Ties keep the child (vanilla)", "diversity": "Ties keep the more diverse"}


@dataclass(frozen=True)
class Stop:
    caption: str
    t: int
    tableau: Tableau
    chart: Chart | None = None


def _is_clear(sim: Simulation, t: int) -> bool:
    """Whether step t − 1 changes just one bit and leaves one donor, and step t a crossover with no flip."""
    sim.seek(t - 2)
    opening, donors, crossing = sim.step(), sim.frontier.donors, sim.step()
    in_place = bool((opening.crossed == opening.evicted).all())
    return in_place and len(opening.flips) == len(donors) == 1 and not crossing.flips


def _is_typical(sim: Simulation, t: int) -> bool:
    """Whether d is near d* both where the tour counts it and over the stretch that it plots."""
    equilibrium: float = theory.equilibrium_diversity(sim.config)
    sim.seek(t - 2)
    counted = sim.diversity
    _to_end_of_plot(sim)
    return abs(counted / equilibrium - 1) < 0.3 and abs(mean_diversity(sim) / equilibrium - 1) < 0.2


def _to_end_of_plot(sim: Simulation) -> None:
    while sim.frontier.best < sim.config.n - _SHORTEST_TAIL:
        sim.run_until("improvement")
    sim.seek(sim.t - 1)


@cache
def tour_run() -> tuple[Config, int]:
    """The first run in which a flip at k+1 is followed at once by a plain extra free rider, and its time."""
    engine = Engine(SMALL)
    for seed in count(1):
        engine.begin(seed)
        log = engine.advance(NEVER, kernel.EXTRA_FREE_RIDER)
        if engine.done or len(log) < 2:
            continue
        columns = [kernel.AT, kernel.OLD_WORST, kernel.OLD_BEST, kernel.BEST]
        opening, crossing = log[-2:, columns].tolist()
        t, k = crossing[:2]
        if 4 <= k <= 8 and (opening, crossing) == ([t - 1, k, k, k + 1], [t, k, k + 1, k + 2]):
            sim = Simulation(replace(SMALL, seed=seed))
            if _is_clear(sim, t) and _is_typical(sim, t):
                break
    return sim.config, t


def _settling(sim: Simulation, t: int, d: float) -> Chart:
    _to_end_of_plot(sim)
    trace, equilibrium = sim.trace(), theory.equilibrium_diversity(sim.config)
    marks: list[Mark] = [
        Line("equilibrium", [0, sim.t], [equilibrium] * 2, "equilibrium", 4),
        Line("line", trace.t, trace.d, "ink"),
        Points("now", [t], [d], "ink", size=13),
    ]
    notes = [
        Note(f"pulled to d* = {equilibrium:.2g}", sim.t, equilibrium, "equilibrium"),
        Note("this run", sim.t, trace.d.iloc[-1], "ink"),
    ]
    y = diversity_axis(trace.d.to_numpy())
    return Chart(
        "Diversity d over time; the dot is the picture above", time_axis(0, sim.t), y, marks, notes, margin=140
    )


@cache
def stops() -> tuple[Stop, ...]:
    """All but the last, which `comparison` makes."""
    config, t = tour_run()
    sim = Simulation(config)
    sim.seek(t - 2)
    waiting = Tableau.of(sim, with_step=False)
    sim.step()
    flags = frozenset({"k+1", "k+2"})
    opened = replace(Tableau.of(sim), marks=flags | {"tags"}, with_child=False)
    sim.step()
    won = Tableau.of(sim)
    k, (leader,), (donor,) = waiting.frontier.level, opened.frontier.leaders, opened.frontier.donors
    rows = tuple(range(config.mu))
    here, long = (theory.equilibrium_diversity(replace(config, n=n)) for n in (config.n, _LONG))
    measured = replace(waiting, marks=flags | {"bracket", "counts"}, spotlight=(rows, waiting.tail))
    return (
        Stop(
            "Each row is a string of bits, and the goal is all ones. A row's fitness counts the ones before its "
            f"first zero. The worst fitness is k = {k}.",
            t - 2, replace(waiting, marks=frozenset({"k"}), spotlight=(rows, range(k))),
        ),
        Stop(
            "Every row has 0 at position k+1. Crossover builds a child from two rows, tossing a coin for each bit, "
            "so cannot help. Only mutation, a random flip, can.",
            t - 2, replace(waiting, marks=frozenset({"k+1"}), spotlight=(rows, range(k, k + 1))),
        ),
        Stop(
            f"A mutation flips k+1: row {leader + 1} becomes the leader. A 1 right behind would count too, for free: "
            "a free rider. But at position k+2 it has 0.",
            t - 1, replace(opened, with_donors=False, spotlight=((leader,), range(k + 2))),
        ),
        Stop(
            f"So k+2 is crossover's first chance, if two rows differ there. Row {donor + 1} has the 1 that the leader "
            "lacks. Such a row is a donor.",
            t - 1, replace(opened, step=None, spotlight=((leader, donor), range(k, k + 2))),
        ),
        Stop(
            "Crossover takes k+1 from the leader and k+2 from the donor. The child gains a bit that the leader "
            "lacked, without waiting for mutation: an extra free rider.",
            t, replace(won, marks=flags | {"tags"}, beat=Beat.CROSSOVER),
        ),
        Stop(
            "Back before the flip. How likely are two rows to differ at k+2? Later columns behave alike, so average "
            f"them all. That chance is the diversity: d = {waiting.diversity:.3f}.",
            t - 2, measured,
        ),
        Stop(
            "Mutations add differences; children replacing rows remove them. So d swings around a low value, d*: "
            f"{here:.2f} here, and only {long:.3f} with {_LONG:,} bits. Donors are rare.",
            t - 2, measured, _settling(sim, t - 2, waiting.diversity),
        ),
    )  # fmt: skip


def comparison_batch() -> Batch:
    """Each tie rule with crossover and without, at the default size."""
    settings = [(rule, p_c) for rule in _RULES for p_c in (Config().p_c, 0)]
    return Batch([Config(p_c=p_c, tie_breaker=rule, seed=i) for i, (rule, p_c) in enumerate(settings, 1)], RUNS)


@dataclass(frozen=True)
class Bar:
    rule: str
    value: float
    text: str


@dataclass(frozen=True)
class Comparison:
    caption: str
    method: str
    bars: dict[str, list[Bar]]


def _saving(crossing: Runs, copying: Runs) -> Estimate:
    ratio = estimate(crossing["evaluations"]).over(estimate(copying["evaluations"]))
    return replace(ratio, mean=1 - ratio.mean)


def comparison(results: list[Runs]) -> Comparison:
    """The last stop, from the runs that have arrived."""
    caption = "Raise d, and crossover pays. A child replaces a least fit row; if they tie, keep the more different one."
    config, runs = results[0].config, min(map(len, results))
    method = f"Now a larger puzzle, {config.mu} rows of {config.n} bits. Means of {runs:,} runs, computed just now."
    if runs < 50:
        return Comparison(caption, "Running…", {})
    crossing, savings = results[::2], list(map(_saving, results[::2], results[1::2]))
    d = [MEASURES["leaving_diversity"].of(runs).mean for runs in crossing]
    extra = [float(np.mean(runs["extra_free_riders"])) for runs in crossing]
    columns = {
        "Diversity d": [(value, f"{value:.2f}") for value in d],
        "Extra free riders in a run": [(value, f"{value:.1f}") for value in extra],
        "Time saved, against the same rule without crossover": [
            (s.mean, f"{s.mean:.0%} ± {s.interval()[1] - s.mean:.0%}") for s in savings
        ],
    }
    bars = {
        title: [Bar(rule, *pair) for rule, pair in zip(_RULES.values(), pairs, strict=True)]
        for title, pairs in columns.items()
    }
    return Comparison(
        f"{caption} Crossover then saves {savings[1].mean:.0%} instead of {savings[0].mean:.0%}.", method, bars
    )
