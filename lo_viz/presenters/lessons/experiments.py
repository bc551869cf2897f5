"""Questions for a student's own experiment. Each changes one setting of A to make B."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...experiments.cost import seconds_per_run
from ...formats.options import LabOptions
from ...model.config import Config

BITS = 200  # as in the figure above the experiment in lesson 6
_DIVERSE = Config(p_c="adaptive", tie_breaker="diversity")
_SECONDS, _FEWEST_RUNS, _MOST_RUNS = 4, 30, 3_000


@dataclass(frozen=True)
class Inquiry:
    title: str
    base: Config
    field: str
    value: Any

    def pair(self, n: int) -> tuple[Config, Config]:
        return replace(self.base, n=n), replace(self.base, n=n, **{self.field: self.value})


INQUIRIES = {
    "mu": Inquiry("Do more rows help the diversity rule?", _DIVERSE, "mu", 24),
    "p_c": Inquiry("Does more crossover help with the vanilla rule?", Config(), "p_c", 1),
    "chi": Inquiry("Does more mutation help?", Config(), "chi", 2.5),
    "tie_breaker": Inquiry("Does another tie rule beat the diversity rule?", _DIVERSE, "tie_breaker", "greedy"),
    "crossover": Inquiry("Does the kind of crossover matter?", _DIVERSE, "crossover", "one_point"),
    "mutation": Inquiry("Does the kind of mutation matter?", Config(), "mutation", "heavy_tailed"),
}


def lab_options(pair: tuple[Config, Config], guess: str, seed: int) -> LabOptions:
    """As many runs as take a few seconds."""
    runs = min(max(round(_SECONDS / sum(map(seconds_per_run, pair))), _FEWEST_RUNS), _MOST_RUNS)
    return LabOptions(settings=tuple(replace(config, seed=seed) for config in pair), runs=runs, guess=guess)
