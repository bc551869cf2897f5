"""The page's words: the status, the sentence on the step, and the account of levels. Plain text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ... import theory
from ...formats.numbers import format_setting
from ...model.config import Config
from ...model.interventions import Flip
from ...model.rules import RULES
from ...model.simulation import Simulation
from ...model.step import Step, leading_ones
from ..naming import SYMBOLS, rule_label
from .matrix_view import Cue, MatrixView, Stage
from .session import Session

_SPOKEN_ROWS, _SPOKEN_BITS = 16, 12
HIDDEN = "Marks and counts that could answer the question are hidden."


@dataclass(frozen=True)
class Sentence:
    """`kind` names the concept whose colour and shape go with the text."""

    kind: str
    text: str


def count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def _listed(noun: str, indices: Sequence[int]) -> str:
    """'bit 3', 'bits 3 and 7', 'bits 3–9' or '12 bits', from indices that count from 0."""
    numbers = [str(index + 1) for index in indices]
    if len(numbers) == 1:
        return f"{noun} {numbers[0]}"
    if len(numbers) > 2 and indices[-1] - indices[0] == len(numbers) - 1:
        return f"{noun}s {numbers[0]}–{numbers[-1]}"
    return f"{noun}s {', '.join(numbers[:-1])} and {numbers[-1]}" if len(numbers) <= 4 else count(len(numbers), noun)


def status(sim: Simulation, shown: MatrixView, short: bool = False) -> list[tuple[str, str]]:
    """The parts of the status line after t, each with its explanation."""
    optimum = f"optimum found after {count(sim.t, 'step')}", "A row is all ones: the run is over."
    if shown.frontier.done:
        return [optimum] if shown.shows(Cue.STEP) else []
    parts = []
    if shown.shows(Cue.K1):
        parts.append((_level(shown, short), "Every row starts with at least k ones."))
    if sim.config.mu > 1:
        parts += _phase(shown, short)
    if sim.config.mu > 1 and shown.shows(Cue.D):
        tip = "How often two rows differ in a bit beyond the leader's first zero. It needs at least one such bit."
        parts.append(("d undefined" if math.isnan(shown.diversity) else f"diversity d = {shown.diversity:.3f}", tip))
    if sim.done and shown.visible_step:
        parts.append(("this step: optimum found", optimum[1]))
    return parts


def _level(shown: MatrixView, short: bool) -> str:
    level = f"k = {shown.frontier.level}"
    if not short:
        level = f"worst fitness {level}" if len(shown.bits) > 1 else f"fitness {level}"
    return f"just before: {level}" if shown.shows_state_before else level


def _phase(shown: MatrixView, short: bool) -> list[tuple[str, str]]:
    frontier = shown.frontier
    if not shown.shows(Cue.LEADERS):
        return []
    if frontier.consolidated:
        return [("all rows equally fit" if short else "wait: all rows equally fit", "It ends with a fitter child.")]
    leaders = count(len(frontier.leaders), "leader")
    if not (short or shown.shows_state_before):  # which leave no room
        leaders = f"takeover: {leaders}"
    parts = [(leaders, "The leaders are the fittest rows, and others are less fit.")]
    if shown.shows(Cue.DONORS):
        donors = count(len(frontier.donors), "donor") if frontier.donors else "no donor"
        parts.append((donors, "A donor has a 1 where the leader has its first zero."))
    return parts


def step_sentence(step: Step, numbered: bool = True, distances: tuple[int, int] | None = None) -> Sentence:
    """`numbered` and `distances` are a MatrixView's `numbered` and `tie_distances`."""
    flipped = _listed("bit", step.flips) if step.flips else "nothing"
    if step.near_miss:
        spoiled = f"mutation flipped {flipped}, so it is no win: {_fate(step, numbered, distances)}"
        return Sentence("miss", f"Crossover beat the leader: {_gifts(step, numbered)}. But {spoiled}.")
    if step.extra_free_riders:
        text = f"A win: {_gifts(step, numbered)}."
        if step.flips:
            text += f" Mutation also flipped {flipped}."
        rise = f"The child's fitness of {step.offspring_fitness} beats the leader's {step.best_before}"
        return Sentence("extra", f"{text} {rise}.")
    made = _origin(step, numbered)
    if step.essential:
        text = f"{made} and mutation flipped {flipped}: the best fitness rose to {step.offspring_fitness}"
        if not step.free_riders:
            replaced = _replaced_row(step, numbered)
            return Sentence("mutation", f"{text}, with no free rider, and the child replaced {replaced}.")
        riders = _listed("bit", range(step.best_before + 1, step.offspring_fitness))
        along = "a free rider" if step.free_riders == 1 else "free riders"
        return Sentence("free", f"{text}, with {riders} coming along as {along}.")
    return Sentence("plain", f"{made}, mutation flipped {flipped}, and {_fate(step, numbered, distances)}.")


def _origin(step: Step, numbered: bool) -> str:
    if len(step.parents) == 1:
        return f"Row {step.parents[0] + 1} was copied" if numbered else "A row was copied"
    return f"{_both_parents(step, numbered).capitalize()} were crossed{_cut(step)}"


def _both_parents(step: Step, numbered: bool) -> str:
    return f"rows {step.parents[0] + 1} and {step.parents[1] + 1}" if numbered else "two rows"


def _cut(step: Step) -> str:
    return "" if step.cut is None else f" at a cut after bit {step.cut}"


def _replaced_row(step: Step, numbered: bool) -> str:
    assert step.replaced is not None
    return f"row {step.replaced + 1}" if numbered else "a least fit row"


def _giver(step: Step, parent: int, is_donor: bool, numbered: bool) -> str:
    row = f"row {step.parents[parent] + 1}"
    if leading_ones(step.parent_bits[parent]) == step.best_before:
        role = "the leader"
    elif is_donor:
        role = "the donor"
    else:
        return row if numbered else "one parent"
    return f"{role} ({row})" if numbered else role


def _gifts(step: Step, numbered: bool) -> str:
    """Which parent gave which of the bits that decided the crossover."""
    deciding = step.parent_bits[:, : step.crossed_fitness]
    gifts = [np.flatnonzero(deciding[i] > deciding[1 - i]).tolist() for i in (0, 1)]
    if not (all(gifts) and deciding.any(axis=0).all()):  # only a crossover of one's own can do that
        return f"crossing {_both_parents(step, numbered)} made {step.crossed_fitness} leading ones"
    donor = int(step.parent_bits[1, step.best_before] > step.parent_bits[0, step.best_before])

    def gift(parent: int) -> str:
        who = _giver(step, parent, parent == donor, numbered)
        if len(gifts[parent]) > 2:
            return f"{who} gave {_listed('bit', gifts[parent])}"
        names = [f"k+{column + 1 - step.worst_before}" for column in gifts[parent]]
        return f"{who} gave {' and '.join(names)}"

    return f"{gift(1 - donor)}, and {gift(donor)}{_cut(step)}"


def _fate(step: Step, numbered: bool, distances: tuple[int, int] | None) -> str:
    subject = f"the child (fitness {step.offspring_fitness})"
    if step.offspring_fitness < step.worst_before:
        return f"{subject} was dropped, being less fit than every row"
    if step.offspring_fitness > step.worst_before:
        beaten = f"the less fit {_replaced_row(step, numbered)}" if numbered else "a less fit row"
        return f"{subject} replaced {beaten}"
    if distances:
        return f"{subject} {_weighed_tie(step, numbered, distances)}"
    return f"{subject} {_tie(step, numbered)}"


def _weighed_tie(step: Step, numbered: bool, distances: tuple[int, int]) -> str:
    assert step.rival is not None
    child, rival = distances
    tied = f"tied with its rival, row {step.rival + 1}" if numbered else "tied with its rival"
    if child == rival:
        return f"{tied}. Each differs from the other rows in {count(child, 'bit')} in all, and then the child stays"
    verdict = "was dropped" if step.replaced is None else "stays"
    compared = f"The child differs from the other rows in {count(child, 'bit')} in all, and the rival in {rival:,}"
    return f"{tied}. {compared}, so the child {verdict}"


def _tie(step: Step, numbered: bool) -> str:
    rule = rule_label("tie_breaker", step.tie_breaker)
    if step.replaced is None:
        return f"tied and was dropped, by the {rule}"
    return f"tied and replaced {_replaced_row(step, numbered)}, by the {rule}"


def phase_sentence(shown: MatrixView, settings: Config) -> Sentence:
    """What is at stake, for times at which no single step is told."""
    frontier = shown.frontier
    if not shown.shows(Cue.NOTES):
        return Sentence("plain", HIDDEN)
    if frontier.done:
        return Sentence("plain", "A row is all ones: this is the optimum.")
    if frontier.consolidated:
        waiting = "The row waits" if settings.mu == 1 else "All rows are equally fit and wait"
        return Sentence("plain", f"{waiting} for {'a mutation to flip' if shown.respectful else 'a 1 at'} k+1.")
    if not shown.shows(Cue.DONORS):
        return Sentence("plain", "The leader is ahead. Fitter children replace the least fit rows, one by one.")
    column = f"k+{frontier.best + 1 - frontier.level}"
    crosses = settings.crossover_probability(consolidated=False) > 0
    if frontier.stopping:
        text = f"No row has a 1 at {column}, the leader's first zero"
        if crosses and shown.respectful:
            text += ", so no crossover of these rows can beat the leader. Mutation can still change that"
        return Sentence("plain", f"{text}.")
    holders = _listed("row", frontier.donors) if shown.numbered else count(len(frontier.donors), "row")
    have = "has" if len(frontier.donors) == 1 else "have"
    text = f"{holders.capitalize()} {have} a 1 at {column}, the leader's first zero"
    if not crosses:
        return Sentence("donor", f"{text}, but without crossover it cannot be handed over.")
    if not shown.respectful:
        return Sentence("donor", f"{text}.")
    donor = "this donor" if len(frontier.donors) == 1 else "the best donor"
    beats = f"Crossing the leader with {donor} beats the leader with chance {_best_chance(shown, settings)}"
    return Sentence("donor", f"{text}. {beats}. A win must survive mutation too.")


def _best_chance(shown: MatrixView, settings: Config) -> str:
    """Before mutation. All leaders agree up to their first zero, so any one of them will do."""
    leader = shown.bits[shown.frontier.leaders[0]]
    chance = max(theory.win_probability(leader, shown.bits[row], settings.crossover) for row in shown.frontier.donors)
    return str(Fraction(chance).limit_denominator(10**6)) if chance > 1e-6 else "below one in a million"


def told(shown: MatrixView, settings: Config) -> Sentence:
    """The sentence that goes with a picture."""
    if (step := shown.visible_step) is None:
        phase = phase_sentence(shown, settings)
        return replace(phase, text=f"A chance! {phase.text}") if shown.shows_state_before else phase
    if shown.stage is Stage.ARRIVAL and step.gain:
        text = f"The child replaces {_replaced_row(step, shown.numbered)} and is the new leader."
        return Sentence("extra", f"{text} The best fitness has risen by {step.gain}, with no wait.")
    said = step_sentence(step, shown.numbered, shown.tie_distances)
    if step.extra_free_riders and (worth := _worth(step, settings)):
        return replace(said, text=f"{said.text} {worth}")
    return said


def _worth(win: Step, settings: Config) -> str:
    """A win skips one wait, however many levels it brings: the others would have ridden for free."""
    wait = float(theory.level_wait(settings, win.best_before))
    if not math.isfinite(wait):
        return ""
    about = round(float(f"{wait:.2g}"))
    return f"This skips a wait of about {count(about, 'step')}."


def _hand_sentence(sim: Simulation, shown: MatrixView) -> Sentence:
    item = sim.interventions_now[-1]
    if isinstance(item, Flip):
        row = f"row {item.row + 1}" if shown.numbered else "a row"
        did = f"Bit {item.column + 1} of {row} was flipped by hand"
    elif item.field in RULES:
        did = f"From here on, the run uses the {rule_label(item.field, item.value)}"
    else:
        did = f"From here on, {SYMBOLS[item.field]} is {format_setting(item.value)}"
    return Sentence("hand", f"{did}. {phase_sentence(shown, sim.settings).text}")


def sentence(session: Session, sim: Simulation, shown: MatrixView) -> Sentence:
    if session.busy:
        return Sentence("plain", f"{session.busy}… Pause stops this.")
    if futures := session.futures_from_now(sim):
        return Sentence("futures", futures.words(shown))
    if sim.interventions_now and shown.shows(Cue.STEP) and not session.fast_forwarding:
        return _hand_sentence(sim, shown)
    given_donors = shown.donors and sim.given_population is not None
    if sim.t or sim.done or given_donors or not shown.shows(Cue.NOTES):
        return told(shown, sim.settings)
    rival = "a least fit row" if sim.config.mu > 1 else "the row"
    return Sentence(
        "plain",
        f"A row's fitness is its number of leading ones. Each step makes a child and compares it with {rival}. "
        "The fitter of the two stays, and the tie rule decides a tie.",
    )


def account(sim: Simulation, shown: MatrixView, short: bool = False) -> list[tuple[str, int, str, str]]:
    """(kind, number, label, explanation) for the terms that add up to the best fitness. Empty under a question."""
    if shown.question is not None:
        return []
    gained = sim.account
    if shown.step and shown.step.gain and not shown.visible_step:
        gained = replace(gained, extra_free_riders=gained.extra_free_riders - shown.step.gain, wins=gained.wins - 1)
    wins = f"from {count(gained.wins, 'win')}" if gained.wins else "from wins"
    terms = [
        ("start", gained.start_fitness, "at the start", "The best fitness in the starting population."),
        ("mutation", gained.essential_levels, "from lucky flips", "Steps in which mutation made a new best row."),
        ("free", gained.free_riders, "from free riders", "Further ones that a lucky flip found right behind it."),
    ]
    if short:
        names = {"start": "start", "mutation": "flips", "free": "free"}
        terms = [(kind, number, names[kind], tip) for kind, number, _, tip in terms]
    if shown.shows(Cue.DONORS) or gained.wins:
        terms.append(("extra", gained.extra_free_riders, wins, "Levels that wins brought. Each win skips one wait."))
    if gained.by_hand:
        terms.append(("hand", gained.by_hand, "by hand", "Best fitness gained or lost through flips by hand."))
    return terms


def matrix_description(shown: MatrixView, settings: Config) -> str:
    frontier = shown.frontier
    subject = "The population just before this step" if shown.shows_state_before else "The population"
    fitness = f"{frontier.level}" if frontier.consolidated else f"{frontier.level} to {frontier.best}"
    text = f"{subject}: {count(settings.mu, 'row')} of {settings.n} bits, with fitness {fitness}."
    if shown.question is not None:
        text += f" {_bits_in_words(shown)}"
    text += f" {phase_sentence(shown, settings).text}"
    if shown.is_key_moment and (step := shown.visible_step):
        text += f" {step_sentence(step, shown.numbered, shown.tie_distances).text}"
    return text


def _bits_in_words(shown: MatrixView) -> str:
    """With no marks to go by, a listener needs the bits that a viewer would look at."""
    frontier = shown.frontier
    first = min(frontier.level, frontier.n - 1)
    last = min(frontier.best + 4, first + _SPOKEN_BITS, frontier.n)
    rows = [
        f"row {number}: {' '.join(map(str, bits[first:last]))}"
        for number, bits in enumerate(shown.bits[:_SPOKEN_ROWS], 1)
    ]
    return f"From bit {first + 1} on, {'; '.join(rows)}."
