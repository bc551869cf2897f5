"""For each lesson, a prediction and then its closing questions.

Stored answers find a question by its place here and its prompt, so add new ones at a lesson's end. What a formula
gives is computed. What only many runs can tell is measured by tests/presenters/test_questions.py.
"""

from __future__ import annotations

import math
from fractions import Fraction

from ... import theory
from ...model.config import Config, whole_number
from ...model.simulation import Simulation
from .question import Question


def _run(*rows: str) -> Simulation:
    return Simulation(Config(n=len(rows[0]), mu=len(rows)), [[int(bit) for bit in row] for row in rows])


def _chance_to_beat(leader: str, donor: str) -> Fraction:
    rows = _run(leader, donor).population
    return Fraction(theory.win_probability(rows[0], rows[1]))


def _leading_ones() -> list[Question]:
    steps, on_longer_rows = (theory.one_plus_one_runtime(Config(n)) - 1 for n in (100, 200))
    sim = _run("11011101")
    sim.flip(0, 2)
    return [
        Question(
            "A random row has 100 bits. About how many steps does the (1+1) EA need to make them all ones?",
            ["100", "500", "10,000", "more than a million"],
            right="10,000",
            why=f"The mean is {steps:,.0f} steps: about 50 waits, each of 100 steps or more on average.",
            hints={
                "100": "That would be a success in every step, but only one bit of 100 helps.",
                "500": "That would do if any zero could be mended at any time. Here only the first zero counts.",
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
                4: "Bit 3 itself was flipped, so it is no free rider, and bit 8 is still behind a zero.",
            },
        ),
        Question(
            "You double n from 100 to 200. The runtime grows by a factor of about…",
            [2, 4, 8],
            right=round(on_longer_rows / steps),
            why=f"It is {on_longer_rows / steps:.2f}: twice the levels, and twice the wait on each.",
            hints={
                2: "There are twice as many levels, but what happens to the chance 1/n of flipping the right bit?",
                8: "Only two things double: the number of levels, and the wait on each.",
            },
        ),
    ]


def _population() -> list[Question]:
    rows = ("11100101", "11110010", "11100100")
    few, many = (mu * math.log(mu) for mu in (8, 64))
    return [
        Question(
            "With 100 bits and no crossover, how many steps do 8 rows need, compared with one row?",
            ["about an eighth", "about as many", "about 8 times as many"],
            right="about as many",
            why="The waits are as long as before, and the takeovers add a little.",
            hints={
                "about an eighth": "A step still makes only one child, so the lucky flip comes no sooner.",
                "about 8 times as many": "Once all rows are equally fit, each is as good a parent as any other.",
            },
        ),
        Question(
            f"The population is {', '.join(rows)}. What is its level k?",
            [3, 4, 5],
            right=_run(*rows).frontier.level,
            why="k is the worst fitness. One row is ahead of it, so this is a takeover.",
            hints={
                4: "That is the leader's fitness. The level is the worst fitness.",
                5: "Count only the ones before the first zero.",
            },
        ),
        Question(
            "You go from 8 rows to 64. A takeover then lasts about…",
            ["as long", "16 times as long", "64 times as long"],
            right=f"{many / few:.0f} times as long",
            why=f"μ ln μ grows from {few:.0f} to {many:.0f}, while the wait on a level stays as it was.",
            hints={
                "as long": "Each step replaces at most one row, and there are more to replace.",
                "64 times as long": "That would be μ². Each new leader speeds the takeover up.",
            },
        ),
    ]


def _position_k2() -> list[Question]:
    rows = ("11110011", "11100111", "11100101")
    return [
        Question(
            "You cross 11110010 with 11101100. How likely is it that the result has five or more leading ones?",
            ["impossible", "1/32", "1/4", "1/2"],
            right=_chance_to_beat("11110010", "11101100"),
            why="Bit 4 must come from the first parent and bit 5 from the second: two coin tosses.",
            hints={
                "impossible": "Each of the first five positions holds a 1 in at least one parent.",
                "1/32": "The first three bits need no luck: both parents have them.",
                "1/2": "Getting bit 5 is not enough. Bit 4 can be lost in the same crossover.",
            },
        ),
        Question(
            "The leader is 11111000 and the donor is 11100100. How likely is a crossover to beat the leader?",
            ["1/4", "1/8", "1/64"],
            right=_chance_to_beat("11111000", "11100100"),
            why="They differ in bits 4, 5 and 6: three coin tosses. For a win, the child must survive mutation too.",
            hints={
                "1/4": "Count the positions up to the leader's first zero in which the two differ.",
                "1/64": "Positions in which the parents agree need no luck.",
            },
        ),
        Question(
            f"How many donors are there among {', '.join(rows)}?",
            [0, 1, 2],
            right=len(_run(*rows).frontier.donors),
            why="All three have a 0 at bit 5, the leader's first zero.",
            hints={
                1: "Find the leader's first zero, and look down that column only.",
                2: "Two rows have a 1 at bit 6. Is that where the leader has its first zero?",
            },
        ),
    ]


def _diversity() -> list[Question]:
    usual, long, longer = (theory.equilibrium_diversity(Config(n)) for n in (100, 1_000, 10_000))
    return [
        Question(
            "Eight identical rows of 100 bits wait on one level for a very long time. In what share of their tail do "
            "two of them then differ?",
            ["none", "about 7%", "about 25%", "50%, like random rows"],
            right=f"about {usual:.0%}",
            why=f"The mean of d settles at {usual:.3f}.",
            hints={
                "none": "Mutation keeps making differences, and the fitness does not see the tail.",
                "about 25%": "Differences are lost quickly: every child that gets in removes a row.",
                "50%, like random rows": "The rows are close relatives: each child is made from the others.",
            },
        ),
        Question(
            "You raise p_c from 0 to 1. What happens to d*?",
            ["it falls", "it rises", "it stays"],
            right="it stays",
            why="With or without crossover, each bit of the child comes from a random row.",
            hints={
                "it falls": "Look for p_c in the derivation. Does it matter which parent gave the bit?",
                "it rises": "Crossover mixes the differences that exist. It makes no new ones.",
            },
        ),
        Question(
            "Eight rows now have 10,000 bits instead of 1,000. The share of the time that crossover saves…",
            ["grows, as there are more bits to win", "stays the same", "shrinks to about a tenth"],
            right="shrinks to about a tenth",
            why=f"Under the vanilla rule d* falls from {long:.4f} to {longer:.4f}, and with it the chance of a donor.",
            hints={
                "grows, as there are more bits to win": "There are more levels, but on each only one column counts.",
                "stays the same": "Crossover needs two rows that differ in one column. What happens to d*?",
            },
        ),
    ]


def _tie_breaking() -> list[Question]:
    wins, riders, wait = 10, 20, 170
    return [
        Question(
            "Eight rows of 800 bits use this rule. What share of the time does crossover save them?",
            ["next to nothing", "about a tenth", "about half", "nearly all"],
            right="about a tenth",
            why="Each win skips a wait, and under this rule wins keep coming on long rows.",
            hints={
                "next to nothing": "That is so for the vanilla rule, under which the rows are nearly the same.",
                "about half": "A donor is not always there, and its crossover with the leader can fail.",
                "nearly all": "Most waits still have to be ended by a lucky flip.",
            },
        ),
        Question(
            f"In a run, {wins} wins bring {riders} extra free riders, and a wait takes about {wait} steps. "
            "How many steps does the ledger take off for them?",
            [f"{riders}", f"{wins * wait:,}", f"{riders * wait:,}"],
            right=f"{wins * wait:,}",
            why="Each win skips one wait. Any 1s after the donor's bit would have come along with a lucky flip too.",
            hints={
                f"{riders}": "A win takes one step. Think of what the run would have had to do without it.",
                f"{riders * wait:,}": "The 1s after the donor's bit would have been free riders anyway.",
            },
        ),
        Question(
            "With eight rows of 100 bits, the diversity rule is faster on average. In how many races does it finish "
            "first?",
            ["half", "about seven in ten", "nearly all"],
            right="about seven in ten",
            why="In the other races, luck outweighs its wins.",
            hints={
                "half": "Luck is large, but it favours neither side. The wins favour the diversity rule.",
                "nearly all": "Run a few more races above, and compare each side's luck with what its wins skip.",
            },
        ),
    ]


def _your_experiment() -> list[Question]:
    return [
        Question(
            "On 200 bits, with the diversity rule and adaptive crossover, which of these populations is fastest?",
            ["μ = 2", "μ = 16", "μ = 128"],
            right="μ = 16",
            why="More rows hold more donors, but they also make every takeover longer. The best is in between.",
            hints={
                "μ = 2": "A pair has the shortest takeovers, but only one row that could be a donor.",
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
            "With the diversity rule and adaptive crossover, 24 rows beat 8 rows on 200 bits. On 100 bits they are…",
            ["further ahead", "just as far ahead", "slower than 8 rows"],
            right="slower than 8 rows",
            why="The waits that wins skip are only half as long there, and the takeovers are not.",
            hints={
                "further ahead": "Halving n halves each wait that a win skips. Does it halve a takeover?",
                "just as far ahead": "A finding holds for the size that you ran. Try it above.",
            },
        ),
    ]


QUESTIONS = (_leading_ones, _population, _position_k2, _diversity, _tie_breaking, _your_experiment)


def lesson_questions(lesson: object) -> dict[str, Question]:
    """One of our lessons' questions by the keys of their answers, the prediction first."""
    number = whole_number("lesson", lesson, 1, len(QUESTIONS))
    prediction, *closing = QUESTIONS[number - 1]()
    questions = {f"lesson {number}, 0: prediction": prediction}
    return questions | {f"lesson {number}, {place}": question for place, question in enumerate(closing, 1)}
