"""The Live page's plain text: the status line, the sentence about a step, and the breakdown of the fitness."""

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
from ..naming import SYMBOLS, rule_phrase
from .matrix_view import Cue, MatrixView, Stage
from .session import Session

_MAX_SPOKEN_ROWS, _MAX_SPOKEN_BITS = 16, 12
HIDDEN = "Marks and counts that would give away the answer are hidden."
_FREE_RIDER_TIP = (
    "Ones that already stood right after the bit that mutation flipped. "
    "This total also includes the rare level that is gained by a second flip in the same step."
)
_EXTRA_FREE_RIDER_TIP = "Fitness levels gained by crossover. A win brings one or more of them and skips one wait."
_D_TIP = (
    "The average Hamming distance between two individuals in the tail, divided by the tail's length. "
    "The tail is the positions after the leader's first zero. If it is empty, d is undefined."
)


@dataclass(frozen=True)
class Sentence:
    """A sentence for the page. `kind` names the concept whose colour and shape accompany it."""

    kind: str
    text: str


def count(number: int, noun: str) -> str:
    """A number with its noun, as in "1 step" or "1,200 steps"."""
    return f"{number:,} {_plural(number, noun)}"


def _plural(number: int, noun: str) -> str:
    return noun if number == 1 else f"{noun}s"


def _listed(noun: str, indices: Sequence[int]) -> str:
    """Format zero-based indices as "bit 3", "bits 3 and 7", "bits 3–9" or "12 bits"."""
    numbers = [str(index + 1) for index in indices]
    if len(numbers) == 1:
        return f"{noun} {numbers[0]}"
    if len(numbers) > 2 and indices[-1] - indices[0] == len(numbers) - 1:
        return f"{noun}s {numbers[0]}–{numbers[-1]}"
    return f"{noun}s {', '.join(numbers[:-1])} and {numbers[-1]}" if len(numbers) <= 4 else count(len(numbers), noun)


def status(sim: Simulation, shown: MatrixView, short: bool = False) -> list[tuple[str, str]]:
    """The parts of the status line that follow t, each with its tooltip."""
    optimum = f"optimum found after {count(sim.t, 'step')}", "One individual is all ones, so the run is over."
    if shown.frontier.done:
        return [optimum] if shown.shows(Cue.STEP) else []
    step = shown.visible_step
    extra_free_riders = step.extra_free_riders if step and not short else 0
    parts = []
    if extra_free_riders:
        parts.append((count(extra_free_riders, "extra free rider"), _EXTRA_FREE_RIDER_TIP))
    if shown.shows(Cue.K1):
        parts.append((_level(shown, short or extra_free_riders > 0), "k is the worst fitness in the population."))
    if sim.config.mu > 1:
        parts += _phase(shown, short)
    if sim.config.mu > 1 and shown.shows(Cue.D):
        name = "d" if extra_free_riders else "diversity d"  # so that the line still fits
        parts.append(("d undefined" if math.isnan(shown.diversity) else f"{name} = {shown.diversity:.3f}", _D_TIP))
    if sim.done and step:
        parts.append(("this step: optimum found", optimum[1]))
    return parts


def _level(shown: MatrixView, short: bool) -> str:
    level = f"k = {shown.frontier.level}"
    if not short:
        level = f"fitness level {level}"
    return f"just before: {level}" if shown.shows_state_before else level


def _phase(shown: MatrixView, short: bool) -> list[tuple[str, str]]:
    frontier = shown.frontier
    if not shown.shows(Cue.LEADERS):
        return []
    if frontier.consolidated:
        tip = "The population is consolidated: all individuals have fitness k. A fitter offspring ends the wait."
        return [("all equally fit" if short else "wait: all equally fit", tip)]
    leaders = count(len(frontier.leaders), "leader")
    if not (short or shown.shows_state_before):  # in both cases the line is already full
        leaders = f"takeover: {leaders}"
    parts = [(leaders, "The leaders are the individuals with the best fitness.")]
    if shown.shows(Cue.DONORS):
        donors = count(len(frontier.donors), "donor") if frontier.donors else "no donor"
        parts.append((donors, "A donor has a 1 where the leader has its first zero."))
    return parts


def step_sentence(
    step: Step, numbered: bool = True, distances: tuple[int, int] | None = None, skipped_wait: float = math.nan
) -> Sentence:
    """The sentence that describes one step.

    `numbered` and `distances` are a MatrixView's `numbered` and `tie_distances`. `skipped_wait` is the expected
    length of the wait that a win would skip, if it is known.
    """
    flipped = _listed("bit", step.flips) if step.flips else "nothing"
    if step.near_miss:
        spoiled = f"mutation flipped {flipped} and undid that: {_selection(step, numbered, distances)}"
        return Sentence("miss", f"Crossover beat the leader: {_inheritance(step, numbered)}. But {spoiled}.")
    if step.extra_free_riders:
        return Sentence("extra", _win_text(step, numbered, skipped_wait))
    origin = _origin(step, numbered)
    if step.essential:
        text = f"{origin} and mutation flipped {flipped}: the best fitness rose to {step.offspring_fitness}"
        return _improvement_sentence(text, step, numbered)
    return Sentence("plain", f"{origin}, mutation flipped {flipped}, and {_selection(step, numbered, distances)}.")


def _improvement_sentence(opening: str, step: Step, numbered: bool) -> Sentence:
    """Complete the sentence about an improving mutation by naming its free riders.

    A bit that mutation flipped is not named as one, although `Step.free_riders` counts the level that it gains.
    """
    flips = step.flips
    further_bits = range(step.best_before + 1, step.offspring_fitness)
    riders = [bit for bit in further_bits if bit not in flips]
    if riders:
        noun = "a free rider" if len(riders) == 1 else "free riders"
        return Sentence("free", f"{opening}, with {_listed('bit', riders)} as {noun}.")
    replaced = _replaced_individual(step, numbered)
    return Sentence("mutation", f"{opening}, with no free rider, and the offspring replaced {replaced}.")


def _win_text(win: Step, numbered: bool, skipped_wait: float) -> str:
    """The announcement of extra free riders.

    A win skips one wait however many levels it gains, since the further levels would have been free riders anyway.
    """
    riders = "An extra free rider" if win.extra_free_riders == 1 else count(win.extra_free_riders, "extra free rider")
    text = f"{riders}: {_inheritance(win, numbered)}."
    if win.flips:
        text += f" Mutation also flipped {_listed('bit', win.flips)}."
    text += f" This win raises the fitness to {win.offspring_fitness}"
    if math.isfinite(skipped_wait):
        rounded = round(float(f"{skipped_wait:.2g}"))
        text += f" and skips a wait of about {count(rounded, 'step')}"
    return f"{text}."


def _origin(step: Step, numbered: bool) -> str:
    if len(step.parents) == 1:
        return f"Row {step.parents[0] + 1} was copied" if numbered else "One parent was copied"
    return f"{_both_parents(step, numbered).capitalize()} were crossed{_cut(step)}"


def _both_parents(step: Step, numbered: bool) -> str:
    return f"rows {step.parents[0] + 1} and {step.parents[1] + 1}" if numbered else "two parents"


def _cut(step: Step) -> str:
    return "" if step.cut is None else f" with a cut after bit {step.cut}"


def _replaced_individual(step: Step, numbered: bool) -> str:
    assert step.replaced is not None
    return f"row {step.replaced + 1}" if numbered else "a least fit individual"


def _parent_name(step: Step, parent: int, is_donor: bool, numbered: bool) -> str:
    row = f"row {step.parents[parent] + 1}"
    if leading_ones(step.parent_bits[parent]) == step.best_before:
        role = "the leader"
    elif is_donor:
        role = "the donor"
    else:
        return row if numbered else "one parent"
    return f"{role} ({row})" if numbered else role


def _inheritance(step: Step, numbered: bool) -> str:
    """A clause that says which parent each of the decisive bits of a crossover came from."""
    decisive = step.parent_bits[:, : step.crossed_fitness]
    inherited = [np.flatnonzero(decisive[i] > decisive[1 - i]).tolist() for i in (0, 1)]
    if not (all(inherited) and decisive.any(axis=0).all()):  # only with a crossover that is not respectful
        return f"crossing {_both_parents(step, numbered)} produced {count(step.crossed_fitness, 'leading one')}"
    donor = int(step.parent_bits[1, step.best_before] > step.parent_bits[0, step.best_before])

    def bits(parent: int) -> str:
        if len(inherited[parent]) > 2:
            return _listed("bit", inherited[parent])
        return " and ".join(f"k+{column + 1 - step.worst_before}" for column in inherited[parent])

    other_name, donor_name = _parent_name(step, 1 - donor, False, numbered), _parent_name(step, donor, True, numbered)
    return f"{bits(1 - donor)} came from {other_name}, and {bits(donor)} from {donor_name}{_cut(step)}"


def _selection(step: Step, numbered: bool, distances: tuple[int, int] | None) -> str:
    """A clause that says what selection did with the offspring."""
    subject = f"the offspring (fitness {step.offspring_fitness})"
    if step.offspring_fitness < step.worst_before:
        return f"{subject} was dropped as the least fit"
    if step.offspring_fitness > step.worst_before:
        beaten = f"the less fit {_replaced_individual(step, numbered)}" if numbered else "a less fit individual"
        return f"{subject} replaced {beaten}"
    if distances:
        return f"{subject} {_tie_by_distance(step, numbered, distances)}"
    outcome = "was dropped" if step.replaced is None else f"replaced {_replaced_individual(step, numbered)}"
    return f"{subject} tied. Under {rule_phrase('tie_breaker', step.tie_breaker)}, it {outcome}"


def _tie_by_distance(step: Step, numbered: bool, distances: tuple[int, int]) -> str:
    assert step.rival is not None
    offspring, rival = distances
    row = f"row {step.rival + 1}"
    tied = f"tied with {row if numbered else 'the individual that it would replace'}"
    if offspring == rival:
        return f"{tied}. Both have a total Hamming distance of {offspring:,} to the rest, so the offspring stays"
    against = f"{row}'s {rival:,}" if numbered else f"{rival:,}"
    outcome = "was dropped" if step.replaced is None else "stays"
    return f"{tied}. Its total Hamming distance to the rest is {offspring:,} against {against}, so it {outcome}"


def phase_sentence(shown: MatrixView, settings: Config) -> Sentence:
    """The sentence that describes the state of the population, for times when no single step is shown."""
    frontier = shown.frontier
    if not shown.shows(Cue.NOTES):
        return Sentence("plain", HIDDEN)
    if frontier.done:
        return Sentence("plain", "One individual is all ones: this is the optimum.")
    if frontier.consolidated:
        waiting = "The (1+1) EA waits" if settings.mu == 1 else "All individuals are equally fit. The GA waits"
        awaited = "a mutation to flip bit" if shown.respectful else "a 1 at position"
        return Sentence("plain", f"{waiting} for {awaited} k+1.")
    if not shown.shows(Cue.DONORS):
        return Sentence("plain", "The leader is ahead. Fitter offspring replace the least fit individuals one by one.")
    position = f"k+{frontier.best + 1 - frontier.level}"
    uses_crossover = settings.crossover_probability(consolidated=False) > 0
    if frontier.stopping:
        text = f"No individual has a 1 at {position}, the leader's first zero"
        if uses_crossover and shown.respectful:
            text += ", so no crossover in this population can beat the leader. Mutation can still change that"
        return Sentence("plain", f"{text}.")
    holders = _listed("row", frontier.donors) if shown.numbered else count(len(frontier.donors), "individual")
    have = "has" if len(frontier.donors) == 1 else "have"
    text = f"{holders.capitalize()} {have} a 1 at {position}, the leader's first zero"
    if not uses_crossover:
        return Sentence("donor", f"{text}, but without crossover the leader's offspring cannot inherit it.")
    probability = _best_probability(shown, settings)
    if not shown.respectful or probability is None:
        return Sentence("donor", f"{text}.")
    donor = "this donor" if len(frontier.donors) == 1 else "the best donor"
    crossing = f"Crossing the leader with {donor} gives an extra free rider with probability {probability}"
    return Sentence("donor", f"{text}. {crossing}, before mutation.")


def _best_probability(shown: MatrixView, settings: Config) -> str | None:
    """The probability that crossing a leader with the best donor beats the leader, before mutation.

    All leaders agree up to their first zero, so it does not matter which one is used.
    The result is None if the crossover has no formula.
    """
    leader = shown.bits[shown.frontier.leaders[0]]
    probability = max(
        theory.win_probability(leader, shown.bits[row], settings.crossover) for row in shown.frontier.donors
    )
    if math.isnan(probability):
        return None
    return str(Fraction(probability).limit_denominator(10**6)) if probability > 1e-6 else "below one in a million"


def view_sentence(shown: MatrixView, settings: Config) -> Sentence:
    """The sentence that accompanies a matrix view."""
    if (step := shown.visible_step) is None:
        phase = phase_sentence(shown, settings)
        return replace(phase, text=f"A chance! {phase.text}") if shown.shows_state_before else phase
    if shown.stage is Stage.ARRIVAL and step.gain:
        text = f"The offspring replaces {_replaced_individual(step, shown.numbered)} and is the new leader."
        return Sentence("extra", f"{text} The best fitness has risen by {step.gain} without a wait.")
    skipped_wait = float(theory.level_wait(settings, step.best_before)) if step.extra_free_riders else math.nan
    return step_sentence(step, shown.numbered, shown.tie_distances, skipped_wait)


def _intervention_sentence(sim: Simulation, shown: MatrixView) -> Sentence:
    item = sim.interventions_now[-1]
    if isinstance(item, Flip):
        row = f"row {item.row + 1}" if shown.numbered else "one individual"
        change = f"Bit {item.column + 1} of {row} was flipped by hand"
    elif item.field in RULES:
        change = f"From here on, the run uses {rule_phrase(item.field, item.value)}"
    else:
        change = f"From here on, {SYMBOLS[item.field]} is {format_setting(item.value)}"
    return Sentence("hand", f"{change}. {phase_sentence(shown, sim.settings).text}")


def sentence(session: Session, sim: Simulation, shown: MatrixView) -> Sentence:
    """The sentence below the matrix of one run."""
    if session.busy:
        return Sentence("plain", f"{session.busy}… Press Pause to stop.")
    if futures := session.futures_from_now(sim):
        return Sentence("futures", futures.summary(shown))
    if sim.interventions_now and shown.shows(Cue.STEP) and not session.fast_forwarding:
        return _intervention_sentence(sim, shown)
    given_donors = shown.donors and sim.given_population is not None
    if sim.t or sim.done or given_donors or not shown.shows(Cue.NOTES):
        return view_sentence(shown, sim.settings)
    algorithm, rival = ("(μ+1) GA", "a least fit individual") if sim.config.mu > 1 else ("(1+1) EA", "its parent")
    return Sentence(
        "plain",
        f"The {algorithm} maximises LeadingOnes, the number of ones before the first zero. "
        f"Each step compares one offspring with {rival} and keeps the fitter. The tie-breaker decides a tie.",
    )


def account(sim: Simulation, shown: MatrixView, short: bool = False) -> list[tuple[str, int, str, str]]:
    """The terms that add up to the best fitness, as (kind, number, label, tooltip). Empty while a question is open."""
    if shown.question is not None:
        return []
    gained = sim.account
    if shown.step and shown.step.gain and not shown.visible_step:
        gained = replace(gained, extra_free_riders=gained.extra_free_riders - shown.step.gain, wins=gained.wins - 1)
    if short:
        start, mutation, free, extra = "start", "mutation", "free", "extra"
    else:
        start, mutation = "at the start", "by mutation"
        free, extra = _plural(gained.free_riders, "free rider"), _plural(gained.extra_free_riders, "extra free rider")
    if gained.wins:
        extra += f" ({count(gained.wins, 'win')})"
    terms = [
        ("start", gained.start_fitness, start, "The best fitness in the initial population."),
        ("mutation", gained.essential_levels, mutation, "Each improving mutation gains one fitness level by itself."),
        ("free", gained.free_riders, free, _FREE_RIDER_TIP),
    ]
    if shown.shows(Cue.DONORS) or gained.wins:
        terms.append(("extra", gained.extra_free_riders, extra, _EXTRA_FREE_RIDER_TIP))
    if gained.by_hand:
        terms.append(("hand", gained.by_hand, "by hand", "Fitness gained or lost by flipping bits by hand."))
    return terms


def matrix_description(shown: MatrixView, settings: Config) -> str:
    """The text alternative of the matrix, for screen readers."""
    frontier = shown.frontier
    subject = "The population just before this step" if shown.shows_state_before else "The population"
    fitness = f"{frontier.level}" if frontier.consolidated else f"{frontier.level} to {frontier.best}"
    text = f"{subject}: {count(settings.mu, 'individual')} of {settings.n} bits, with fitness {fitness}."
    if shown.question is not None:
        text += f" {_spoken_bits(shown)}"
    text += f" {phase_sentence(shown, settings).text}"
    if shown.is_key_moment and (step := shown.visible_step):
        text += f" {step_sentence(step, shown.numbered, shown.tie_distances).text}"
    return text


def _spoken_bits(shown: MatrixView) -> str:
    """The bits around the leader's first zero as text, which a screen reader needs while the marks are hidden."""
    frontier = shown.frontier
    first = min(frontier.level, frontier.n - 1)
    last = min(frontier.best + 4, first + _MAX_SPOKEN_BITS, frontier.n)
    rows = [
        f"row {number}: {' '.join(map(str, bits[first:last]))}"
        for number, bits in enumerate(shown.bits[:_MAX_SPOKEN_ROWS], 1)
    ]
    return f"From position {first + 1} on, {'; '.join(rows)}."
