"""The name of each thing on all pages, in all lessons and in all figures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..formats.numbers import format_setting
from ..model.config import OPERATORS, Config, names_of_rules
from ..model.rule_names import rule_name, same_rule
from ..model.rules import RULES, Rule, mutation_info


class GlossaryEntry(NamedTuple):
    """A term that the paper does not use, with its meaning and the paper's way of saying it."""

    term: str
    meaning: str
    in_the_paper: str


GLOSSARY = (
    GlossaryEntry("step", "One offspring is created and evaluated.", "a generation"),
    GlossaryEntry("wait", "All individuals have the same fitness k.", "the population is consolidated"),
    GlossaryEntry("takeover", "The descendants of a fitter individual replace the rest.", "the consolidation time"),
    GlossaryEntry("leader", "An individual with the best fitness.", "x, in the introduction"),
    GlossaryEntry("donor", "An individual with a 1 at the leader's first zero.", "y, in the introduction"),
    GlossaryEntry("win", "Crossover produces a new best individual.", "a step that yields extra free riders"),
    GlossaryEntry("free rider", "A further level that a mutation gains.", "the same"),
    GlossaryEntry("extra free rider", "A level that a win gains.", "the same"),
    GlossaryEntry("tail", "The positions after the leader's first zero.", "the non-optimized part"),
)
MENU_LABELS = {
    field: {name: info.menu_label or info.label for name, info in table.items()} for field, table in RULES.items()
}
SYMBOLS = {
    "n": "n",
    "mu": "μ",
    "chi": "χ",
    "p_c": "p_c",
    "tie_breaker": "the tie-breaker",
    "crossover": "the crossover operator",
    "mutation": "the mutation operator",
}
_NO_SECOND_PARENT = "Crossover needs at least two individuals."
_KINDS = {"tie_breaker": "tie-breaker", "crossover": "crossover", "mutation": "mutation"}


def rule_label(field: str, rule: Rule, names: Mapping[str, str] | None = None) -> str:
    """A rule's name for a legend or a list, such as "vanilla GA", "diversity tie-breaking" or "tie-breaker my_ties".

    `names` holds, by field, the name that distinguishes a user's function from others in the same figure.
    """
    if isinstance(rule, str):
        return RULES[field][rule].label
    name = names[field] if names else rule_name(rule)
    return f"{_KINDS[field]} {name}"


def rule_phrase(field: str, rule: Rule, names: Mapping[str, str] | None = None) -> str:
    """A rule's name inside a sentence, with an article where it needs one, as in "with the vanilla GA"."""
    label = rule_label(field, rule, names)
    return f"the {label}" if callable(rule) or label.endswith(" GA") else label


def meaning(field: str, config: Config) -> str:
    """A sentence that explains the current value of χ, p_c, adaptive crossover or a rule."""
    if field == "chi":
        return _chi_meaning(config)
    if config.mu == 1 and field in ("p_c", "adaptive", "crossover"):
        return _NO_SECOND_PARENT
    if field == "adaptive":
        return "Use crossover only during takeovers."
    if field == "p_c":
        return _p_c_meaning(config)
    rule = getattr(config, field)
    return RULES[field][rule].description if isinstance(rule, str) else "This is your own function."


def _chi_meaning(config: Config) -> str:
    if not mutation_info(config.mutation).uses_chi:
        return meaning("mutation", config)
    flips = f"{config.chi:g}"
    return f"Mutation flips {flips} {'bit' if flips == '1' else 'bits'} on average."


def _p_c_meaning(config: Config) -> str:
    if config.p_c == "adaptive":
        return "Every step of a takeover uses crossover, and no step of a wait does."
    if config.p_c == 0:
        return "No step uses crossover."
    if config.p_c == 1:
        return "Every step uses crossover."
    return f"{100 * config.p_c:g}% of the steps use crossover."


def describe(config: Config, names: Mapping[str, str] | None = None) -> str:
    """The settings as a short list, without n and without default operators."""
    parts = [f"μ = {config.mu}"]
    if mutation_info(config.mutation).uses_chi:
        parts.append(f"χ = {format_setting(config.chi)}")
    parts.append(f"p_c = {format_setting(config.p_c)}")
    parts.append(rule_label("tie_breaker", config.tie_breaker, names))
    return ", ".join(parts + _operators(config, Config(), names))


def _operators(config: Config, other: Config, names: Mapping[str, str] | None) -> list[str]:
    return [rule_label(name, getattr(config, name), names) for name in _differing_fields(config, other, OPERATORS)]


def _differing_fields(config: Config, other: Config, fields: tuple[str, ...]) -> list[str]:
    return [name for name in fields if not same_rule(getattr(config, name), getattr(other, name))]


def describe_difference(config: Config, other: Config) -> str:
    """The settings in which `config` differs from `other`, as a short list."""
    numbers = _differing_fields(config, other, ("mu", "chi", "p_c"))
    parts = [f"{SYMBOLS[name]} = {format_setting(getattr(config, name))}" for name in numbers]
    pair = sorted((config, other), key=id)  # the same order, whichever of the two is described
    names = names_of_rules(pair)[pair.index(config)]
    parts += _operators(config, other, names)
    if not same_rule(config.tie_breaker, other.tie_breaker) or not parts:
        parts.append(rule_label("tie_breaker", config.tie_breaker, names))
    return ", ".join(parts)
