"""The paper's two theorems and their assumptions. Every page that mentions a proof takes its facts from here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..model.config import Config
from ..model.rules import tie_breaker_info


@dataclass(frozen=True)
class Condition:
    """One assumption of a theorem. `text` completes the sentence "It assumes …"."""

    text: str
    holds: Callable[[Config], bool]


@dataclass(frozen=True)
class Theorem:
    """An asymptotic statement about the runtime: n grows, and the other settings stay fixed."""

    statement: str
    conditions: tuple[Condition, ...]

    @property
    def assumptions(self) -> str:
        return _join_with_and([condition.text for condition in self.conditions])

    def applies_to(self, config: Config) -> bool:
        return all(condition.holds(config) for condition in self.conditions)

    def unmet_by(self, config: Config) -> str:
        """The assumptions that this setting does not meet, as text. Empty if it meets them all."""
        return _join_with_and([condition.text for condition in self.conditions if not condition.holds(config)])


def _join_with_and(parts: list[str]) -> str:
    if len(parts) < 2:
        return "".join(parts)
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def _theorem_of(config: Config) -> str | None:
    return tie_breaker_info(config.tie_breaker).theorem


_PAPER_OPERATORS = (
    Condition("uniform crossover", lambda config: config.crossover == "uniform"),
    Condition("standard bit mutation", lambda config: config.mutation == "standard"),
)

NO_GAIN = Theorem(
    "For large n, the vanilla GA is no faster than the (1+1) EA, as long as μ stays well below √n.",
    (
        Condition("ties broken at random or for the offspring", lambda config: _theorem_of(config) == "vanilla"),
        *_PAPER_OPERATORS,
        Condition("a fixed p_c below 1", lambda config: config.p_c != "adaptive" and config.p_c < 1),
        Condition("a start from all zeros", lambda config: config.init == "zeros"),
    ),
)

LASTING_GAIN = Theorem(
    "With diversity tie-breaking, crossover saves a share of the runtime that does not vanish as n grows.",
    (
        Condition("diversity tie-breaking", lambda config: _theorem_of(config) == "diversity"),
        Condition("μ = 2", lambda config: config.mu == 2),
        *_PAPER_OPERATORS,
        Condition("a fixed p_c above 0 and below 1", lambda config: config.p_c != "adaptive" and 0 < config.p_c < 1),
    ),
)
