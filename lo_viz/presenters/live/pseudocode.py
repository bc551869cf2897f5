"""Pseudocode for one step of the (μ+1) GA (the paper's Algorithm 1)."""

from __future__ import annotations

from ...model.config import Config
from ...model.rules import tie_breaker_info
from ...model.step import Step


def lines(settings: Config) -> dict[str, tuple[int, str]]:
    """The indentation and text of each line, by the line's name."""
    if settings.mu == 1:
        creation = {"copy": (0, "offspring ← copy the parent")}
    else:
        creation = {
            "choose": (0, "In a takeover:" if settings.p_c == "adaptive" else "With probability p_c:"),
            "cross": (1, "offspring ← cross two random parents"),
            "else": (0, "Otherwise:"),
            "copy": (1, "offspring ← copy a random parent"),
        }
    on_a_tie = "picks z anew and decides" if tie_breaker_info(settings.tie_breaker).chooses_rival else "decides"
    return creation | {
        "mutate": (0, "Mutate the offspring"),
        "rival": (0, "z ← a random least fit individual"),
        "fitter": (0, "Fitter than z: it replaces z"),
        "tie": (0, f"Equally fit: the tie-breaker {on_a_tie}"),
        "worse": (0, "Less fit: it is dropped"),
    }


def lines_taken(step: Step | None) -> set[str]:
    """The names of the lines that a step executed."""
    if step is None:
        return set()
    fitness, worst = step.offspring_fitness, step.worst_before
    creation = {"choose", "cross"} if len(step.parents) == 2 else {"else", "copy"}
    if fitness > worst:
        selection = "fitter"
    elif fitness == worst:
        selection = "tie"
    else:
        selection = "worse"
    return creation | {"mutate", "rival", selection}
