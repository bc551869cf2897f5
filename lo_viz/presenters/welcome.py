"""The title and first caption. The server shows them before any kernel runs, so this module imports nothing."""

TITLE = "Why crossover needs diversity"
OPENING = (
    "Each row is a bit string, called an individual, and together they form the population. "
    "The goal is to maximise the fitness function LeadingOnes: the number of ones before the first zero."
)
