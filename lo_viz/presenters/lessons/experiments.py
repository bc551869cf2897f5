"""Questions for a student's own experiment. Each changes one setting of A to make B."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...experiments.cost import runs_per_point
from ...formats.moment import check_live_limits
from ...formats.options import LabOptions
from ...model.config import Config

BITS = 200  # as in the figure above the experiment in lesson 6
_DIVERSE = Config(p_c="adaptive", tie_breaker="diversity")
_MOST_RUNS = 3_000


@dataclass(frozen=True)
class Inquiry:
    """The student may give B any `value`, so the `title` must not say which way it differs."""

    title: str
    base: Config
    field: str
    value: Any

    def pair(self, n: int) -> tuple[Config, Config]:
        """A and B, or an InputError if the link that is handed in could not open them."""
        check_live_limits({"n": n, self.field: self.value})
        return replace(self.base, n=n), replace(self.base, n=n, **{self.field: self.value})


INQUIRIES = {
    "mu": Inquiry("Does the number of rows matter?", _DIVERSE, "mu", 24),
    "p_c": Inquiry("Does the amount of crossover matter?", Config(), "p_c", 1),
    "chi": Inquiry("Does the amount of mutation matter?", Config(), "chi", 2.5),
    "tie_breaker": Inquiry("Does the tie rule matter?", _DIVERSE, "tie_breaker", "greedy"),
    "crossover": Inquiry("Does the kind of crossover matter?", _DIVERSE, "crossover", "one_point"),
    "mutation": Inquiry("Does the kind of mutation matter?", Config(), "mutation", "heavy_tailed"),
}


def lab_options(pair: tuple[Config, Config], guess: str, seed: int) -> LabOptions:
    runs = min(_MOST_RUNS, *map(runs_per_point, pair))
    return LabOptions(settings=tuple(replace(config, seed=seed) for config in pair), runs=runs, guess=guess)
