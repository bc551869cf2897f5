"""Algorithm 1 in a few lines of words, and the lines that a step took."""

from __future__ import annotations

from ...model.config import Config
from ...model.rules import tie_breaker_info
from ...model.step import Step


def lines(settings: Config) -> dict[str, tuple[int, str]]:
    """By name, each line's indentation and words."""
    if settings.mu == 1:
        making = {"copy": (0, "child ← copy the row")}
    else:
        making = {
            "choose": (0, "In a takeover:" if settings.p_c == "adaptive" else "With probability p_c:"),
            "cross": (1, "child ← cross two random rows"),
            "else": (0, "Otherwise:"),
            "copy": (1, "child ← copy a random row"),
        }
    on_a_tie = (
        "picks the rival anew, and decides" if tie_breaker_info(settings.tie_breaker).chooses_rival else "decides"
    )
    return making | {
        "mutate": (0, "Mutate the child"),
        "rival": (0, "rival ← a random least fit row"),
        "fitter": (0, "Child fitter: it replaces the rival"),
        "tie": (0, f"Equally fit: the tie rule {on_a_tie}"),
        "worse": (0, "Less fit: it is dropped"),
    }


def lines_taken(step: Step | None) -> set[str]:
    if step is None:
        return set()
    fitness, worst = step.offspring_fitness, step.worst_before
    made = {"choose", "cross"} if len(step.parents) == 2 else {"else", "copy"}
    if fitness > worst:
        fate = "fitter"
    elif fitness == worst:
        fate = "tie"
    else:
        fate = "worse"
    return made | {"mutate", "rival", fate}
