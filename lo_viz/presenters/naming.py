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
    Name("step", "iteration", "t", "It makes one child, by crossing two rows or copying one, and then mutating the "
         "result. The paper counts evaluations: one for each step, and one for each row at the start."),
    Name("child", "offspring", "offspring", "The row that a step makes."),
    Name("level k", "fitness level", "frontier.level", "The worst fitness of any row."),
    Name("leader", "–", "frontier.leaders", "A row with the best fitness."),
    Name("lucky flip", "essential level", "essential_levels", "A mutation that makes a child fitter than the leader."),
    Name("free rider", "free rider", "free_riders", "Each level beyond the first that one lucky flip brings: a 1 that "
         "stands right behind it."),
    Name("wait", "consolidated phase", "consolidated", "All rows have the same fitness k, and wait for a lucky flip "
         "at k+1."),
    Name("takeover", "consolidation time", "takeover_steps", "Some rows are fitter than others, and their "
         "descendants are replacing the rest."),
    Name("donor", "–", "donors", "A row with a 1 where the leader has its first zero."),
    Name("win", "–", "wins", "A crossover whose child beats the leader, and still does after mutation. It skips one "
         "wait."),
    Name("extra free rider", "extra free rider", "extra_free_riders", "Each level that a win brings."),
    Name("tail", "non-optimized part", "–", "The bits after the leader's first zero."),
    Name("diversity d", "d_t", "diversity", "The share of the tail in which two rows differ, on average over all "
         "pairs."),
    Name("tie rule", "tie-breaker", "tie_breaker", "It decides when the child is as fit as its rival, the row that it "
         "would replace."),
)
RULE_NAMES = {
    "tie_breaker": (
        Name("vanilla rule", "the vanilla GA's", "offspring", "A tie goes to the child."),
        Name("coin rule", "uniform tie-breaker", "uniform", "A coin toss decides a tie."),
        Name("diversity rule", "diversity-improving tie-breaker", "diversity",
             "A tie goes to the child, unless that makes the rows more alike."),
        Name("greedy rule", "–", "greedy", "Like the diversity rule, but the child replaces whichever tied row "
             "leaves the rows most different."),
    ),
    "crossover": (
        Name("uniform crossover", "uniform crossover", "uniform", "A coin picks the parent of each bit."),
        Name("one-point crossover", "single-point crossover", "one_point", "One cut joins the front of one parent to "
             "the rest of the other."),
    ),
    "mutation": (
        Name("standard mutation", "standard bit-wise mutation", "standard", "Each bit flips with probability χ/n."),
        Name("one-bit mutation", "–", "one_bit", "Exactly one bit flips."),
        Name("heavy-tailed mutation", "heavy-tailed mutation", "heavy_tailed", "Each child draws its own rate of "
             "flips. Low rates are the likeliest."),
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
_ONE_ROW = "One row cannot cross."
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
        return _ONE_ROW if config.mu == 1 else "It crosses only while some rows are fitter than others."
    if field == "p_c":
        return _crossing_meaning(config)
    if field == "crossover" and config.mu == 1:
        return _ONE_ROW
    meanings = {name.code: name.meaning for name in RULE_NAMES[field]}
    rule = getattr(config, field)
    return meanings[rule] if isinstance(rule, str) else "This is a function of your own."


def _flips_meaning(config: Config) -> str:
    if config.mutation != "standard":
        return meaning("mutation", config)
    flips = f"{config.chi:g}"
    return f"Mutation flips {flips} {'bit' if flips == '1' else 'bits'} on average."


def _crossing_meaning(config: Config) -> str:
    if config.mu == 1:
        return _ONE_ROW
    if config.p_c == "adaptive":
        return "Steps copy a row while all are equally fit, and otherwise cross two."
    if config.p_c == 0:
        return "No step crosses two rows."
    if config.p_c == 1:
        return "Every step crosses two rows."
    return f"About {100 * config.p_c:g}% of steps cross."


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
