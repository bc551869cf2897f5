"""The data that links and saved runs hold: everything needed to replay one or two runs to a given step."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..model.arrays import Bits
from ..model.config import OPERATORS, Config, whole_number
from ..model.errors import InputError
from ..model.interventions import Change, Intervention
from ..model.rule_outputs import RuleOutputs
from ..model.simulation import Simulation

LIVE_LIMITS = {"n": (2, 2_000), "mu": (1, 128)}


def check_live_limits(settings: Mapping[str, object]) -> None:
    """Check n and μ against the limits of the Live page.

    Call this before creating a Config, whose error message would name the engine's wider limits.
    """
    for name in LIVE_LIMITS.keys() & settings.keys():
        whole_number(f"{name} on the Live page", settings[name], *LIVE_LIMITS[name])


def reject_custom_rules(fields: list[str]) -> None:
    """Raise an InputError if `fields`, the settings that hold a user's function, is not empty."""
    if fields:
        raise InputError(f"{fields[0]} is your own function, and links and saved runs cannot store code")


def stored_settings(config: Config, base: Config | None = None) -> dict[str, Any]:
    """The settings to write to a link or a saved run.

    Operators that equal those of `base` are omitted, so that older releases can still read any run that they support.
    """
    base = base or Config()
    return {
        name: value for name, value in vars(config).items() if name not in OPERATORS or value != getattr(base, name)
    }


@dataclass(frozen=True, eq=False)
class RunSpec:
    """Everything that determines a run."""

    config: Config = field(default_factory=Config)
    population: Bits | None = None
    interventions: tuple[Intervention, ...] = ()
    rule_outputs: tuple[RuleOutputs, ...] = ()  # recorded outputs of custom rules, so that a replay is identical

    def check_storable(self) -> None:
        """Raise an InputError if the run uses a custom rule at any time."""
        changed = [item.field for item in self.interventions if isinstance(item, Change) and callable(item.value)]
        reject_custom_rules([*self.config.own_rules, *changed])

    def is_same_run(self, other: RunSpec) -> bool:
        same_settings = (self.config, self.interventions) == (other.config, other.interventions)
        return same_settings and np.array_equal(self.population, other.population)  # type: ignore[arg-type]

    def start(self) -> Simulation:
        """Create the simulation at step 0."""
        sim = Simulation(self.config, self.population, self.interventions)
        sim.rule_outputs = self.rule_outputs or sim.rule_outputs
        return sim


@dataclass(frozen=True, eq=False)
class Moment:
    """One run, or two runs side by side, at step t."""

    runs: tuple[RunSpec, ...] = (RunSpec(),)
    t: int = 0

    @classmethod
    def of(cls, *sims: Simulation) -> Moment:
        """Capture the current state of one or two simulations."""
        specs = tuple(RunSpec(sim.config, sim.given_population, sim.interventions, sim.rule_outputs) for sim in sims)
        return cls(specs, max(sim.t for sim in sims))

    def has_same_runs(self, other: Moment) -> bool:
        """Whether the two moments differ at most in their step."""
        return len(self.runs) == len(other.runs) and all(map(RunSpec.is_same_run, self.runs, other.runs))

    def before_last_intervention(self) -> Moment:
        """The moment of the latest intervention in either run, with that intervention removed."""
        last = max((run for run in self.runs if run.interventions), key=lambda run: run.interventions[-1].t)
        without = replace(last, interventions=last.interventions[:-1], rule_outputs=last.rule_outputs[:-1])
        return Moment(tuple(without if run is last else run for run in self.runs), last.interventions[-1].t)

    def replay(self, run: int = 0) -> Simulation:
        """Create one of the runs and advance it to step t."""
        sim = self.runs[run].start()
        sim.seek(self.t)
        return sim
