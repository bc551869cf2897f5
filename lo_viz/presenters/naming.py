"""Settings in words, for all pages."""

from __future__ import annotations

from ..formats.numbers import format_setting
from ..model.config import OPERATORS, Config, Rule, rule_name

SYMBOLS = {
    "n": "n",
    "mu": "μ",
    "chi": "χ",
    "p_c": "p_c",
    "tie_breaker": "the tie rule",
    "crossover": "the crossover",
    "mutation": "the mutation",
}
# What a tie keeps, by the tie-breaker's name.
TIE_WORDS = {
    "offspring": "the child (vanilla)",
    "uniform": "either, by a coin toss",
    "diversity": "the more diverse",
    "greedy": "the most diverse of all",
}
RULE_WORDS = {
    "tie_breaker": TIE_WORDS,
    "crossover": {"uniform": "uniform", "one_point": "one-point"},
    "mutation": {"standard": "standard", "one_bit": "one bit", "heavy_tailed": "heavy-tailed"},
}


def rule_words(field: str, rule: Rule) -> str:
    if isinstance(rule, str):
        return RULE_WORDS[field][rule]
    return f"what {rule_name(rule)} says" if field == "tie_breaker" else rule_name(rule)


def describe(config: Config) -> str:
    parts = [f"μ = {config.mu}", *[f"χ = {config.chi:g}"] * (config.mutation == "standard")]
    rule = rule_name(config.tie_breaker) + " (vanilla)" * (config.tie_breaker == "offspring")
    return ", ".join([*parts, f"p_c = {format_setting(config.p_c)}", rule, *_operators(config, Config())])


def _operators(config: Config, other: Config) -> list[str]:
    return [
        f"{rule_words(name, getattr(config, name))} {name}"
        for name in OPERATORS
        if getattr(config, name) != getattr(other, name)
    ]


def describe_rival(config: Config, other: Config) -> str:
    """One of two runs, by what sets it apart."""
    apart = [name for name in ("mu", "chi", "p_c") if getattr(config, name) != getattr(other, name)]
    parts = [f"{SYMBOLS[name]} = {format_setting(getattr(config, name))}" for name in apart]
    parts += _operators(config, other)
    ties = f"ties keep {rule_words('tie_breaker', config.tie_breaker)}"
    return ", ".join(parts + [ties] * (not parts or config.tie_breaker != other.tie_breaker))
