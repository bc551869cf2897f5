"""Algorithm 1 in a few lines of words, and the lines that a step took."""

from __future__ import annotations

from ...model.step import Step

# name: (indentation, words)
LINES = {
    "choose": (0, "With probability p_c:"),
    "cross": (1, "child ← cross two random rows"),
    "else": (0, "Otherwise:"),
    "copy": (1, "child ← copy a random row"),
    "mutate": (0, "Mutate the child"),
    "rival": (0, "rival ← a random least fit row"),
    "fitter": (0, "Child fitter: it replaces the rival"),
    "tie": (0, "Equally fit: the tie rule decides"),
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
