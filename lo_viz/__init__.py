"""The (μ+1) GA on LeadingOnes: a simulator, its theory, experiments and a dashboard."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import theory as theory
    from .experiments.claims import claims as claims
    from .experiments.comparison import compare as compare
    from .experiments.differences import difference_map as difference_map
    from .experiments.futures import level_futures as level_futures
    from .experiments.futures import takeover_futures as takeover_futures
    from .experiments.gain import crossover_gain as crossover_gain
    from .experiments.levels import by_level as by_level
    from .experiments.scaling import scaling as scaling
    from .experiments.sweeps import sweep as sweep
    from .experiments.tables import Interrupted as Interrupted
    from .experiments.tables import run_many as run_many
    from .experiments.wins import win_chance as win_chance
    from .formats.population import read_population as read_population
    from .formats.saved import load_run as load_run
    from .formats.saved import save_run as save_run
    from .model.config import Config as Config
    from .model.interventions import Change as Change
    from .model.interventions import Flip as Flip
    from .model.simulation import Simulation as Simulation
    from .model.step import Step as Step
    from .pictures.export import export as export
    from .presenters.lessons.question import Question as Question
    from .ui.crossing import Crossing as Crossing
    from .ui.dashboard import Dashboard as Dashboard
    from .ui.drift_maps import DriftMaps as DriftMaps
    from .ui.experiment import Experiment as Experiment
    from .ui.lab_panel import Lab as Lab
    from .ui.panels import Panels as Panels
    from .ui.quiz import Prediction as Prediction
    from .ui.quiz import Quiz as Quiz

__version__ = "0.2.0"

# Names are imported on first use, so that a script loads no widget library and the server does not load numba.
_MODULES = {
    "Config": "model.config",
    "Simulation": "model.simulation",
    "Step": "model.step",
    "Flip": "model.interventions",
    "Change": "model.interventions",
    "run_many": "experiments.tables",
    "Interrupted": "experiments.tables",
    "difference_map": "experiments.differences",
    "level_futures": "experiments.futures",
    "takeover_futures": "experiments.futures",
    "compare": "experiments.comparison",
    "sweep": "experiments.sweeps",
    "crossover_gain": "experiments.gain",
    "scaling": "experiments.scaling",
    "win_chance": "experiments.wins",
    "by_level": "experiments.levels",
    "claims": "experiments.claims",
    "read_population": "formats.population",
    "save_run": "formats.saved",
    "load_run": "formats.saved",
    "export": "pictures.export",
    "Dashboard": "ui.dashboard",
    "Panels": "ui.panels",
    "DriftMaps": "ui.drift_maps",
    "Crossing": "ui.crossing",
    "Lab": "ui.lab_panel",
    "Experiment": "ui.experiment",
    "Question": "presenters.lessons.question",
    "Prediction": "ui.quiz",
    "Quiz": "ui.quiz",
}
__all__ = ["theory", *_MODULES]


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module(".theory", __name__)
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
