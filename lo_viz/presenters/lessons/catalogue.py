"""The lessons, in order."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Lesson:
    file: str
    title: str
    question: str


CHALLENGE = Lesson(
    "7_your_own_rule.ipynb", "Your own rule", "Can a few lines of your Python beat the best built-in rule?"
)
LESSONS = (
    Lesson("1_leading_ones.ipynb", "LeadingOnes and free riders", "How long does evolution need for a row of ones?"),
    Lesson("2_population.ipynb", "A population", "What do eight rows do that one does not?"),
    Lesson("3_position_k2.ipynb", "Position k+2", "Where can crossover help at all?"),
    Lesson(
        "4_diversity.ipynb",
        "Diversity and the Lengler recursion",
        "How different do the rows become, and is that enough?",
    ),
    Lesson("5_tie_breaking.ipynb", "Break ties for diversity", "Can one small rule make crossover pay?"),
    Lesson("6_your_experiment.ipynb", "Your own experiment", "What can you find out that nobody has proved?"),
)
