"""The (μ+1) GA on LeadingOnes: a simulator, its theory, experiments and a dashboard."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import theory as theory
    from .experiments.batch import run_many as run_many
    from .model.config import Config as Config
    from .model.simulation import Simulation as Simulation

# Names load on first use, so that scripts load no widget library and the server loads no numba.
_HOMES = {
    "Config": "model.config",
    "Simulation": "model.simulation",
    "Step": "model.step",
    "Flip": "model.interventions",
    "Change": "model.interventions",
    "run_many": "experiments.batch",
    "Interrupted": "experiments.batch",
    "level_futures": "experiments.futures",
    "takeover_futures": "experiments.futures",
    "Dashboard": "ui.dashboard",
}
__all__ = ["theory", *_HOMES]  # noqa: PLE0604


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module(".theory", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
