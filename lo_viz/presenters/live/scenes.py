"""The prepared scenes. Each is found by searching real runs for the property that its text claims."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import theory
from ...experiments.chunk import run_chunk
from ...experiments.tables import run_many
from ...formats.moment import Moment, RunSpec
from ...model.config import Config, one_of
from ...model.simulation import Simulation
from ...model.step import Step
from .matrix_view import Cue
from .pace import simplest_win_time

_STEPS_BEFORE_THE_FLIP = 10
_PLAYING_CUES = Cue.K1 | Cue.K2 | Cue.LEADERS | Cue.D | Cue.STEP  # needed to find an answer by playing


@dataclass(frozen=True)
class Scene:
    """A prepared moment of a run, with a question and its answer.

    Until the answer is shown, the page shows only the `visible_cues`. The text applies for `valid_steps` steps.
    """

    title: str
    question: str
    answer: str
    find: Callable[[], Moment]
    speed: str = "guided"
    valid_steps: float = math.inf
    in_menu: bool = True
    visible_cues: Cue = _PLAYING_CUES


def _improvements(config: Config) -> Iterator[tuple[Simulation, Step]]:
    """The improvements of a consolidated population, in the runs with seeds 1, 2, 3, …"""
    for seed in count(1):
        sim = Simulation(replace(config, seed=seed))
        while step := sim.run_until("improvement"):
            if step.best_before == step.worst_before >= config.n / 5:
                yield sim, step


def _quarter() -> Moment:
    population = [[1, 1, 1, 1, 0, 0, 1, 0], [1, 1, 1, 0, 1, 1, 0, 0]]
    for seed in count(1):
        sim = Simulation(Config(n=8, mu=2, p_c=1, seed=seed), population)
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
    return Moment((RunSpec(Config()), RunSpec(Config(tie_breaker="diversity"))))


def _typical_race() -> Moment:
    """The first typical race out of 600.

    The difference of its runtimes is in the middle tenth, and each run's runtime and wins are in the middle half.
    """
    pair = Config(), Config(tie_breaker="diversity")
    a, b = (run_chunk(config, 0, 600) for config in pair)
    typical = _in_middle(a["evaluations"] - b["evaluations"], 0.1)
    for runs in (a, b):
        typical &= _in_middle(runs["evaluations"], 0.5) & _in_middle(runs["wins"], 0.5)
    return _first_race(pair, a["seed"][typical])


def _first_race(pair: tuple[Config, Config], seeds: NDArray[Any]) -> Moment:
    return Moment(tuple(RunSpec(replace(config, seed=int(seeds[0]))) for config in pair))


def _in_middle(values: NDArray[Any], share: float) -> NDArray[np.bool_]:
    low, high = np.quantile(values, [(1 - share) / 2, (1 + share) / 2])
    return np.asarray((low <= values) & (values <= high))


def _free_riders() -> Moment:
    """A run whose free riders match their distribution, both in the first improvements and overall."""
    for seed in count(1):
        sim = Simulation(Config(n=30, mu=1, seed=seed))
        riders = [step.free_riders for step in iter(partial(sim.run_until, "improvement"), None)]
        early = [riders[:first].count(0) / first for first in (2, 4, 8)]
        if len(riders) >= 8 and early == [0.5] * 3 and abs(sum(riders) - len(riders)) <= 2:
            break
    return Moment((RunSpec(sim.config),))


def _typical_run() -> Moment:
    """The first run at the default settings with the median number of extra free riders, some of them at k+2."""
    typical = run_many(Config(), 200, workers=1).extra_free_riders.median()
    for seed in count(1):
        sim = Simulation(Config(seed=seed))
        wins = list(iter(partial(sim.run_until, "extra_free_rider"), None))
        leads = {min(2, step.best_before - step.worst_before) for step in wins}
        if abs(sim.account.extra_free_riders - typical) < 1 and leads == {1, 2}:
            break
    return Moment((RunSpec(sim.config),))


def _simple_win() -> Moment:
    """The first run at the default settings that has the median number of wins and starts with a simple one.

    A simple win occurs at k+2 in the takeover after a wait, gains one level, and involves no mutation. At least one
    later win of the run must lie beyond k+2.
    """
    typical = np.median(run_chunk(Config(), 0, 200)["wins"])
    for seed in count(1):
        sim = Simulation(Config(seed=seed))
        wins = list(iter(partial(sim.run_until, "extra_free_rider"), None))
        leads = [step.best_before - step.worst_before for step in wins]
        if len(wins) != typical or leads[0] != 1 or max(leads) == 1 or wins[0].gain > 1 or wins[0].flips:
            continue
        sim.seek(wins[0].t - 1)
        wait_began, improvement = sim.previous("consolidation"), sim.previous("improvement")
        if wait_began and improvement and wait_began < improvement:
            break
    return Moment((RunSpec(sim.config),))


def _one_point() -> Moment:
    """The first race in which each run's runtime and number of extra free riders are in the middle half."""
    uniform = Config(p_c="adaptive", tie_breaker="diversity")
    pair = uniform, replace(uniform, crossover="one_point")
    a, b = (run_chunk(config, 0, 150) for config in pair)
    typical = np.all(
        [_in_middle(runs[name], 0.5) for runs in (a, b) for name in ("evaluations", "extra_free_riders")], 0
    )
    return _first_race(pair, a["seed"][typical])


_RACE_QUESTION = (
    "A and B differ only in tie-breaking. Which gets more diversity and more extra free riders? Press Play."
)
_TYPICAL_RUN = Scene(
    "A typical run",
    "How many of the 100 fitness levels will the vanilla GA gain as extra free riders? Press Play.",
    "Only a few: each star marks one win. Mutation and ordinary free riders gain nearly all the rest.",
    _simple_win,
)
SCENES = {
    "quarter": Scene(
        "A leader meets a donor",
        "Each bit comes from a random parent. How likely is an offspring that beats row 1, before mutation?",
        "1/4: bit k+1 must come from row 1, and k+2 from row 2. If it survives mutation, that is an extra free rider. "
        "Press Step to see one.",
        _quarter,
        "1",
        valid_steps=1,
        visible_cues=Cue.STEP,
    ),
    "stopping": Scene(
        "A new leader",
        "A mutation has just created a leader. Can any crossover in this population beat it?",
        "No. Every individual has a 0 at k+2, and crossover only passes on the parents' bits. Mutation must act first.",
        _stopping,
        "5",
        valid_steps=0,
        visible_cues=Cue.LEADERS,
    ),
    "bottleneck": Scene(
        "A takeover and d",
        "A leader is about to appear, and its descendants will take over the population. What will d do? Press Play.",
        "It falls, because the whole population now descends from one individual. After this genetic bottleneck, "
        "it climbs back towards the equilibrium d*.",
        _bottleneck,
        "25",
    ),
    "pair": Scene(
        "Diversity with μ = 2",
        "Ties favour the larger Hamming distance between the two individuals. What will d do in a wait? Press Play.",
        "It never falls during a wait, and it climbs far above the vanilla GA's equilibrium d*.",
        _pair,
        "25",
    ),
    "adaptive": Scene(
        "Adaptive crossover",
        "Here μ = 16, ties favour diversity, and only takeovers use crossover. Are extra free riders rare? Press Play.",
        "No, they are common. The population stays diverse, so a leader often has donors, and every step of its "
        "takeover uses crossover.",
        _adaptive,
    ),
    "race": Scene(
        "A race decided by chance",
        _RACE_QUESTION,
        "B gets more of both. A still finishes first, because its waits and free riders together happen to favour it.",
        _race,
        "30s",
        in_menu=False,
    ),
    "one_point": Scene(
        "One-point crossover",
        "Both runs stay diverse, but B uses one-point crossover. Will it get as many extra free riders? Press Play.",
        "No. Its d is about as high, but its single cut must fall between the two bits that matter.",
        _one_point,
        "30s",
    ),
    "free_riders": Scene(
        "The (1+1) EA",
        "An improving mutation flips the first zero. By how much does it raise the fitness on average?",
        "By about two. The ones right after the flipped bit are free riders, and on average there is about one.",
        _free_riders,
        "25",
    ),
    "usual": replace(_TYPICAL_RUN, find=_typical_run, in_menu=False),
    "usual_race": Scene(
        "Vanilla against diversity",
        _RACE_QUESTION,
        "B gets more of both, and each win skips a wait. This race was chosen for its typical runtimes and wins.",
        _typical_race,
        "30s",
    ),
    "plain_win": _TYPICAL_RUN,
}


@cache
def scene_moment(name: str) -> Moment:
    return SCENES[one_of("scene", name, tuple(SCENES))].find()


@cache
def explore_moment() -> Moment:
    """The default run, late in the wait before its simplest win."""
    sim = Simulation()
    sim.run_until("extra_free_rider")
    sim.seek(simplest_win_time(sim))
    improvement, wait_began = sim.previous("improvement") or 0, sim.previous("consolidation") or 0
    return replace(Moment.of(sim), t=max(wait_began, improvement - _STEPS_BEFORE_THE_FLIP))
