"""The settings of a run, their limits, and the validation of input values."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np

from .errors import InputError
from .rule_names import distinct_names, rule_name, same_rule
from .rules import RULES, Rule, default_rule

INITS = ("random", "zeros")
MAX_N, MAX_MU, MAX_SEED = 100_000, 1_024, 2**63 - 1
MIN_CHI, MAX_CHI = 0.01, 10.0


def abbreviate(value: object) -> str:
    """The repr of a value for an error message, shortened because it may come from a file or a link."""
    text = repr(value)
    return text if len(text) <= 40 else text[:39] + "…"


def _python_scalar(value: Any) -> Any:
    """The Python equivalent of a NumPy scalar. Any other value is returned unchanged."""
    return value.item() if isinstance(value, np.generic | np.ndarray) and value.ndim == 0 else value


def as_list(name: str, values: object) -> list[Any]:
    """A list, an array, a range, a Series or any other iterable as a list of plain Python values.

    A string, a single value or a table raises an InputError that names the argument.
    """
    if (dimensions := getattr(values, "ndim", 1)) > 1:
        raise InputError(f"{name} must be a list, not a table with {dimensions} dimensions")
    values = _python_scalar(values)
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, an array, a range or a Series, not {abbreviate(values)}")
    return [_python_scalar(value) for value in values]


def whole_number(name: str, value: object, low: int, high: int | None = None) -> int:
    """`value` as an int, or an InputError that names the field and its range."""
    value = _python_scalar(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if low <= number and (high is None or number <= high):
            return number
    span = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
    raise InputError(f"{name} must be a whole number {span}, not {abbreviate(value)}")


def _real_number(name: str, value: object, low: float, high: float, also: str = "") -> float:
    value = _python_scalar(value)
    if isinstance(value, Real) and not isinstance(value, bool) and value <= high and not value < low:
        return float(value) + 0.0  # adding zero turns -0.0 into 0.0
    raise InputError(f"{name} must be a number from {low:g} to {high:g}{also}, not {abbreviate(value)}")


def one_of(name: str, value: object, options: Collection[str]) -> str:
    """`value` if it is among `options`, or an InputError that lists them."""
    if isinstance(value, str) and value in options:
        return str(value)
    raise InputError(f"{name} must be one of {', '.join(options)}, not {abbreviate(value)}")


def as_rule_list(rules: Rule | Iterable[Rule], name: str = "tie_breakers") -> list[Rule]:
    """A list of the given rules, or of the one given rule."""
    if isinstance(rules, str) or callable(rules):
        return [rules]
    return as_list(name, rules)


def max_chi(n: int) -> float:
    """The largest χ for strings of n bits."""
    return min(MAX_CHI, n / 2)


@dataclass(frozen=True, eq=False)
class Config:
    """The settings of a (μ+1) GA on LeadingOnes.

    A Config is immutable. Its defaults never change, because links rely on them. docs/model.md explains the built-in
    rules, and docs/own_rules.md shows how to replace them with your own functions.

    Parameters
    ----------
    n : int, default 100
        The string length, from 2 to 100,000.
    mu : int, default 8
        The population size, from 1 to 1,024.
    chi : float, default 1.0
        Standard bit mutation flips each bit with probability chi/n. It ranges from 0.01 to min(10, n/2), and the
        other mutation operators ignore it.
    p_c : float or "adaptive", default 0.6
        The probability of crossover. "adaptive" is 1 in a takeover and 0 otherwise.
    tie_breaker : {"offspring", "uniform", "diversity", "greedy"} or callable, default "offspring"
        Decides between the offspring and an equally fit individual that it would replace. A function is called as
        ``tie_breaker(offspring, rival, others, rng)``, and returns True to accept the offspring.
    init : {"random", "zeros"}, default "random"
        The initial population.
    seed : int, default 1
        The seed of the random stream, from 0 to 2⁶³ − 1. It determines the whole run.
    crossover : {"uniform", "one_point"} or callable, default "uniform"
        The crossover operator. A function is called as ``crossover(a, b, rng)``, and returns a bit string.
    mutation : {"standard", "one_bit", "heavy_tailed"} or callable, default "standard"
        The mutation operator. A function is called as ``mutation(y, rng)``, and returns a bit string.

    Examples
    --------
    >>> from lo_viz import Config
    >>> Config(n=50, chi=2, tie_breaker="diversity").p
    0.04
    """

    n: int = 100
    mu: int = 8
    chi: float = 1.0
    p_c: float | Literal["adaptive"] = 0.6
    tie_breaker: Rule = "offspring"
    init: str = "random"
    seed: int = 1
    crossover: Rule = "uniform"
    mutation: Rule = "standard"

    def __post_init__(self) -> None:
        n = whole_number("n", self.n, 2, MAX_N)
        adaptive = isinstance(self.p_c, str) and self.p_c == "adaptive"
        checked = {
            "n": n,
            "mu": whole_number("mu", self.mu, 1, MAX_MU),
            "chi": _real_number("chi", self.chi, MIN_CHI, max_chi(n), " (at most 10 and n/2)"),
            "p_c": "adaptive" if adaptive else _real_number("p_c", self.p_c, 0, 1, " or adaptive"),
            "init": one_of("init", self.init, INITS),
            "seed": whole_number("seed", self.seed, 0, MAX_SEED),
        }
        for name, built_in in RULES.items():
            if not callable(rule := getattr(self, name)):
                checked[name] = one_of(name, rule, built_in)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    # These are written out because a custom rule need not be hashable or comparable.

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Config):
            return NotImplemented
        same_rules = all(same_rule(getattr(self, name), getattr(other, name)) for name in RULES)
        return same_rules and self._fields_without_rules() == other._fields_without_rules()

    def __hash__(self) -> int:
        return hash(self._fields_without_rules())

    def _fields_without_rules(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in FIELDS if name not in RULES)

    @property
    def p(self) -> float:
        """The probability χ/n that mutation flips a given bit."""
        return self.chi / self.n

    @property
    def own_rules(self) -> list[str]:
        """The names of the fields that hold a custom rule."""
        return [name for name in RULES if callable(getattr(self, name))]

    @property
    def built_in(self) -> Config:
        """These settings with the default in place of each custom rule, for rough estimates of time and scale."""
        defaults: dict[str, Any] = {name: default_rule(name) for name in self.own_rules}
        return replace(self, **defaults) if defaults else self

    @property
    def has_default_operators(self) -> bool:
        return (self.crossover, self.mutation) == (default_rule("crossover"), default_rule("mutation"))

    def record(self) -> dict[str, Any]:
        """The fields as a dictionary, in which a custom rule is replaced by its name."""
        return {name: rule_name(value) if name in RULES else value for name, value in vars(self).items()}

    def crossover_probability(self, consolidated: bool) -> float:
        """The probability of crossover in the given phase.

        Parameters
        ----------
        consolidated : bool
            True in a wait, when all individuals are equally fit, and False in a takeover.

        Returns
        -------
        float
            The probability. It is 0 for μ = 1, since there is no second parent.
        """
        if self.mu == 1:
            return 0.0
        if self.p_c == "adaptive":
            return 0.0 if consolidated else 1.0
        return self.p_c


def names_of_rules(configs: Sequence[Config]) -> list[dict[str, str]]:
    """The names of each setting's rules by field, chosen so that different rules have different names."""
    names = {field: distinct_names([getattr(config, field) for config in configs]) for field in RULES}
    return [{field: names[field][index] for field in RULES} for index in range(len(configs))]


FIELDS = tuple(field.name for field in fields(Config))
OPERATORS = ("crossover", "mutation")  # links, files and tables of format 1 may lack these
