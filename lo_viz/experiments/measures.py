"""What can be measured in a batch of runs, and what theory says of each."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from .. import theory
from ..model.config import Config
from ..model.rules import crossover_info, mutation_info
from ..theory.diversity import follows_chain, follows_recursion, has_one_equilibrium
from ..theory.theorems import LASTING_GAIN
from .chunk import Runs
from .intervals import Estimate, estimate

KINDS = ("exact", "asymptotic", "bound", "yardstick")


@dataclass(frozen=True)
class Forecast:
    """A yardstick is another algorithm's value. `at_most` marks an upper bound that holds at this very size."""

    kind: Literal["exact", "asymptotic", "bound", "yardstick"]
    name: str
    value: float
    at_most: bool = False


@dataclass(frozen=True)
class Measure:
    title: str
    noun: str
    meaning: str
    of: Callable[[Runs], Estimate]
    predictions: Callable[[Config], Iterator[Forecast]]


def per(top: str, bottom: str) -> Callable[[Runs], Estimate]:
    return lambda runs: estimate(runs[top], runs[bottom])


def yardstick(config: Config) -> float:
    """The evaluations of the (1+1) EA from a random start, with this mutation; for one's own, the standard one."""
    return theory.one_plus_one_runtime(config.built_in)


def relative_runtime(runs: Runs, ledger: bool = False) -> Estimate:
    return estimate(runs.runtimes(ledger)).scaled(1 / yardstick(runs.config))


def is_unbiased(config: Config) -> bool:
    """Whether the operators are known to treat all positions alike, as the paper's criterion demands."""
    return crossover_info(config.crossover).unbiased and mutation_info(config.mutation).unbiased


def _is_vanilla(config: Config) -> bool:
    """Whether d* is known to vanish on long rows, and the wins with it."""
    return follows_recursion(config) and config.has_default_operators


def _theorem_p_c(config: Config) -> float | None:
    """p_c, if the paper's theorem on a pair speaks of these settings."""
    return float(config.p_c) if LASTING_GAIN.applies_to(config) else None


def _runtime(config: Config) -> Iterator[Forecast]:
    if config.init != "random" or callable(config.mutation):
        return
    alone = config.mu == 1 and not callable(config.tie_breaker)
    yield Forecast("exact" if alone else "yardstick", "one row", yardstick(config) / config.n**2)
    if _is_vanilla(config) or (alone and config.mutation == "standard"):
        yield Forecast("asymptotic", "one row, for large n", theory.asymptotic_runtime(config) / config.n**2)
    if (p_c := _theorem_p_c(config)) is not None:
        bound = theory.asymptotic_runtime(config, theory.theorem_extra_free_riders(p_c))
        yield Forecast("bound", "at most this, for large n", bound / config.n**2)


def _extra_free_riders(config: Config) -> Iterator[Forecast]:
    if config.crossover_probability(consolidated=False) == 0:
        yield Forecast("exact", "no crossover", 0.0)
    if _is_vanilla(config):
        yield Forecast("asymptotic", "the limit for large n", 0.0)
    if (p_c := _theorem_p_c(config)) is not None:
        yield Forecast("bound", "at least this, for large n", theory.theorem_extra_free_riders(p_c))


def _leaving_diversity(config: Config) -> Iterator[Forecast]:
    if has_one_equilibrium(config):  # only a limit, since a level may be left before d has recovered
        yield Forecast("asymptotic", "d*, the limit for large n", theory.equilibrium_diversity(config))
    if follows_chain(config) and config.p_c != "adaptive":  # it holds under the greedy rule only
        yield Forecast("bound", "what claim 8 tests, for large n", theory.diversity_bound(config.p_c))


def _donor_chance(config: Config) -> Iterator[Forecast]:
    """Like the bound on varied columns, this takes d to be at its equilibrium, as it is for large n."""
    if _is_vanilla(config):
        bound = min(1, (config.mu - 1) * theory.equilibrium_diversity(config))
        yield Forecast("bound", "at most (μ−1)d*, for large n", bound)


def _consolidation_time(config: Config) -> Iterator[Forecast]:
    if math.isfinite(bound := theory.consolidation_bound(config)):
        yield Forecast("bound", "at most, by copying alone", bound, at_most=True)


def _varied_columns(config: Config) -> Iterator[Forecast]:
    if _is_vanilla(config):  # a column that varies adds at least 2(μ−1) to the summed distance
        bound = min(1, config.mu * theory.equilibrium_diversity(config) / 2)
        yield Forecast("bound", "at most μd*/2, for large n", bound)


MEASURES = {
    "runtime": Measure(
        "runtime / n²",
        "runtime over n²",
        "The runtime, divided by n².",
        lambda runs: estimate(runs["evaluations"]).scaled(1 / runs.config.n**2),
        _runtime,
    ),
    "extra_free_riders": Measure(
        "extra free riders m",
        "number m of extra free riders",
        "Levels that crossover brings, for each lucky flip.",
        per("extra_free_riders", "essential_levels"),
        _extra_free_riders,
    ),
    "leaving_diversity": Measure(
        "d at the end of a wait",
        "diversity at the end of a wait",
        "The diversity at the end of a wait.",
        per("leaving_diversity", "normal_levels"),
        _leaving_diversity,
    ),
    "donor_chance": Measure(
        "chance of a donor",
        "chance of a donor",
        "How often the leader that ends a wait finds a donor.",
        per("with_donor", "normal_levels"),
        _donor_chance,
    ),
    "consolidation_time": Measure(
        "length of a takeover",
        "length of a takeover",
        "Steps from reaching a level until all are on it, or it is left.",
        per("consolidation_steps", "levels_reached"),
        _consolidation_time,
    ),
    "varied_columns": Measure(
        "columns that differ",
        "share of columns that differ",
        "The share of tail columns that hold both a 0 and a 1, at the end of a wait.",
        per("varied_share", "normal_levels"),
        _varied_columns,
    ),
}
