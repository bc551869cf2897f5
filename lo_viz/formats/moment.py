"""What links and files hold: enough to replay one run, or two on one clock, to a time."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..model.config import Config
from ..model.interventions import Intervention
from ..model.simulation import Simulation
from ..model.step import Bits

LIVE_LIMITS = {"n": 2_000, "mu": 128}


def check_live_limits(config: Config) -> None:
    for name, most in LIVE_LIMITS.items():
        if getattr(config, name) > most:
            raise ValueError(f"{name} can be at most {most:,} on the Live page, not {getattr(config, name):,}")


@dataclass(frozen=True, eq=False)
class Recipe:
    """Everything that determines a run."""

    config: Config = field(default_factory=Config)
    population: Bits | None = None
    interventions: tuple[Intervention, ...] = ()

    def start(self) -> Simulation:
        return Simulation(self.config, self.population, self.interventions)


@dataclass(frozen=True, eq=False)
class Moment:
    runs: tuple[Recipe, ...] = (Recipe(),)
    t: int = 0

    @classmethod
    def of(cls, *sims: Simulation) -> Moment:
        recipes = tuple(Recipe(sim.config, sim.given_population, sim.interventions) for sim in sims)
        return cls(recipes, max(sim.t for sim in sims))

    def replay(self, run: int = 0) -> Simulation:
        """The run at this moment's time."""
        sim = self.runs[run].start()
        sim.seek(self.t)
        return sim
