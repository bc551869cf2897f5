"""The page's words: the status, the sentence on the step, and the account of levels. Plain text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ... import theory
from ...formats.numbers import format_setting
from ...model.config import Config
from ...model.interventions import Flip
from ...model.simulation import Simulation
from ...model.step import Step
from .pace import READABLE_RATE
from .session import Session

SYMBOLS = {"n": "n", "mu": "μ", "chi": "χ", "p_c": "p_c", "tie_breaker": "the tie-breaker"}


@dataclass(frozen=True)
class Sentence:
    """`kind` names the concept whose colour and shape go with the text."""

    kind: str
    text: str


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _listed(noun: str, indices: Sequence[int]) -> str:
    """'bit 3', 'bits 3 and 7', 'bits 3–9' or '12 bits', from indices that count from 0."""
    numbers = [str(index + 1) for index in indices]
    if len(numbers) == 1:
        return f"{noun} {numbers[0]}"
    if len(numbers) > 2 and indices[-1] - indices[0] == len(numbers) - 1:
        return f"{noun}s {numbers[0]}–{numbers[-1]}"
    return f"{noun}s {', '.join(numbers[:-1])} and {numbers[-1]}" if len(numbers) <= 4 else count(len(numbers), noun)


def describe(config: Config) -> str:
    return f"μ = {config.mu}, χ = {config.chi:g}, p_c = {format_setting(config.p_c)}, {config.tie_breaker}"


def status(sim: Simulation, donors: bool = True) -> list[tuple[str, str]]:
    """The parts of the status line after t, each with its explanation."""
    frontier, d = sim.frontier, sim.diversity
    if frontier.done:
        return [(f"optimum found after {sim.evaluations:,} evaluations", "A string is all ones: the run is over.")]
    parts = [(f"level k = {frontier.level}", "k is the worst fitness: every row starts with at least k ones.")]
    if sim.config.mu == 1:
        return parts
    if frontier.consolidated:
        parts.append(("consolidated", "All rows have the same fitness."))
    else:
        leaders = f"takeover {len(frontier.leaders)}/{sim.config.mu}"
        parts.append((leaders, "Fitter rows are replacing the rest. This many have the best fitness."))
    tip = "Diversity: the share of the bits beyond the leader's first zero in which two rows differ, on average."
    parts.append(("d undefined" if math.isnan(d) else f"d = {d:.3f}", tip))
    if donors and frontier.donors:
        parts.append((count(len(frontier.donors), "donor"), "A donor has a 1 where the leader has its first zero."))
    elif donors and frontier.stopping:
        parts.append(("stopping column", "No row has a 1 at the leader's first zero, so crossover cannot help."))
    return parts


def step_sentence(step: Step) -> Sentence:
    rows = [row + 1 for row in step.parents]
    if step.crossed_fitness > step.best_before:
        gifts = _gifts(step)
        if step.near_miss:
            spoiled = f"mutation then flipped bit {step.offspring_fitness + 1} and {_fate(step)}"
            return Sentence("miss", f"A near miss: {gifts}, which beat the leader, but {spoiled}.")
        won = "An extra free rider" if step.gain == 1 else count(step.gain, "extra free rider")
        rise = f"the best fitness rose from {step.best_before} to {step.offspring_fitness}"
        return Sentence("extra", f"{won}: {gifts}, so {rise} without waiting for a mutation.")
    made = f"Row {rows[0]} was copied" if len(rows) == 1 else f"Rows {rows[0]} and {rows[1]} were crossed"
    if step.essential:
        opened = _listed("bit", [column for column in step.flips if column <= step.best_before])
        text = f"{made} and mutation flipped {opened}: the best fitness rose to {step.offspring_fitness}"
        if not step.free_riders:
            return Sentence("mutation", f"{text}, with no free rider, and the offspring replaced row {_row(step)}.")
        riders = _listed("bit", range(step.best_before + 1, step.offspring_fitness))
        along = "a free rider" if step.free_riders == 1 else "free riders"
        return Sentence("free", f"{text}, with {riders} coming along as {along}.")
    flipped = _listed("bit", step.flips) if step.flips else "nothing"
    return Sentence("plain", f"{made}, mutation flipped {flipped}, and {_fate(step)}.")


def _row(step: Step) -> int:
    assert step.replaced is not None
    return step.replaced + 1


def _gifts(step: Step) -> str:
    """Which parent gave which of the bits that decided the crossover."""
    deciding = step.parent_bits[:, : step.crossed_fitness]
    gifts = [np.flatnonzero(deciding[i] > deciding[1 - i]).tolist() for i in (0, 1)]
    order = sorted((0, 1), key=lambda i: gifts[i][0])
    return " and ".join(f"row {step.parents[i] + 1} gave {_listed('bit', gifts[i])}" for i in order)


def _fate(step: Step) -> str:
    subject = f"the offspring (fitness {step.offspring_fitness})"
    if step.offspring_fitness < step.worst_before:
        return f"{subject} was dropped, being less fit than every row"
    if step.offspring_fitness > step.worst_before:
        return f"{subject} replaced the less fit row {_row(step)}"
    if step.replaced is None:
        reason = "lost the coin toss" if step.tie_breaker == "uniform" else "would have lowered the diversity"
        return f"{subject} tied but {reason}, so it was dropped"
    reasons = {"offspring": "as ties go to the offspring", "uniform": "on a coin toss"}
    return f"{subject} tied and replaced row {_row(step)}, {reasons.get(step.tie_breaker, 'losing no diversity')}"


def phase_sentence(sim: Simulation, donors: bool = True) -> Sentence:
    """What is at stake now, for speeds at which single steps cannot be read."""
    frontier = sim.frontier
    if frontier.done:
        return Sentence("plain", "A row is all ones: this is the optimum.")
    if frontier.consolidated:
        waiting = "The row waits" if sim.config.mu == 1 else "All rows are equally fit and wait"
        return Sentence("plain", f"{waiting} for a mutation at k+1.")
    if not donors:
        return Sentence("plain", "The leader's descendants are replacing the less fit rows.")
    if frontier.stopping:
        return Sentence("plain", "The leader takes over. Nobody has a 1 at its first zero, so crossover cannot help.")
    holders = f"{_listed('row', frontier.donors)} {'has' if len(frontier.donors) == 1 else 'have'}".capitalize()
    text = f"{holders} a 1 at bit {frontier.best + 1}, where the leader has its first zero"
    if not sim.settings.crossover_probability(consolidated=False):
        return Sentence("donor", f"{text}, but without crossover it cannot be handed over.")
    population = sim.population
    chance = max(theory.win_probability(population[frontier.leaders[0]], population[row]) for row in frontier.donors)
    odds = f"1/{round(1 / chance):,}" if chance > 1e-6 else "below one in a million"
    donor = "this donor" if len(frontier.donors) == 1 else "the best donor"
    return Sentence("donor", f"{text}. Crossing the leader with {donor} wins with probability {odds}.")


def _hand_sentence(sim: Simulation) -> Sentence:
    item = sim.interventions_now[-1]
    if isinstance(item, Flip):
        did = f"flipped bit {item.column + 1} of row {item.row + 1} to {sim.population[item.row, item.column]}"
    else:
        did = f"set {SYMBOLS[item.field]} to {format_setting(item.value)}"
    return Sentence("hand", f"You {did}. {phase_sentence(sim).text}")


def sentence(session: Session, sim: Simulation) -> Sentence:
    if session.busy:
        return Sentence("plain", f"{session.busy}… Pause stops this.")
    if sim is session.sim and (odds := session.odds):
        interval = f"95% interval {odds.low:.0%} to {odds.high:.0%}"
        text = f"{odds.share:.0%} of {odds.futures} futures win an extra free rider before they consolidate"
        return Sentence("futures", f"{text} ({interval}).")
    if sim is session.sim and session.futures is not None and session.futures.t.iloc[0] == sim.t:
        end = session.futures.iloc[-1]
        compared = "" if math.isnan(end["theory"]) else f", and theory says {end['theory']:.3f}"
        text = f"{session.futures_count} futures that stay on this level reach a mean d of {end['mean']:.3f}"
        return Sentence("futures", f"{text} ± {end['error']:.3f} after {int(end['t']) - sim.t:,} steps{compared}.")
    if session.playing and not session.pace.holding and session.pace.rate > READABLE_RATE:
        return phase_sentence(sim, session.view.donors)
    if sim.interventions_now:
        return _hand_sentence(sim)
    if sim.last_step:
        return step_sentence(sim.last_step)
    if sim.frontier.donors and sim.given_population is not None:
        return phase_sentence(sim)
    return Sentence("plain", "Each row is a string of bits, and its fitness is its number of leading ones.")


def account(sim: Simulation) -> list[tuple[str, int, str, str]]:
    """(kind, number, label, explanation) for the terms that add up to the best fitness."""
    gained = sim.account
    terms = [
        ("start", gained.start_fitness, "at the start", "The best fitness in the starting population."),
        ("mutation", gained.essential_levels, "by mutation", "Levels left by flipping the first zero: the slow way."),
        ("free", gained.free_riders, "by free riders", "Ones that already stood behind a flipped first zero."),
        ("extra", gained.extra_free_riders, "by extra free riders", "Levels that crossover won with no waiting."),
    ]
    if gained.by_hand:
        terms.append(("hand", gained.by_hand, "by hand", "Best fitness won or lost by your own flips."))
    return terms


def matrix_description(sim: Simulation) -> str:
    frontier, config = sim.frontier, sim.config
    size = f"The population: {count(config.mu, 'row')} of {config.n} bits"
    return f"{size}, with fitness {frontier.level} to {frontier.best}. {phase_sentence(sim).text}"
