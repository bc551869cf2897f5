"""What links and files hold: enough to replay one run, or two on one clock, to a time."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.arrays import Bits
from ..model.config import OPERATORS, Config, whole_number
from ..model.errors import InputError
from ..model.interventions import Change, Intervention
from ..model.rule_outputs import RuleOutputs
from ..model.simulation import Simulation

LIVE_LIMITS = {"n": (2, 2_000), "mu": (1, 128)}


def check_live_limits(settings: Mapping[str, object]) -> None:
    """Call this before Config sees the values: its message names the engine's wider limits."""
    for name in LIVE_LIMITS.keys() & settings.keys():
        whole_number(f"{name} on the Live page", settings[name], *LIVE_LIMITS[name])


def refuse_code(fields: list[str]) -> None:
    if fields:
        raise InputError(f"{fields[0]} is a function of your own, and links and saved runs never hold code")


def stored_settings(config: Config, base: Config | None = None) -> dict[str, Any]:
    """The operators are left out where they are those of `base`, so that older releases read what they can run."""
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
    rule_outputs: tuple[RuleOutputs, ...] = ()  # of the rules of one's own, so that a replay has the same past

    def check_storable(self) -> None:
        changed = [item.field for item in self.interventions if isinstance(item, Change) and callable(item.value)]
        refuse_code([*self.config.own_rules, *changed])

    def start(self) -> Simulation:
        sim = Simulation(self.config, self.population, self.interventions)
        sim.rule_outputs = self.rule_outputs or sim.rule_outputs
        return sim


@dataclass(frozen=True, eq=False)
class Moment:
    runs: tuple[RunSpec, ...] = (RunSpec(),)
    t: int = 0

    @classmethod
    def of(cls, *sims: Simulation) -> Moment:
        specs = tuple(RunSpec(sim.config, sim.given_population, sim.interventions, sim.rule_outputs) for sim in sims)
        return cls(specs, max(sim.t for sim in sims))

    def before_last_intervention(self) -> Moment:
        """The time of the latest intervention in either run, without it."""
        last = max((run for run in self.runs if run.interventions), key=lambda run: run.interventions[-1].t)
        without = replace(last, interventions=last.interventions[:-1], rule_outputs=last.rule_outputs[:-1])
        return Moment(tuple(without if run is last else run for run in self.runs), last.interventions[-1].t)

    def replay(self, run: int = 0) -> Simulation:
        """The run at this moment's time."""
        sim = self.runs[run].start()
        sim.seek(self.t)
        return sim
