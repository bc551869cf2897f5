"""Moments worth showing. Each is searched for in real runs, by the property that its text claims."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count

from ... import theory
from ...formats.moment import Moment, Recipe
from ...model.config import Config, one_of
from ...model.simulation import Simulation
from ...model.step import Step


@dataclass(frozen=True)
class Scene:
    title: str
    watch: str
    find: Callable[[], Moment]
    speed: str = "guided"


def _improvements(config: Config) -> Iterator[tuple[Simulation, Step]]:
    """The improvements of a consolidated population, in the runs with seeds 1, 2, 3, …"""
    for seed in count(1):
        sim = Simulation(replace(config, seed=seed))
        while step := sim.run_until("improvement"):
            if step.best_before == step.worst_before >= config.n / 5:
                yield sim, step


def _quarter() -> Moment:
    rows = [[1, 1, 1, 1, 0, 0, 1, 0], [1, 1, 1, 0, 1, 1, 0, 0]]
    for seed in count(1):
        sim = Simulation(Config(n=8, mu=2, p_c=1, seed=seed), rows)
        step = sim.step()
        if step.extra_free_riders == 1 and not step.flips:
            break
    return replace(Moment.of(sim), t=0)


def _stopping() -> Moment:
    return Moment.of(next(sim for sim, step in _improvements(Config()) if step.gain == 1 and sim.frontier.stopping))


def _bottleneck() -> Moment:
    config = Config(n=200, mu=16, p_c=0)
    equilibrium = theory.equilibrium_diversity(config)
    for sim, step in _improvements(config):
        before, ahead = sim.diversity, sim.population[:, sim.frontier.best + 1 :][:, :16]
        visibly_diverse = before >= equilibrium and ahead.var(axis=0).astype(bool).sum() >= 4
        if visibly_diverse and sim.run_until("consolidation") and sim.diversity < before / 4:
            stayed = sim.run_until("improvement", limit=300) is None
            if stayed and sim.diversity >= 0.9 * equilibrium:
                break
        sim.seek(step.t)
    return replace(Moment.of(sim), t=step.t - 1)


def _pair() -> Moment:
    for sim, step in _improvements(Config(mu=2, tie_breaker="diversity")):
        if sim.run_until("consolidation") and sim.diversity < 0.05:
            moment = Moment.of(sim)
            if sim.run_until("improvement", limit=200) is None:
                break
        sim.seek(step.t)
    return moment


def _adaptive() -> Moment:
    config = Config(mu=16, p_c="adaptive", tie_breaker="diversity")
    return Moment.of(next(sim for sim, _ in _improvements(config) if len(sim.frontier.donors) > 1))


def _race() -> Moment:
    return Moment((Recipe(Config()), Recipe(Config(tie_breaker="diversity"))))


SCENES = {
    "quarter": Scene(
        "The 1/4 crossover",
        "Row 1 has bit 4 and row 2 has bit 5, at k+2. One crossover in four takes both. Press Step to see such a draw.",
        _quarter,
        "1",
    ),
    "stopping": Scene(
        "A stopping column",
        "A new leader has appeared, but every row has a 0 at k+2. However they are crossed, only mutation can open it.",
        _stopping,
        "5",
    ),
    "bottleneck": Scene(
        "The bottleneck",
        "Press Play and watch d: it falls as one leader's copies replace everyone, then climbs back towards d*.",
        _bottleneck,
        "25",
    ),
    "pair": Scene(
        "A pair, ties for diversity",
        "Press Play: while the pair waits on this level, d never falls, and it climbs far above the vanilla GA's d*.",
        _pair,
        "25",
    ),
    "adaptive": Scene(
        "Adaptive, with μ = 16",
        "Adaptive p_c: waiting without crossover has built up donors, and now every step crosses. Count the stars.",
        _adaptive,
    ),
    "race": Scene(
        "Vanilla against diversity",
        "Both start from the same strings and differ only in how they break ties. Compare their d and their stars.",
        _race,
        "30s",
    ),
}


def scene_moment(name: str) -> Moment:
    return SCENES[one_of("scene", name, tuple(SCENES))].find()
