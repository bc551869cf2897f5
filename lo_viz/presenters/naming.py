"""One plain name for each thing, for all pages, lessons and figures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..formats.numbers import format_setting
from ..model.config import OPERATORS, Config, Rule, names_of_rules, rule_name
from ..model.rule_names import same_rule


class Name(NamedTuple):
    """What the page calls a thing, what the paper does, what Python and links do, and what it is."""

    plain: str
    paper: str
    code: str
    meaning: str


# fmt: off
TERMS = (
    Name("row", "individual", "population[row]", "One string of bits. Its fitness is the number of ones before its "
         "first zero."),
    Name("child", "offspring", "offspring", "The row that a step makes, by crossing two rows or copying one, and then "
         "mutating the result."),
    Name("wait", "consolidated phase", "consolidated", "All rows have the same fitness k, and only a flip at k+1 "
         "can raise it. A wait begins with a consolidation."),
    Name("takeover", "consolidation time", "takeover_steps", "The fittest rows, the leaders, are replacing the rest."),
    Name("lucky flip", "essential level", "essential_levels", "A mutation that opens the leader's first zero."),
    Name("free rider", "free rider", "free_riders", "A 1 that already stood behind a lucky flip."),
    Name("donor", "–", "donors", "A row with a 1 where the leader has its first zero."),
    Name("win", "–", "wins", "A crossover that beats the leader. It skips one wait."),
    Name("extra free rider", "extra free rider", "extra_free_riders", "A level that a win brings. m counts them for "
         "each lucky flip."),
    Name("diversity d", "d_t", "diversity", "How often two rows differ in the tail, the bits after "
         "the leader's first zero."),
    Name("tie rule", "tie-breaker", "tie_breaker", "It decides when the child is as fit as its rival, the row that it "
         "would replace."),
)
RULE_NAMES = {
    "tie_breaker": (
        Name("vanilla rule", "the vanilla GA's", "offspring", "A tie goes to the child."),
        Name("coin rule", "–", "uniform", "A coin toss decides a tie."),
        Name("diversity rule", "diversity-improving tie-breaker", "diversity",
             "A tie goes to the one that differs more from the other rows."),
        Name("greedy rule", "–", "greedy", "Like the diversity rule, but it also picks the rival that is missed "
             "least."),
    ),
    "crossover": (
        Name("uniform crossover", "uniform crossover", "uniform", "A coin picks the parent of each bit."),
        Name("one-point crossover", "single-point crossover", "one_point", "One cut joins the front of one parent to "
             "the rest of the other."),
    ),
    "mutation": (
        Name("standard mutation", "standard bit-wise mutation", "standard", "Each bit flips with probability χ/n."),
        Name("one-bit mutation", "–", "one_bit", "Exactly one bit flips."),
        Name("heavy-tailed mutation", "heavy-tailed mutation", "heavy_tailed", "Most children get a few flips, and "
             "some get many."),
    ),
}
# fmt: on
RULE_WORDS = {field: {name.code: name.plain for name in names} for field, names in RULE_NAMES.items()}
SYMBOLS = {
    "n": "n",
    "mu": "μ",
    "chi": "χ",
    "p_c": "p_c",
    "tie_breaker": "the tie rule",
    "crossover": "the crossover",
    "mutation": "the mutation",
}
_KINDS = {"tie_breaker": "rule", "crossover": "crossover", "mutation": "mutation"}


def rule_words(field: str, rule: Rule, names: Mapping[str, str] | None = None) -> str:
    """Such as "diversity rule", or "rule my_ties" for a function. `names` tells it from its namesakes, by field."""
    if isinstance(rule, str):
        return RULE_WORDS[field][rule]
    name = names[field] if names else rule_name(rule)
    return f"{_KINDS[field]} {name}"


def meaning(field: str, config: Config) -> str:
    """What the present value of χ, p_c or a rule does, or adaptive crossover, in a sentence."""
    if field == "chi":
        return _flips_meaning(config)
    if field == "adaptive":
        return "It crosses only during takeovers."
    if field == "p_c":
        return _crossing_meaning(config)
    meanings = {name.code: name.meaning for name in RULE_NAMES[field]}
    rule = getattr(config, field)
    return meanings[rule] if isinstance(rule, str) else "This is a function of your own."


def _flips_meaning(config: Config) -> str:
    if config.mutation != "standard":
        return meaning("mutation", config)
    bits = "bit" if config.chi == 1 else "bits"
    return f"Mutation flips {config.chi:g} {bits} on average."


def _crossing_meaning(config: Config) -> str:
    if config.mu == 1:
        return "One row cannot cross."
    if config.p_c == "adaptive":
        return "Steps copy a row during a wait, and cross two during a takeover."
    if config.p_c == 0:
        return "No step crosses two rows."
    if config.p_c == 1:
        return "Every step crosses two rows."
    return f"{100 * config.p_c:g}% of steps cross two rows."


def describe(config: Config, names: Mapping[str, str] | None = None) -> str:
    parts = [f"μ = {config.mu}"]
    if config.mutation == "standard":
        parts.append(f"χ = {config.chi:g}")
    parts.append(f"p_c = {format_setting(config.p_c)}")
    parts.append(rule_words("tie_breaker", config.tie_breaker, names))
    return ", ".join(parts + _operators(config, Config(), names))


def _operators(config: Config, other: Config, names: Mapping[str, str] | None) -> list[str]:
    return [rule_words(name, getattr(config, name), names) for name in _apart(config, other, OPERATORS)]


def _apart(config: Config, other: Config, fields: tuple[str, ...]) -> list[str]:
    return [name for name in fields if not same_rule(getattr(config, name), getattr(other, name))]


def describe_rival(config: Config, other: Config) -> str:
    """One of two runs, by what sets it apart."""
    numbers = _apart(config, other, ("mu", "chi", "p_c"))
    parts = [f"{SYMBOLS[name]} = {format_setting(getattr(config, name))}" for name in numbers]
    pair = sorted((config, other), key=id)  # the same order, whichever of the two is described
    names = names_of_rules(pair)[pair.index(config)]
    parts += _operators(config, other, names)
    if not same_rule(config.tie_breaker, other.tie_breaker) or not parts:
        parts.append(rule_words("tie_breaker", config.tie_breaker, names))
    return ", ".join(parts)
