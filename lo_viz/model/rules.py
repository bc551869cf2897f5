"""The table of built-in rules: crossover operators, mutation operators and tie-breakers.

Other modules ask for a rule's properties here instead of testing its name. The default of every property assumes
nothing, so a new rule gets no formula and no theorem until its entry claims one. A user's own function gets those
defaults too. docs/architecture.md explains how to add a rule.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from . import operators

Rule = str | Callable[..., Any]  # the name of a built-in rule, or a user's function


@dataclass(frozen=True, kw_only=True)
class RuleInfo:
    """The properties that all three kinds of rule have."""

    function: Callable[..., Any]
    label: str  # its name in sentences and legends
    description: str
    symmetric: bool = False  # it treats 0 and 1 alike, which the time ledger needs
    menu_label: str = ""  # if the menu needs a different name


@dataclass(frozen=True, kw_only=True)
class CrossoverInfo(RuleInfo):
    """The properties of a crossover operator."""

    respectful: bool = False  # the offspring keeps every bit on which its parents agree
    diversity_neutral: bool = False  # each bit is equally likely to come from either parent, whatever their values
    unbiased: bool = False  # it treats all positions alike
    has_cut: bool = False  # it draws `RandomStream.cut`, which the matrix then marks


@dataclass(frozen=True, kw_only=True)
class MutationInfo(RuleInfo):
    """The properties of a mutation operator."""

    unbiased: bool = False  # it treats all positions alike
    uses_chi: bool = False
    independent_flips: bool = False  # bits flip independently, so d* is the same on every level
    cost: int = 40  # word operations in one step; for each expected flip if it uses χ


@dataclass(frozen=True, kw_only=True)
class TieBreakerInfo(RuleInfo):
    """The properties of a tie-breaker."""

    # The probability, above 0, that the offspring wins a tie, if that does not depend on any bits.
    # The Lengler recursion holds exactly for these tie-breakers.
    acceptance: float | None = None
    compares_distances: bool = False  # it decides like `operators.prefer_diversity`, so d never falls in a wait
    chooses_rival: bool = False  # at a tie, z is the least fit individual whose replacement adds most diversity
    theorem: Literal["vanilla", "diversity"] | None = None  # the paper's theorem about it
    style: tuple[str, str] | None = None  # the palette colour and marker of its curves; None takes a free pair


# In each table the first entry is the default. Links and saved runs store the keys, so they never change.

CROSSOVERS = {
    "uniform": CrossoverInfo(
        function=operators.uniform_crossover,
        label="uniform crossover",
        description="Each bit comes from either parent with probability 1/2.",
        symmetric=True,
        respectful=True,
        diversity_neutral=True,
        unbiased=True,
    ),
    "one_point": CrossoverInfo(
        function=operators.one_point_crossover,
        label="one-point crossover",
        description="The bits before a random cut come from one parent, and the rest from the other.",
        symmetric=True,
        respectful=True,
        diversity_neutral=True,
        has_cut=True,
    ),
}

MUTATIONS = {
    "standard": MutationInfo(
        function=operators.standard_mutation,
        label="standard bit mutation",
        description="Each bit flips with probability χ/n.",
        symmetric=True,
        unbiased=True,
        uses_chi=True,
        independent_flips=True,
        cost=8,
    ),
    "one_bit": MutationInfo(
        function=operators.one_bit_mutation,
        label="one-bit mutation",
        description="Exactly one bit flips.",
        symmetric=True,
        unbiased=True,
        cost=4,
    ),
    "heavy_tailed": MutationInfo(
        function=operators.heavy_tailed_mutation,
        label="heavy-tailed mutation",
        description="Each step draws its mutation rate from a power law.",
        symmetric=True,
        unbiased=True,
        cost=40,
    ),
}

TIE_BREAKERS = {
    "offspring": TieBreakerInfo(
        function=operators.prefer_offspring,
        label="vanilla GA",
        menu_label="prefer the offspring",
        description="This is the vanilla GA: the offspring wins every tie.",
        symmetric=True,
        acceptance=1.0,
        theorem="vanilla",
        style=("ink", "●"),
    ),
    "uniform": TieBreakerInfo(
        function=operators.break_tie_at_random,
        label="random tie-breaking",
        menu_label="at random",
        description="The offspring wins a tie with probability 1/2.",
        symmetric=True,
        acceptance=0.5,
        theorem="vanilla",
        style=("muted", "■"),
    ),
    "diversity": TieBreakerInfo(
        function=operators.prefer_diversity,
        label="diversity tie-breaking",
        menu_label="prefer diversity",
        description="The offspring wins a tie unless that reduces diversity.",
        symmetric=True,
        compares_distances=True,
        theorem="diversity",
        style=("rival", "▲"),
    ),
    "greedy": TieBreakerInfo(
        function=operators.prefer_diversity,
        label="greedy tie-breaking",
        menu_label="maximise diversity",
        description="Of all the tied individuals, the one that adds least diversity is removed.",
        symmetric=True,
        compares_distances=True,
        chooses_rival=True,
        style=("leading", "◆"),
    ),
}

# The three tables by their field in Config.
RULES: dict[str, Mapping[str, RuleInfo]] = {"crossover": CROSSOVERS, "mutation": MUTATIONS, "tie_breaker": TIE_BREAKERS}

Info = TypeVar("Info", bound=RuleInfo)


def default_rule(field: str) -> str:
    return next(iter(RULES[field]))


def crossover_info(rule: Rule) -> CrossoverInfo:
    return CROSSOVERS[rule] if isinstance(rule, str) else _custom(CrossoverInfo, rule)


def mutation_info(rule: Rule) -> MutationInfo:
    return MUTATIONS[rule] if isinstance(rule, str) else _custom(MutationInfo, rule)


def tie_breaker_info(rule: Rule) -> TieBreakerInfo:
    return TIE_BREAKERS[rule] if isinstance(rule, str) else _custom(TieBreakerInfo, rule)


def _custom(kind: type[Info], function: Callable[..., Any]) -> Info:
    """The properties of a user's function, about which nothing is known. `naming.rule_label` makes its label."""
    return kind(function=function, label="", description="")
