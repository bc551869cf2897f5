"""The paper's two theorems, and what each assumes. Whatever a page says of a proof comes from here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..model.config import Config
from ..model.rules import tie_breaker_info


@dataclass(frozen=True)
class Condition:
    """`words` go after "It assumes"."""

    words: str
    holds: Callable[[Config], bool]


@dataclass(frozen=True)
class Theorem:
    """Each is about long rows: n grows, and the other settings stay as they are."""

    statement: str
    conditions: tuple[Condition, ...]

    @property
    def assumptions(self) -> str:
        return _listed([condition.words for condition in self.conditions])

    def applies_to(self, config: Config) -> bool:
        return all(condition.holds(config) for condition in self.conditions)

    def unmet_by(self, config: Config) -> str:
        """The assumptions that this setting does not meet, in words. Empty if it meets them all."""
        return _listed([condition.words for condition in self.conditions if not condition.holds(config)])


def _listed(parts: list[str]) -> str:
    if len(parts) < 2:
        return "".join(parts)
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def _theorem_of(config: Config) -> str | None:
    return tie_breaker_info(config.tie_breaker).theorem


_USUAL_OPERATORS = (
    Condition("uniform crossover", lambda config: config.crossover == "uniform"),
    Condition("standard mutation", lambda config: config.mutation == "standard"),
)

NO_GAIN = Theorem(
    "On long rows, the vanilla rule is no faster than one row alone, as long as μ stays well below √n.",
    (
        Condition("the vanilla or the coin rule", lambda config: _theorem_of(config) == "vanilla"),
        *_USUAL_OPERATORS,
        Condition("a fixed p_c below 1", lambda config: config.p_c != "adaptive" and config.p_c < 1),
        Condition("a start from all zeros", lambda config: config.init == "zeros"),
    ),
)

LASTING_GAIN = Theorem(
    "With the diversity rule, crossover saves a share of the time that does not vanish on long rows.",
    (
        Condition("the diversity rule", lambda config: _theorem_of(config) == "diversity"),
        Condition("two rows", lambda config: config.mu == 2),
        *_USUAL_OPERATORS,
        Condition("a fixed p_c above 0 and below 1", lambda config: config.p_c != "adaptive" and 0 < config.p_c < 1),
    ),
)
