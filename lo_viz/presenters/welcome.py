"""The first words that a visitor reads. The server shows them before any kernel runs, so this imports nothing."""

TITLE = "Why crossover needs diversity"
OPENING = (
    "Each row is a string of bits, and the goal is a row of all ones. "
    "A row's fitness is the number of ones before its first zero."
)
