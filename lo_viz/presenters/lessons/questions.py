"""For each lesson, a prediction and then its closing questions. Every `truth` is computed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from ... import theory
from ...experiments.batch import run_many
from ...experiments.comparison import compare
from ...experiments.intervals import estimate
from ...model.config import Config
from ...model.simulation import Simulation
from ...model.step import Bits
from .question import Choice, Question

_PAIR = Config(mu=2, tie_breaker="diversity")


def _run(*rows: str) -> Simulation:
    return Simulation(Config(n=len(rows[0]), mu=len(rows)), [[int(bit) for bit in row] for row in rows])


def _bits(*rows: str) -> Bits:
    return _run(*rows).population


def _ask(prompt: str, truth: float, why: str, *choices: tuple[str, float, str] | tuple[str, float]) -> Question:
    return Question(prompt, float(truth), tuple(Choice(*choice) for choice in choices), why)


def _leading_ones() -> Iterator[Question]:
    runtime = theory.one_plus_one_runtime(Config())
    yield _ask(
        "A random string has 100 bits. About how many steps does the (1+1) EA need to make them all ones?", runtime,
        f"The exact mean is {runtime:,.0f} evaluations: about 50 levels, with a wait of 100 steps or more on each.",
        ("100", 100, "That would be a success in every step, but only one bit of 100 helps."),
        ("500", 500, "That would do if any zero could be mended at any time. Here only the first zero counts."),
        ("10,000", 10_000),
        ("more than a million", 1e6, "Progress is never lost, so the waits add up instead of multiplying."),
    )  # fmt: skip
    sim = _run("11011101")
    sim.flip(0, 2)
    yield _ask(
        "Mutation flips bit 3 of 11011101 and nothing else. How many free riders come along?", sim.account.by_hand - 1,
        f"The fitness jumps from {sim.account.start_fitness} to {sim.fitness[0]} with a single flip.",
        ("0", 0, "Look at the bits right after bit 3. They count as soon as bit 3 is a 1."),
        ("3", 3),
        ("4", 4, "Bit 3 itself was flipped, so it is no free rider, and bit 8 is still behind a zero."),
    )  # fmt: skip
    growth = theory.one_plus_one_runtime(Config(n=200)) / runtime
    yield _ask(
        "You double n from 100 to 200. The runtime grows by a factor of about…", growth,
        f"It is {growth:.2f}: twice the levels, and twice the wait on each.",
        ("2", 2, "There are twice as many levels, but what happens to the chance 1/n of flipping the right bit?"),
        ("4", 4),
        ("8", 8, "Only two things double: the number of levels, and the wait on each."),
    )  # fmt: skip


def _population() -> Iterator[Question]:
    ratio = run_many(Config(p_c=0), 300).evaluations.mean() / theory.one_plus_one_runtime(Config())
    yield _ask(
        "With 100 bits and no crossover, how many steps do 8 strings need, compared with one string?", ratio,
        f"In 300 runs they needed {ratio:.2f} times as many: the same waits, plus the takeovers.",
        ("about an eighth", 1 / 8, "A step still makes only one offspring, so the lucky flip comes no sooner."),
        ("about as many", 1),
        ("about 8 times as many", 8, "Once all rows are equally fit, each is as good a parent as any other."),
    )  # fmt: skip
    rows = ("11100101", "11110010", "11100100")
    yield _ask(
        f"The population is {', '.join(rows)}. What is its level k?", _run(*rows).frontier.level,
        "k is the worst fitness. One row is ahead of it, so this is a takeover.",
        ("3", 3),
        ("4", 4, "That is the leader's fitness. The level is the worst fitness."),
        ("5", 5, "Count only the ones before the first zero."),
    )  # fmt: skip
    waits = [theory.level_wait(Config(mu=mu), 40) for mu in (8, 16)]
    yield _ask(
        "A population is consolidated on level 40. With 16 rows instead of 8, the wait for an improvement is…",
        waits[1] / waits[0], f"It is {waits[0]:.0f} steps either way: the flip at k+1 is as likely in any parent.",
        ("half as long", 0.5, "There are more rows, but still one offspring in each step."),
        ("twice as long", 2, "The takeover gets longer. But while all are equally fit, no parent is a bad pick."),
        ("the same", 1),
    )  # fmt: skip


def _position_k2() -> Iterator[Question]:
    yield _ask(
        "You cross 11110010 with 11101100. How likely is it that the result has five or more leading ones?",
        theory.win_probability(*_bits("11110010", "11101100")),
        "Bit 4 must come from the first parent and bit 5 from the second: two coin tosses.",
        ("impossible", 0, "Each of the first five positions holds a 1 in at least one parent."),
        ("1/32", 1 / 32, "The first three bits need no luck: both parents have them."),
        ("1/4", 1 / 4),
        ("1/2", 1 / 2, "Getting bit 5 is not enough. Bit 4 can be lost in the same crossover."),
    )  # fmt: skip
    yield _ask(
        "The leader is 11111000 and the donor is 11100100. How likely is a crossover to beat the leader?",
        theory.win_probability(*_bits("11111000", "11100100")), "They differ in bits 4, 5 and 6: three coin tosses.",
        ("1/4", 1 / 4, "Count the positions up to the leader's first zero in which the two differ."),
        ("1/8", 1 / 8),
        ("1/64", 1 / 64, "Positions in which the parents agree need no luck."),
    )  # fmt: skip
    rows = ("11110011", "11100111", "11100101")
    yield _ask(
        f"How many donors are there among {', '.join(rows)}?", len(_run(*rows).frontier.donors),
        "All three have a 0 at bit 5, the leader's first zero: a stopping column.",
        ("0", 0),
        ("1", 1, "Find the leader's first zero, and look down that column only."),
        ("2", 2, "Two rows have a 1 at bit 6, but that is no use while bit 5 is 0 in every row."),
    )  # fmt: skip


def _diversity() -> Iterator[Question]:
    equilibrium = theory.equilibrium_diversity(Config())
    yield _ask(
        "Eight identical strings of 100 bits wait on one level for a very long time. In what share of their tail do "
        "two of them then differ?", equilibrium, f"The diversity settles at d* = {equilibrium:.3f}.",
        ("none", 0, "Mutation keeps making differences, and selection does not see the tail."),
        ("about 7%", 0.07),
        ("about 25%", 0.25, "Differences are lost quickly: every accepted offspring removes a row."),
        ("50%, like random strings", 0.5, "Each tail is random, but the rows are close relatives of each other."),
    )  # fmt: skip
    ends = [theory.equilibrium_diversity(Config(p_c=p_c)) for p_c in (0, 1)]
    yield _ask(
        "You raise p_c from 0 to 1. What happens to d*?", ends[1] / ends[0],
        "With or without crossover, each bit of the offspring comes from a random row.",
        ("it falls", 0.5, "Look for p_c in the derivation. Does it matter which parent gave the bit?"),
        ("it rises", 2, "Crossover mixes the differences that exist. It makes no new ones."),
        ("it stays", 1),
    )  # fmt: skip
    bounds = [(c.mu - 1) * theory.equilibrium_diversity(c) for c in (Config(10_000, 20), Config(40_000, 40))]
    yield _ask(
        "You go from n = 10,000 and μ = 20 to n = 40,000 and μ = 40. The bound (μ−1)d* on the chance of a donor…",
        bounds[1] / bounds[0], f"It goes from {bounds[0]:.3f} to {bounds[1]:.3f}, because μ²/n has not changed.",
        ("stays about the same", 1),
        ("halves", 0.5, "d* halves, but there are twice as many rows that could be donors."),
        ("doubles", 2, "There are twice as many rows, but d* is about μ/n."),
    )  # fmt: skip


def _tie_breaking() -> Iterator[Question]:
    table = compare([replace(_PAIR, n=400, p_c=p_c) for p_c in (0, 0.2, 0.6, 1)], 60)
    best = table.iloc[int(table.m.to_numpy().argmax())]
    yield _ask(
        "Two rows of 400 bits break ties for diversity. Which p_c wins the most extra free riders?",
        best.p_c, f"In 60 runs of each, p_c = {best.p_c:g} won most: {best.m:.3f} for each level left by mutation.",
        ("0", 0, "Diversity is then at its highest, but no crossover ever uses it."),
        ("0.2", 0.2, "The takeover of a pair is over in a few steps, and then most of them are only copies."),
        ("0.6", 0.6),
        ("1", 1, "A crossed offspring lies between its parents, so the pair can hardly move apart."),
    )  # fmt: skip
    yield _ask(
        "A setting wins m = 0.5 extra free riders for each level left by mutation. What share of the time is saved?",
        1 - theory.runtime_factor(0.5), "Each wait now brings 2.5 levels instead of 2, and 2/2.5 = 0.8.",
        ("20%", 0.2),
        ("33%", 1 / 3, "You left out the ordinary free rider: without crossover a wait brings two levels, not one."),
        ("50%", 0.5, "Compare the levels that one wait brings: 2 without crossover, and 2 + m with it."),
    )  # fmt: skip
    slow, fast = (run_many(c, 600).evaluations for c in (Config(mu=2), _PAIR))
    wins = (fast < slow).mean()
    yield _ask(
        "On 100 bits the diverse pair is faster on average than the vanilla pair. How many single races does it win?",
        wins, f"It won {wins:.0%} of 600 races. Luck is much larger than the gain.",
        ("a little over half", 0.55),
        ("three in four", 0.75, "Look at how far the two heaps of single runs overlap."),
        ("nearly all", 0.97, "The means differ by a few percent, and single runs scatter by far more."),
    )  # fmt: skip


def _your_experiment() -> Iterator[Question]:
    table = compare([Config(200, mu, p_c="adaptive", tie_breaker="diversity") for mu in (2, 16, 128)], 16)
    ratios = ", ".join(f"{ratio:.2f} for μ = {mu}" for mu, ratio in zip(table.mu, table.ratio, strict=True))
    yield _ask(
        "On 200 bits, with ties broken for diversity and adaptive p_c, which population is fastest?",
        table.mu.iloc[int(table.ratio.to_numpy().argmin())],
        f"In 16 runs of each, the runtime over the (1+1) EA's was {ratios}.",
        ("μ = 2", 2, "More rows hold more donors, and at first that outweighs the longer takeovers."),
        ("μ = 16", 16),
        ("μ = 128", 128, "It has the most donors, but its takeovers last longer than the waits that they save."),
    )  # fmt: skip
    evaluations = run_many(Config(n=30), 1_600).evaluations
    narrowing = estimate(evaluations[:400]).error / estimate(evaluations).error
    yield _ask(
        "You do 1,600 runs instead of 400. By what factor does the interval around the mean narrow?", narrowing,
        f"Just now it was {narrowing:.2f}. The error falls with the square root of the number of runs.",
        ("not at all", 1, "Single runs scatter as much as before, but their mean does not."),
        ("2", 2),
        ("4", 4, "The variance of the mean falls by 4. The interval follows its square root."),
    )  # fmt: skip
    bound = theory.diversity_bound(0.6)
    yield _ask(
        "A lemma says that a mean is at least (1−p_c)/(3−2p_c) for large n. At p_c = 0.6 your interval is 0.18 to "
        "0.19. What do you report?", bound > 0.19,
        f"The bound is {bound:.3f}. Say which algorithm and which n you ran, and try a larger n.",
        ("the runs agree with it", 0, "Work out the bound for p_c = 0.6, and compare it with the whole interval."),
        ("the lemma is disproved", 2, "A finite n cannot disprove a claim on large n, and the algorithms may differ."),
        ("the runs disagree at this n", 1),
    )  # fmt: skip


QUESTIONS: tuple[Callable[[], Iterator[Question]], ...] = (
    _leading_ones, _population, _position_k2, _diversity, _tie_breaking, _your_experiment,
)  # fmt: skip
