"""Moments worth showing. Each is searched for in real runs, by the property that its text claims."""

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
from .pace import first_lesson

_STEPS_BEFORE_THE_FLIP = 10
_WATCHED = Cue.K1 | Cue.K2 | Cue.LEADERS | Cue.D | Cue.STEP  # what a student needs to find an answer by playing


@dataclass(frozen=True)
class Scene:
    """It asks first, and shows only the cues that it `names` until it tells. Its words hold for `lasts` steps."""

    title: str
    ask: str
    tell: str
    find: Callable[[], Moment]
    speed: str = "guided"
    lasts: float = math.inf
    in_menu: bool = True
    names: Cue = _WATCHED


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
    return Moment((RunSpec(Config()), RunSpec(Config(tie_breaker="diversity"))))


def _usual_race() -> Moment:
    """The first of 600 races with its gap in the middle tenth, and each side's time and wins in the middle half."""
    pair = Config(), Config(tie_breaker="diversity")
    a, b = (run_chunk(config, 0, 600) for config in pair)
    usual = _in_middle(a["evaluations"] - b["evaluations"], 0.1)
    for runs in (a, b):
        usual &= _in_middle(runs["evaluations"], 0.5) & _in_middle(runs["wins"], 0.5)
    return _first_race(pair, a["seed"][usual])


def _first_race(pair: tuple[Config, Config], seeds: NDArray[Any]) -> Moment:
    return Moment(tuple(RunSpec(replace(config, seed=int(seeds[0]))) for config in pair))


def _in_middle(values: NDArray[Any], share: float) -> NDArray[np.bool_]:
    low, high = np.quantile(values, [(1 - share) / 2, (1 + share) / 2])
    return np.asarray((low <= values) & (values <= high))


def _free_riders() -> Moment:
    """A run that shows the law of free riders at once, and over its whole length."""
    for seed in count(1):
        sim = Simulation(Config(n=30, mu=1, seed=seed))
        riders = [step.free_riders for step in iter(partial(sim.run_until, "improvement"), None)]
        early = [riders[:first].count(0) / first for first in (2, 4, 8)]
        if len(riders) >= 8 and early == [0.5] * 3 and abs(sum(riders) - len(riders)) <= 2:
            break
    return Moment((RunSpec(sim.config),))


def _usual() -> Moment:
    """The first run at the default settings with the median number of extra free riders, some of them at k+2."""
    usual = run_many(Config(), 200, workers=1).extra_free_riders.median()
    for seed in count(1):
        sim = Simulation(Config(seed=seed))
        wins = list(iter(partial(sim.run_until, "extra_free_rider"), None))
        leads = {min(2, step.best_before - step.worst_before) for step in wins}
        if abs(sim.account.extra_free_riders - usual) < 1 and leads == {1, 2}:
            break
    return Moment((RunSpec(sim.config),))


def _plain_win() -> Moment:
    """The first run at the default settings with the median number of wins, whose first is a plain one.

    Plain: it comes at k+2 in the takeover that ends a wait, and brings one level with no flip. A later one is not.
    """
    usual = np.median(run_chunk(Config(), 0, 200)["wins"])
    for seed in count(1):
        sim = Simulation(Config(seed=seed))
        wins = list(iter(partial(sim.run_until, "extra_free_rider"), None))
        leads = [step.best_before - step.worst_before for step in wins]
        if len(wins) != usual or leads[0] != 1 or max(leads) == 1 or wins[0].gain > 1 or wins[0].flips:
            continue
        sim.seek(wins[0].t - 1)
        wait_began, lucky_flip = sim.previous("consolidation"), sim.previous("improvement")
        if wait_began and lucky_flip and wait_began < lucky_flip:
            break
    return Moment((RunSpec(sim.config),))


def _one_point() -> Moment:
    """The first race in which both runtimes and both numbers of extra free riders are in the middle half of theirs."""
    uniform = Config(p_c="adaptive", tie_breaker="diversity")
    pair = uniform, replace(uniform, crossover="one_point")
    a, b = (run_chunk(config, 0, 150) for config in pair)
    usual = np.all([_in_middle(runs[name], 0.5) for runs in (a, b) for name in ("evaluations", "extra_free_riders")], 0)
    return _first_race(pair, a["seed"][usual])


_WHICH_RULE = "A and B differ only in their tie rule. Which gets more diversity, and more wins? Press Play."
_USUAL_RUN = Scene(
    "A usual run",
    "Of 100 levels, how many will crossover bring under the vanilla rule? Press Play.",
    "Only a few: each star is one win. Lucky flips and their free riders do nearly all the work.",
    _plain_win,
)
SCENES = {
    "quarter": Scene(
        "A leader meets a donor",
        "A coin picks the parent of each bit. How likely is a child that beats row 1, before mutation?",
        "One in four: k+1 must come from row 1, and k+2 from row 2. A win must survive mutation too. Step shows one.",
        _quarter,
        "1",
        lasts=1,
        names=Cue.STEP,
    ),
    "stopping": Scene(
        "A new leader",
        "A mutation has just made a leader. Can any crossover of these rows beat it?",
        "No. Every row has a 0 at k+2, and crossover only passes on bits that a parent has. Mutation must act first.",
        _stopping,
        "5",
        lasts=0,
        names=Cue.LEADERS,
    ),
    "bottleneck": Scene(
        "A takeover and d",
        "Early in this scene a leader appears, and its copies replace every row. What will d do? Press Play.",
        "It falls, since all rows now descend from one. Then it climbs back towards d*.",
        _bottleneck,
        "25",
    ),
    "pair": Scene(
        "Two rows, diversity rule",
        "A tie goes to the row that differs more from the other. What will d do during a wait? Press Play.",
        "It never falls during a wait, and it climbs far above the vanilla rule's d*.",
        _pair,
        "25",
    ),
    "adaptive": Scene(
        "Adaptive crossover",
        "These 16 rows use the diversity rule, and cross only in takeovers. Will wins be rare or common? Press Play.",
        "Common. The rule keeps the rows different, so a leader often has donors, and then every step is a crossover.",
        _adaptive,
    ),
    "race": Scene(
        "A race that luck decides",
        _WHICH_RULE,
        "B gets more of both. A finishes first all the same, by luck in its waits and free riders taken together.",
        _race,
        "30s",
        in_menu=False,
    ),
    "one_point": Scene(
        "One-point crossover",
        "Both keep diverse rows, but B crosses by cutting once. Will it win as often? Press Play.",
        "No: its d is about as high, but it wins only if its one cut falls right between the two bits that matter.",
        _one_point,
        "30s",
    ),
    "free_riders": Scene(
        "One row alone",
        "Each improvement needs one lucky flip. By how much does it raise the fitness, on average?",
        "By about two: the ones right behind the flipped bit come along, and on average there is about one.",
        _free_riders,
        "25",
    ),
    "usual": replace(_USUAL_RUN, find=_usual, in_menu=False),
    "usual_race": Scene(
        "Vanilla against diversity",
        _WHICH_RULE,
        "B gets more of both, and each win skips a wait. This race was picked for its usual gap and wins.",
        _usual_race,
        "30s",
    ),
    "plain_win": _USUAL_RUN,
}


@cache
def scene_moment(name: str) -> Moment:
    return SCENES[one_of("scene", name, tuple(SCENES))].find()


@cache
def explore_moment() -> Moment:
    """The default run, late in the wait before its plainest win."""
    sim = Simulation()
    sim.run_until("extra_free_rider")
    sim.seek(first_lesson(sim))
    lucky_flip, wait_began = sim.previous("improvement") or 0, sim.previous("consolidation") or 0
    return replace(Moment.of(sim), t=max(wait_began, lucky_flip - _STEPS_BEFORE_THE_FLIP))
