"""The page's words: the status, the sentence on the step, and the account of levels. Plain text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ... import theory
from ...formats.numbers import format_setting
from ...model.config import RULES, Config, rule_name
from ...model.interventions import Flip
from ...model.simulation import Simulation
from ...model.step import Step, leading_ones
from ..naming import SYMBOLS, rule_words
from .session import Session
from .tableau import Beat, Tableau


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


def status(sim: Simulation, shown: Tableau, short: bool = False) -> list[tuple[str, str]]:
    """The parts of the status line after t, each with its explanation."""
    frontier, d, mu = shown.frontier, shown.diversity, sim.config.mu
    optimum = f"optimum found after {sim.evaluations:,} evaluations", "A row is all ones: the run is over."
    if frontier.done:
        return [optimum]
    level = f"k = {frontier.level}"
    if not short:
        level = f"worst fitness {level}" if mu > 1 else f"fitness {level}"
    if shown.key:
        level = f"just before: {level}"
    parts = [(level, "k is the level: every row starts with at least k ones.")]
    if mu == 1:
        return parts
    if frontier.consolidated:
        parts.append(("all rows equally fit", "A wait: only a lucky flip at k+1 ends it."))
    else:
        ahead = f"{count(len(frontier.leaders), 'leader')}"
        parts.append((ahead, "A takeover: the rows with the best fitness are replacing the rest."))
        if shown.with_donors:
            donors = count(len(frontier.donors), "donor") if frontier.donors else "no donor"
            parts.append((donors, "A donor has a 1 where the leader has its first zero."))
    tip = "How often two rows differ in a bit beyond the leader's first zero: the columns in the bracket."
    parts.append(("d undefined" if math.isnan(d) else f"diversity d = {d:.3f}", tip))
    if sim.done:
        parts.append(("optimum found", optimum[1]))
    return parts


def step_sentence(step: Step, numbered: bool = True, distances: tuple[int, int] | None = None) -> Sentence:
    """`numbered` and `distances` are a Tableau's `numbered` and `tie_distances`."""
    flipped = _listed("bit", step.flips) if step.flips else "nothing"
    if step.near_miss:
        spoiled = f"mutation flipped {flipped}, and {_fate(step, numbered, distances)}"
        return Sentence("miss", f"A near miss: {_gifts(step, numbered)}, which beat the leader. But {spoiled}.")
    if step.extra_free_riders:
        won = "An extra free rider" if step.gain == 1 else count(step.gain, "extra free rider")
        text = f"{won}: {_gifts(step, numbered)}."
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
        return f"{tied}. Each differs from the other rows in {count(child, 'bit')}, and then the child stays"
    verdict = "was dropped" if step.replaced is None else "stays"
    compared = f"The child differs from the other rows in {count(child, 'bit')} and the rival in {rival:,}"
    return f"{tied}. {compared}, so the child {verdict}"


def _tie(step: Step, numbered: bool) -> str:
    if callable(step.tie_breaker):
        verdict = "dropped it" if step.replaced is None else f"let it replace {_replaced_row(step, numbered)}"
        return f"tied, and {rule_name(step.tie_breaker)} {verdict}"
    if step.replaced is None:
        reason = "lost the coin toss" if step.tie_breaker == "uniform" else "would have lowered the diversity"
        return f"tied but {reason}, so it was dropped"
    reasons = {"offspring": "as ties go to the child", "uniform": "on a coin toss"}
    return f"tied and replaced {_replaced_row(step, numbered)}, {reasons.get(step.tie_breaker, 'losing no diversity')}"


def phase_sentence(shown: Tableau, settings: Config) -> Sentence:
    """What is at stake, for times at which no single step is told."""
    frontier = shown.frontier
    if frontier.done:
        return Sentence("plain", "A row is all ones: this is the optimum.")
    if frontier.consolidated:
        waiting = "The row waits" if settings.mu == 1 else "All rows are equally fit and wait"
        return Sentence("plain", f"{waiting} for {'a mutation to flip' if shown.respectful else 'a 1 at'} k+1.")
    if not shown.with_donors:
        return Sentence("plain", "The leader's descendants are replacing the less fit rows.")
    column = f"k+{frontier.best + 1 - frontier.level}"
    if frontier.stopping:
        hopeless = ", so crossover cannot help" if shown.respectful and shown.with_odds else ""
        return Sentence("plain", f"No row has a 1 at {column}, the leader's first zero{hopeless}.")
    holders = _listed("row", frontier.donors) if shown.numbered else count(len(frontier.donors), "row")
    have = "has" if len(frontier.donors) == 1 else "have"
    text = f"{holders.capitalize()} {have} a 1 at {column}, where the leader has its first zero"
    if not settings.crossover_probability(consolidated=False):
        return Sentence("donor", f"{text}, but without crossover it cannot be handed over.")
    if not (shown.respectful and shown.with_odds):
        return Sentence("donor", f"{text}.")
    leader = shown.bits[frontier.leaders[0]]
    chance = max(theory.win_probability(leader, shown.bits[row], settings.crossover) for row in frontier.donors)
    why = "each bit is a coin toss" if settings.crossover == "uniform" else "the cut must fall just right"
    share = str(Fraction(chance).limit_denominator(10**6)) if chance > 1e-6 else "below one in a million"
    odds = f"{share}, as {why}"
    donor = "this donor" if len(frontier.donors) == 1 else "the best donor"
    return Sentence("donor", f"{text}. Crossing the leader with {donor} wins with probability {odds}.")


def told(shown: Tableau, settings: Config) -> Sentence:
    """The sentence that goes with a picture."""
    if (step := shown.told_step) is None:
        phase = phase_sentence(shown, settings)
        return replace(phase, text=f"A chance! {phase.text}") if shown.key else phase
    if shown.beat is Beat.ARRIVAL and step.gain:
        text = f"The child replaces {_replaced_row(step, shown.numbered)} and is the new leader."
        return Sentence("extra", f"{text} Crossover has raised the best fitness by {step.gain}, with no wait.")
    said = step_sentence(step, shown.numbered, shown.tie_distances)
    if step.extra_free_riders and (worth := _worth(step, settings)):
        return replace(said, text=f"{said.text} {worth}")
    return said


def _worth(win: Step, settings: Config) -> str:
    """A win skips one wait, however many extra free riders it brings: the others would have ridden for free."""
    wait = float(theory.level_wait(settings, win.best_before))
    if not math.isfinite(wait):
        return ""
    about = round(float(f"{wait:.2g}"))
    return f"This skips a wait of about {count(about, 'step')}."


def _hand_sentence(sim: Simulation, shown: Tableau) -> Sentence:
    item = sim.interventions_now[-1]
    if isinstance(item, Flip):
        row = f"row {item.row + 1}" if shown.numbered else "a row"
        did = f"flipped bit {item.column + 1} of {row} by hand"
    elif item.field in RULES:
        did = f"switched to the {rule_words(item.field, item.value)}"
    else:
        did = f"set {SYMBOLS[item.field]} to {format_setting(item.value)}"
    return Sentence("hand", f"You {did}. {phase_sentence(shown, sim.settings).text}")


def sentence(session: Session, sim: Simulation, shown: Tableau) -> Sentence:
    if session.busy:
        return Sentence("plain", f"{session.busy}… Pause stops this.")
    if sim is session.sim and (odds := session.odds):
        interval = f"95% interval {odds.low:.0%} to {odds.high:.0%}"
        text = f"This takeover was played {odds.futures} times with other luck. A win came in {odds.share:.0%} of these"
        return Sentence("futures", f"{text} futures ({interval}).")
    if sim is session.sim and session.futures is not None and session.futures_start_now:
        end = session.futures.iloc[-1]
        compared = "" if math.isnan(end["theory"]) else f", and theory says {end['theory']:.3f}"
        played = f"This wait was played {session.futures_count} times with other luck."
        reached = f"these futures reach a mean d of {end['mean']:.3f} ± {end['error']:.3f}"
        return Sentence("futures", f"{played} After {int(end['t']) - sim.t:,} steps {reached}{compared}.")
    if sim.interventions_now and not session.hurried:
        return _hand_sentence(sim, shown)
    if sim.t or (shown.frontier.donors and sim.given_population is not None):
        return told(shown, sim.settings)
    source, rival = ("random rows", "a least fit row") if sim.config.mu > 1 else ("the row", "its parent")
    return Sentence(
        "plain",
        f"A row's fitness is its number of leading ones. Each step makes a child from {source}. "
        f"It replaces {rival}, unless it is worse.",
    )


def account(sim: Simulation, shown: Tableau, short: bool = False) -> list[tuple[str, int, str, str]]:
    """(kind, number, label, explanation) for the terms that add up to the best fitness."""
    gained = sim.account
    if shown.step and shown.step.gain and not shown.told_step:
        gained = replace(gained, extra_free_riders=gained.extra_free_riders - shown.step.gain, wins=gained.wins - 1)
    extra = "extra" if short else "by extra free riders"
    if gained.wins:
        extra += f", in {count(gained.wins, 'win')}"
    terms = [
        ("start", gained.start_fitness, "at the start", "The best fitness in the starting population."),
        ("mutation", gained.essential_levels, "by lucky flips", "Mutations that opened the first zero: the slow way."),
        ("free", gained.free_riders, "by free riders", "Ones that already stood behind a flipped first zero."),
        ("extra", gained.extra_free_riders, extra, "Levels that crossover won. Each win skips one wait."),
    ]
    if gained.by_hand:
        terms.append(("hand", gained.by_hand, "by hand", "Best fitness won or lost by your own flips."))
    if short:
        names = {"start": "start", "mutation": "flips", "free": "free", "extra": extra, "hand": "by hand"}
        return [(kind, number, names[kind], tip) for kind, number, _, tip in terms]
    return terms


def matrix_description(shown: Tableau, settings: Config) -> str:
    frontier = shown.frontier
    subject = "The population just before this step" if shown.key else "The population"
    size = f"{count(settings.mu, 'row')} of {settings.n} bits, with fitness {frontier.level} to {frontier.best}"
    text = f"{subject}: {size}. {phase_sentence(shown, settings).text}"
    if shown.key and (step := shown.told_step):
        text += f" {step_sentence(step, shown.numbered, shown.tie_distances).text}"
    return text
