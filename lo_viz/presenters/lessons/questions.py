"""The questions of the built-in lessons: for each lesson, a prediction and then the quiz questions.

A stored answer is matched by the question's position and its prompt. So add new questions at the end of a lesson, and
reword the prompt whenever you reword a choice. Right answers are computed where a formula exists, and
tests/presenters/test_questions.py measures the others.
"""

from __future__ import annotations

import math
from fractions import Fraction

from ... import theory
from ...model.config import Config, whole_number
from ...model.simulation import Simulation
from .question import Question


def _simulation(*population: str) -> Simulation:
    return Simulation(
        Config(n=len(population[0]), mu=len(population)),
        [[int(bit) for bit in individual] for individual in population],
    )


def _probability_to_beat(leader: str, donor: str) -> Fraction:
    population = _simulation(leader, donor).population
    return Fraction(theory.win_probability(population[0], population[1]))


def _leading_ones() -> list[Question]:
    steps, doubled = (theory.one_plus_one_runtime(Config(n)) - 1 for n in (100, 200))
    sim = _simulation("11011101")
    sim.flip(0, 2)
    return [
        Question(
            "The (1+1) EA starts from a random string of 100 bits. About how many steps does it need to reach the "
            "optimum?",
            ["100", "500", "10,000", "more than a million"],
            right="10,000",
            why=f"The mean is {steps:,.0f} steps: about 50 waits, each of 100 steps or more on average.",
            hints={
                "100": "That would be a success in every step, but only one bit of 100 helps.",
                "500": "That would be enough if any zero could be fixed at any time. Here only the first zero counts.",
                "more than a million": "Progress is never lost, so the waits add up instead of multiplying.",
            },
        ),
        Question(
            "Mutation flips bit 3 of 11011101 and nothing else. How many free riders come along?",
            [0, 3, 4],
            right=sim.account.by_hand - 1,
            why=f"The fitness jumps from {sim.account.start_fitness} to {sim.fitness[0]} with a single flip.",
            hints={
                0: "Look at the bits right after bit 3. They count as soon as bit 3 is a 1.",
                4: "Bit 3 itself was flipped, so it is not a free rider, and bit 8 is still behind a zero.",
            },
        ),
        Question(
            "You double n from 100 to 200. The runtime grows by a factor of about…",
            [2, 4, 8],
            right=round(doubled / steps),
            why=f"It is {doubled / steps:.2f}: twice as many levels, and twice the wait on each.",
            hints={
                2: "The number of levels doubles, but what about the probability 1/n of flipping the right bit?",
                8: "Only two things double: the number of levels, and the wait on each.",
            },
        ),
    ]


def _population() -> list[Question]:
    population = ("11100101", "11110010", "11100100")
    few, many = (mu * math.log(mu) for mu in (8, 64))
    return [
        Question(
            "With n = 100 and no crossover, how many steps do 8 individuals need, compared with the (1+1) EA?",
            ["about an eighth", "about as many", "about 8 times as many"],
            right="about as many",
            why="The waits are as long as before, and the takeovers add a little.",
            hints={
                "about an eighth": "A step still creates only one offspring, so an improvement comes no sooner.",
                "about 8 times as many": "Once all individuals are equally fit, each is as good a parent as any other.",
            },
        ),
        Question(
            f"The population is {', '.join(population)}. What is its level k?",
            [3, 4, 5],
            right=_simulation(*population).frontier.level,
            why="k is the worst fitness. One individual is ahead of it, so this is a takeover.",
            hints={
                4: "That is the leader's fitness. The level k is the worst fitness.",
                5: "Count only the ones before the first zero.",
            },
        ),
        Question(
            "You raise the population size from 8 to 64. A takeover then lasts about…",
            ["as long", "16 times as long", "64 times as long"],
            right=f"{many / few:.0f} times as long",
            why=f"μ ln μ grows from {few:.0f} to {many:.0f}, while the wait on a level stays as it was.",
            hints={
                "as long": "Each step replaces at most one individual, and there are more to replace.",
                "64 times as long": "That would be μ². Each new leader speeds up the takeover.",
            },
        ),
    ]


def _position_k2() -> list[Question]:
    population = ("11110011", "11100111", "11100101")
    return [
        Question(
            "You cross 11110010 with 11101100. How likely is it that the result has five or more leading ones?",
            ["impossible", "1/32", "1/4", "1/2"],
            right=_probability_to_beat("11110010", "11101100"),
            why="Bit 4 must come from the first parent and bit 5 from the second: two coin tosses.",
            hints={
                "impossible": "Each of the first five positions holds a 1 in at least one parent.",
                "1/32": "The first three bits are certain, because both parents have them.",
                "1/2": "Getting bit 5 is not enough. Bit 4 can be lost in the same crossover.",
            },
        ),
        Question(
            "The leader is 11111000 and the donor is 11100100. How likely is a crossover to beat the leader?",
            ["1/4", "1/8", "1/64"],
            right=_probability_to_beat("11111000", "11100100"),
            why="Bits 4, 5 and 6 differ: three coin tosses. For a win, the offspring must also survive mutation.",
            hints={
                "1/4": "Count the positions up to the leader's first zero at which the two differ.",
                "1/64": "Where the parents agree, the coin toss does not matter.",
            },
        ),
        Question(
            f"How many donors are there among {', '.join(population)}?",
            [0, 1, 2],
            right=len(_simulation(*population).frontier.donors),
            why="All three have a 0 at bit 5, the leader's first zero.",
            hints={
                1: "Find the leader's first zero, and compare that position only.",
                2: "Two individuals have a 1 at bit 6. Is that where the leader has its first zero?",
            },
        ),
    ]


def _diversity() -> list[Question]:
    default, large, larger = (theory.equilibrium_diversity(Config(n)) for n in (100, 1_000, 10_000))
    return [
        Question(
            "Eight identical individuals of 100 bits wait on one fitness level for a very long time. What is their "
            "diversity d then?",
            ["none", "about 7%", "about 25%", "50%, like random strings"],
            right=f"about {default:.0%}",
            why=f"The mean of d settles at {default:.3f}.",
            hints={
                "none": "Mutation keeps creating differences, and there is no selective pressure on the tail.",
                "about 25%": "Differences are lost quickly: every accepted offspring removes an individual.",
                "50%, like random strings": "The individuals are close relatives: each descends from the others.",
            },
        ),
        Question(
            "You raise p_c from 0 to 1. What happens to d*?",
            ["it falls", "it rises", "it stays"],
            right="it stays",
            why="With or without crossover, each bit of the offspring comes from a random individual.",
            hints={
                "it falls": "Look for p_c in the derivation. Does it matter which parent the bit came from?",
                "it rises": "Crossover recombines existing differences. It creates no new ones.",
            },
        ),
        Question(
            "With μ = 8, you raise n from 1,000 to 10,000. The share of the runtime that crossover saves…",
            ["grows, as there are more bits to win", "stays the same", "shrinks to about a tenth"],
            right="shrinks to about a tenth",
            why=f"In the vanilla GA, d* falls from {large:.4f} to {larger:.4f}, and donors become that much rarer.",
            hints={
                "grows, as there are more bits to win": "There are more levels, but only one position counts on each.",
                "stays the same": "The parents must differ at one particular position. What happens to d*?",
            },
        ),
    ]


def _tie_breaking() -> list[Question]:
    wins, riders, wait = 10, 20, 170
    return [
        Question(
            "With diversity tie-breaking, μ = 8 and n = 800, what share of the runtime does crossover save?",
            ["next to nothing", "about a tenth", "about half", "nearly all"],
            right="about a tenth",
            why="Each win skips a wait, and with this tie-breaker wins keep coming for large n.",
            hints={
                "next to nothing": "That is true of the vanilla GA, whose individuals are nearly identical.",
                "about half": "There is not always a donor, and its crossover with the leader can fail.",
                "nearly all": "Most waits still have to be ended by an improving mutation.",
            },
        ),
        Question(
            f"In a run, {wins} wins bring {riders} extra free riders, and a wait takes about {wait} steps. "
            "How many steps does the ledger take off for them?",
            [f"{riders}", f"{wins * wait:,}", f"{riders * wait:,}"],
            right=f"{wins * wait:,}",
            why="Each win skips one wait. A mutation would also have gained any 1s after the donor's bit.",
            hints={
                f"{riders}": "A win takes one step. What would the run have had to do without it?",
                f"{riders * wait:,}": "One win skips only one wait, however many fitness levels it gains.",
            },
        ),
        Question(
            "With μ = 8 and n = 100, diversity tie-breaking is faster than the vanilla GA on average. In how many "
            "races does it finish first?",
            ["half", "about seven in ten", "nearly all"],
            right="about seven in ten",
            why="In the other races, luck outweighs the waits that it skips.",
            hints={
                "half": "Luck matters, but it favours neither side. The wins favour diversity tie-breaking.",
                "nearly all": "Run a few more races above, and compare each side's luck with the waits that it skips.",
            },
        ),
    ]


def _your_experiment() -> list[Question]:
    return [
        Question(
            "With n = 200, diversity tie-breaking and adaptive crossover, which population size is fastest?",
            ["μ = 2", "μ = 16", "μ = 128"],
            right="μ = 16",
            why="A larger population has more donors, but also longer takeovers. The best size is in between.",
            hints={
                "μ = 2": "Its takeovers are the shortest, but only one individual can be a donor.",
                "μ = 128": "Its takeovers cost more steps than its wins skip.",
            },
        ),
        Question(
            "You do 1,600 runs instead of 400. By what factor does the interval around the mean narrow?",
            ["not at all", 2, 4],
            right=math.sqrt(1_600 / 400),
            why="Its width falls with the square root of the number of runs.",
            hints={
                "not at all": "Single runs scatter as much as before, but their mean does not.",
                4: "The variance of the mean falls by 4. Is the interval as wide as the variance?",
            },
        ),
        Question(
            "With diversity tie-breaking and adaptive crossover, μ = 24 beats μ = 8 for n = 200. For n = 100 it is…",
            ["further ahead", "just as far ahead", "slower than μ = 8"],
            right="slower than μ = 8",
            why="The waits that wins skip are only half as long there, but the takeovers are no shorter.",
            hints={
                "further ahead": "Halving n halves each wait that a win skips. Does it halve a takeover?",
                "just as far ahead": "A finding holds only for the n that you ran. Try it above.",
            },
        ),
    ]


_LESSONS = (_leading_ones, _population, _position_k2, _diversity, _tie_breaking, _your_experiment)


def lesson_questions(lesson: object) -> dict[str, Question]:
    """The questions of a built-in lesson by storage key, with the prediction first."""
    number = whole_number("lesson", lesson, 1, len(_LESSONS))
    prediction, *closing = _LESSONS[number - 1]()
    questions = {f"lesson {number}, 0: prediction": prediction}
    return questions | {f"lesson {number}, {position}": question for position, question in enumerate(closing, 1)}
