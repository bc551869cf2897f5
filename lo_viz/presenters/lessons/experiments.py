"""The research questions that a student can choose from in the `Experiment` widget, and the links of their runs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...experiments.cost import runs_per_point
from ...experiments.verdicts import ALIKE
from ...formats.link import Link, read_link, write_query
from ...formats.moment import check_live_limits
from ...formats.options import LabOptions, View
from ...model.config import Config
from ..naming import describe

GUESSES = {"faster": "B is faster", "alike": f"within {ALIKE:.0%} of A", "slower": "B is slower"}
DEFAULT_N = 200  # as in the figure above the experiment in lesson 6
_DIVERSE = Config(p_c="adaptive", tie_breaker="diversity")
_MAX_RUNS = 3_000


@dataclass(frozen=True)
class ResearchQuestion:
    """A comparison of the configuration `base` (A) with a copy (B) in which `field` is set to `value`.

    The student may change the value, so the title must not say in which direction B differs.
    """

    title: str
    base: Config
    field: str
    value: Any

    def pair(self, n: int) -> tuple[Config, Config]:
        """The configurations A and B. Raises InputError if they exceed what a link can open."""
        check_live_limits({"n": n, self.field: self.value})
        return replace(self.base, n=n), replace(self.base, n=n, **{self.field: self.value})

    def wording(self, n: int) -> str:
        """The question with its settings, as it is stored and handed in."""
        a, b = self.pair(n)
        return f"{self.title} At n = {n}, A: {describe(a)}; B: {describe(b)}."


RESEARCH_QUESTIONS = {
    "mu": ResearchQuestion("Does the population size matter?", _DIVERSE, "mu", 24),
    "p_c": ResearchQuestion("Does the crossover probability matter?", Config(), "p_c", 1),
    "chi": ResearchQuestion("Does the mutation rate matter?", Config(), "chi", 2.5),
    "tie_breaker": ResearchQuestion("Does tie-breaking matter?", _DIVERSE, "tie_breaker", "greedy"),
    "crossover": ResearchQuestion("Does the crossover operator matter?", _DIVERSE, "crossover", "one_point"),
    "mutation": ResearchQuestion("Does the mutation operator matter?", Config(), "mutation", "heavy_tailed"),
}


def lab_options(pair: tuple[Config, Config], guess: str, seed: int) -> LabOptions:
    runs = min(_MAX_RUNS, *map(runs_per_point, pair))
    return LabOptions(settings=tuple(replace(config, seed=seed) for config in pair), runs=runs, guess=guess)


def link_to(options: LabOptions) -> str:
    """The query string that repeats these runs in the Lab."""
    return write_query(Link(view=View(tab="lab"), lab=options))


def linked_options(query: str) -> LabOptions | None:
    """The options of a stored experiment, or None if its link is damaged."""
    link = read_link(query)
    is_experiment = link.lab.view == "compare" and link.lab.guess is not None and len(link.lab.settings) == 2
    return link.lab if is_experiment and not link.notices else None
