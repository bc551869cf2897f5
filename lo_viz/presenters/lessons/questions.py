"""For each lesson, a prediction and then its closing questions. Every `truth` is computed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from ... import theory
from ...experiments.batch import run_many
from ...experiments.comparison import compare
from ...experiments.gain import crossover_gain
from ...experiments.intervals import estimate
from ...model.config import Config
from ...model.simulation import Simulation
from ...model.step import Bits
from .question import Choice, Question


def _run(*rows: str) -> Simulation:
    return Simulation(Config(n=len(rows[0]), mu=len(rows)), [[int(bit) for bit in row] for row in rows])


def _bits(*rows: str) -> Bits:
    return _run(*rows).population


def _ask(prompt: str, truth: float, why: str, *choices: tuple[str, float, str] | tuple[str, float]) -> Question:
    return _measure(prompt, lambda: (float(truth), why), *choices)


def _measure(
    prompt: str, solve: Callable[[], tuple[float, str]], *choices: tuple[str, float, str] | tuple[str, float]
) -> Question:
    return Question(prompt, solve, tuple(Choice(*choice) for choice in choices))


def _leading_ones() -> Iterator[Question]:
    runtime = theory.one_plus_one_runtime(Config())
    yield _ask(
        "A random row has 100 bits. About how many steps does the (1+1) EA need to make them all ones?",
        runtime,
        f"The exact mean is {runtime:,.0f} evaluations: about 50 levels, with a wait of 100 steps or more on each.",
        ("100", 100, "That would be a success in every step, but only one bit of 100 helps."),
        ("500", 500, "That would do if any zero could be mended at any time. Here only the first zero counts."),
        ("10,000", 10_000),
        ("more than a million", 1e6, "Progress is never lost, so the waits add up instead of multiplying."),
    )
    sim = _run("11011101")
    sim.flip(0, 2)
    yield _ask(
        "Mutation flips bit 3 of 11011101 and nothing else. How many free riders come along?",
        sim.account.by_hand - 1,
        f"The fitness jumps from {sim.account.start_fitness} to {sim.fitness[0]} with a single flip.",
        ("0", 0, "Look at the bits right after bit 3. They count as soon as bit 3 is a 1."),
        ("3", 3),
        ("4", 4, "Bit 3 itself was flipped, so it is no free rider, and bit 8 is still behind a zero."),
    )
    growth = theory.one_plus_one_runtime(Config(n=200)) / runtime
    yield _ask(
        "You double n from 100 to 200. The runtime grows by a factor of about…",
        growth,
        f"It is {growth:.2f}: twice the levels, and twice the wait on each.",
        ("2", 2, "There are twice as many levels, but what happens to the chance 1/n of flipping the right bit?"),
        ("4", 4),
        ("8", 8, "Only two things double: the number of levels, and the wait on each."),
    )


def _population() -> Iterator[Question]:
    def slowdown() -> tuple[float, str]:
        ratio = run_many(Config(p_c=0), 300).evaluations.mean() / theory.one_plus_one_runtime(Config())
        return ratio, f"The waits stay, and takeovers are added: {ratio:.2f} times as many in 300 runs made just now."

    yield _measure(
        "With 100 bits and no crossover, how many steps do 8 rows need, compared with one row?",
        slowdown,
        ("about an eighth", 1 / 8, "A step still makes only one child, so the lucky flip comes no sooner."),
        ("about as many", 1),
        ("about 8 times as many", 8, "Once all rows are equally fit, each is as good a parent as any other."),
    )
    rows = ("11100101", "11110010", "11100100")
    yield _ask(
        f"The population is {', '.join(rows)}. What is its level k?",
        _run(*rows).frontier.level,
        "k is the worst fitness. One row is ahead of it, so this is a takeover.",
        ("3", 3),
        ("4", 4, "That is the leader's fitness. The level is the worst fitness."),
        ("5", 5, "Count only the ones before the first zero."),
    )
    takeovers = [mu * math.log(mu) for mu in (8, 64)]
    yield _ask(
        "You go from 8 rows to 64. A takeover then lasts about…",
        takeovers[1] / takeovers[0],
        f"μ ln μ grows from {takeovers[0]:.0f} to {takeovers[1]:.0f}, while the wait on a level stays as it was.",
        ("as long", 1, "Each step replaces at most one row, and there are more to replace."),
        ("16 times as long", 16),
        ("64 times as long", 64, "That would be μ². Each new leader speeds the takeover up."),
    )


def _position_k2() -> Iterator[Question]:
    yield _ask(
        "You cross 11110010 with 11101100. How likely is it that the result has five or more leading ones?",
        theory.win_probability(*_bits("11110010", "11101100")),
        "Bit 4 must come from the first parent and bit 5 from the second: two coin tosses.",
        ("impossible", 0, "Each of the first five positions holds a 1 in at least one parent."),
        ("1/32", 1 / 32, "The first three bits need no luck: both parents have them."),
        ("1/4", 1 / 4),
        ("1/2", 1 / 2, "Getting bit 5 is not enough. Bit 4 can be lost in the same crossover."),
    )
    yield _ask(
        "The leader is 11111000 and the donor is 11100100. How likely is a crossover to beat the leader?",
        theory.win_probability(*_bits("11111000", "11100100")),
        "They differ in bits 4, 5 and 6: three coin tosses.",
        ("1/4", 1 / 4, "Count the positions up to the leader's first zero in which the two differ."),
        ("1/8", 1 / 8),
        ("1/64", 1 / 64, "Positions in which the parents agree need no luck."),
    )
    rows = ("11110011", "11100111", "11100101")
    yield _ask(
        f"How many donors are there among {', '.join(rows)}?",
        len(_run(*rows).frontier.donors),
        "All three have a 0 at bit 5, the leader's first zero: a stopping column.",
        ("0", 0),
        ("1", 1, "Find the leader's first zero, and look down that column only."),
        ("2", 2, "Two rows have a 1 at bit 6, but that is no use while bit 5 is 0 in every row."),
    )


def _diversity() -> Iterator[Question]:
    equilibrium = theory.equilibrium_diversity(Config())
    yield _ask(
        "Eight identical rows of 100 bits wait on one level for a very long time. In what share of their tail do "
        "two of them then differ?",
        equilibrium,
        f"The diversity settles at d* = {equilibrium:.3f}.",
        ("none", 0, "Mutation keeps making differences, and selection does not see the tail."),
        ("about 7%", 0.07),
        ("about 25%", 0.25, "Differences are lost quickly: every accepted child removes a row."),
        ("50%, like random rows", 0.5, "Each tail is random, but the rows are close relatives of each other."),
    )
    ends = [theory.equilibrium_diversity(Config(p_c=p_c)) for p_c in (0, 1)]
    yield _ask(
        "You raise p_c from 0 to 1. What happens to d*?",
        ends[1] / ends[0],
        "With or without crossover, each bit of the child comes from a random row.",
        ("it falls", 0.5, "Look for p_c in the derivation. Does it matter which parent gave the bit?"),
        ("it rises", 2, "Crossover mixes the differences that exist. It makes no new ones."),
        ("it stays", 1),
    )
    short, long = (theory.equilibrium_diversity(Config(n)) for n in (1_000, 10_000))
    yield _ask(
        "Eight rows now have 10,000 bits instead of 1,000. The share of the time that crossover saves…",
        long / short,
        f"d* falls from {short:.4f} to {long:.4f}, and with it the chance of a donor.",
        ("grows, as there are more bits to win", 10, "There are more levels, but on each only one column counts."),
        ("stays the same", 1, "Crossover needs two rows that differ in one column. What happens to d*?"),
        ("shrinks to about a tenth", 0.1),
    )


def _tie_breaking() -> Iterator[Question]:
    def saving() -> tuple[float, str]:
        diverse = 1 - crossover_gain(sizes=[800], tie_breakers="diversity", runs=8, ledger=True).ratio[0]
        return diverse, f"In runs made for this question it saved about {diverse:.0%}, thanks to its wins."

    yield _measure(
        "Eight rows of 800 bits use this rule. What share of the time does crossover save them?",
        saving,
        ("next to nothing", 0, "That is so for the vanilla rule, under which the rows are nearly the same."),
        ("about a tenth", 0.1),
        ("about half", 0.5, "A donor is not always there, and its crossover with the leader can fail."),
        ("nearly all", 0.95, "Most levels still have to be opened by a mutation."),
    )
    wins, riders, wait = 10, 20, 170
    yield _ask(
        f"In a run, {wins} wins bring {riders} extra free riders, and a wait takes about {wait} steps. "
        "How many steps does the ledger take off for them?",
        wins * wait,
        "Each win skips one wait. The ones behind it would have come along with the lucky flip too.",
        (f"{riders}", riders, "A win takes one step. Think of what the run would have had to do without it."),
        (f"{wins * wait:,}", wins * wait),
        (f"{riders * wait:,}", riders * wait, "The ones behind the first would have been free riders anyway."),
    )

    def races() -> tuple[float, str]:
        slow, fast = (run_many(Config(tie_breaker=rule), 600).evaluations for rule in ("offspring", "diversity"))
        share = (fast < slow).mean()
        return share, f"It finished first in {share:.0%} of 600 races. Luck is often larger than the gain."

    yield _measure(
        "With eight rows of 100 bits, the diversity rule is faster on average. In how many races does it finish first?",
        races,
        ("half", 0.5, "Luck is large, but it favours neither side. The wins favour B."),
        ("about seven in ten", 0.7),
        ("nearly all", 0.97, "Look at how far the heaps of single runs overlap."),
    )


def _your_experiment() -> Iterator[Question]:
    def fastest() -> tuple[float, str]:
        settings = [Config(200, mu, p_c="adaptive", tie_breaker="diversity") for mu in (2, 16, 128)]
        steps = compare(settings, 12, ledger=True).set_index("mu").ledger
        listed = ", ".join(f"{round(mean, -3):,.0f} steps for μ = {mu}" for mu, mean in steps.items())
        return steps.index[
            int(steps.argmin())
        ], f"The best is in the middle. Runs made for this question needed about {listed}."

    yield _measure(
        "On 200 bits, with the diversity rule and adaptive crossover, which of these populations is fastest?",
        fastest,
        ("μ = 2", 2, "More rows hold more donors, and at first that outweighs the longer takeovers."),
        ("μ = 16", 16),
        ("μ = 128", 128, "It has the most donors, but its takeovers last longer than the waits that they save."),
    )

    def narrowing() -> tuple[float, str]:
        evaluations = run_many(Config(n=30), 1_600).evaluations
        factor = estimate(evaluations[:400]).error / estimate(evaluations).error
        return factor, f"The error falls with the root of the number of runs. Tried on 30 bits: {factor:.2f}."

    yield _measure(
        "You do 1,600 runs instead of 400. By what factor does the interval around the mean narrow?",
        narrowing,
        ("not at all", 1, "Single runs scatter as much as before, but their mean does not."),
        ("2", 2),
        ("4", 4, "The variance of the mean falls by 4. The interval follows its square root."),
    )

    def on_shorter_rows() -> tuple[float, str]:
        settings = [Config(100, mu, p_c="adaptive", tie_breaker="diversity") for mu in (8, 24)]
        ratio = compare(settings, 200, ledger=True).versus_first[1]
        return ratio, f"They took {ratio:.2f} times as long: the waits are shorter there, and the takeovers are not."

    yield _measure(
        "With the diversity rule and adaptive crossover, 24 rows beat 8 rows on 200 bits. On 100 bits they are…",
        on_shorter_rows,
        ("further ahead", 0.85, "Halving n halves each wait that a win skips. Does it halve a takeover?"),
        ("just as far ahead", 0.93, "A finding holds for the size that you ran. Try it above."),
        ("slower than 8 rows", 1.1),
    )


QUESTIONS: tuple[Callable[[], Iterator[Question]], ...] = (
    _leading_ones,
    _population,
    _position_k2,
    _diversity,
    _tie_breaking,
    _your_experiment,
)
