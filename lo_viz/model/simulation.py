"""One run that can be stepped, rewound and edited."""

from __future__ import annotations

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import kernel
from .answers import Answers
from .config import Config, listed, one_of, whole_number
from .engine import NEVER, Engine, checked_population, normalised_distance
from .frontier import Frontier
from .history import History
from .interventions import Change, Flip, Intervention, checked_interventions
from .kernel import Ints
from .refusal import Refusal
from .step import Bits, Step

EVENTS = {
    "improvement": kernel.IMPROVEMENT,
    "consolidation": kernel.CONSOLIDATION,
    "extra_free_rider": kernel.EXTRA_FREE_RIDER,
    "near_miss": kernel.NEAR_MISS,
    "donor": kernel.DONOR,
    "optimum": 0,
}
_TIME = attrgetter("t")


@dataclass(frozen=True)
class Account:
    """Where the best fitness came from, as `Simulation.account` explains it."""

    start_fitness: int
    essential_levels: int
    free_riders: int
    extra_free_riders: int
    by_hand: int
    strange_levels: int
    near_misses: int
    wins: int = 0


def _flags(events: str | Iterable[str]) -> tuple[int, set[str]]:
    given = [events] if isinstance(events, str) else listed("event", events)
    names = {one_of("event", name, tuple(EVENTS)) for name in given}
    return sum(EVENTS[name] for name in names), names


class Simulation:
    """One run that can be stepped, rewound and edited.

    Its state at time t is that after step t and the interventions at t.

    Parameters
    ----------
    config : Config, optional
        The settings at the start, kept as the attribute `config`. By default ``Config()``.
    population : array_like, optional
        The μ×n bits to start from, in place of those that ``config.init`` gives. See also `read_population`.
    interventions : list of Flip and Change, optional
        Edits, each made when the run reaches its time.

    Examples
    --------
    >>> from lo_viz import Config, Simulation
    >>> sim = Simulation(Config(n=30, mu=4))
    >>> step = sim.run_until("improvement")
    >>> sim.seek(step.t - 1)
    >>> sim.frontier.best == step.best_before
    True
    >>> sim.flip(row=2, column=20)
    >>> sim.change(tie_breaker="diversity")
    >>> sim.undo(), len(sim.interventions)
    (True, 1)
    >>> _ = sim.run_until("optimum")
    >>> sim.done, sim.frontier.best
    (True, 30)
    """

    def __init__(
        self,
        config: Config | None = None,
        population: ArrayLike | None = None,
        interventions: Iterable[Intervention] = (),
    ) -> None:
        self.config = config = config or Config()
        self.given_population = None if population is None else checked_population(population, config)
        self._interventions = checked_interventions(interventions, config)
        # One for the stretch from the start, and one for the stretch after each intervention.
        self.answers = tuple(Answers() for _ in range(len(self._interventions) + 1))
        self._undo: list[tuple[int, tuple[Intervention, ...], tuple[Answers, ...]]] = []
        self._engine = Engine(config, self.given_population, max(1, min(64, 64_000 // config.n)))
        self._start_fitness = self._engine.best
        self.history = History(self._engine.snapshot())
        self._last_step: Step | None = None
        self._replay_to(0)

    # Moving

    def step(self) -> Step:
        """Take one step. At the optimum this raises a RuntimeError.

        Returns
        -------
        Step
            What happened in it.
        """
        if self.done:
            raise RuntimeError(f"the run reached the optimum at t = {self.t}; seek() goes back")
        self._run(self.t + 1)
        assert self.last_step is not None
        return self.last_step

    def advance(self, steps: int) -> int:
        """Take several steps, and stop early at the optimum.

        Parameters
        ----------
        steps : int
            The most to take.

        Returns
        -------
        int
            How many were taken.
        """
        before = self.t
        self._run(before + whole_number("steps", steps, 0))
        return self.t - before

    def run_until(self, event: str | Iterable[str], limit: int | None = None) -> Step | None:
        """Run to the next step that brings an event.

        Parameters
        ----------
        event : str or list of str
            "improvement", "consolidation", "extra_free_rider", "near_miss", "donor" or "optimum", or any of several.
        limit : int, optional
            The most steps to take.

        Returns
        -------
        Step or None
            That step. None if the optimum or the limit came first; the run is then there.
        """
        flags, names = _flags(event)
        before = self.t
        stopped = self._run(NEVER if limit is None else before + whole_number("limit", limit, 0), flags)
        finished = "optimum" in names and self.done and self.t > before
        return self.last_step if stopped or finished else None

    def seek(self, t: int) -> None:
        """Go backwards or forwards in time.

        Parameters
        ----------
        t : int
            The step to go to. The run stops at the optimum if that comes first.
        """
        t = whole_number("t", t, 0)
        if t < self.t or self.history.checkpoint_before(t).t > self.t:
            self._replay_to(t)
        else:
            self._run(t)

    def previous(self, event: str | Iterable[str], before: int | None = None) -> int | None:
        """Find the latest earlier event, without moving.

        Parameters
        ----------
        event : str or list of str
            "improvement", "consolidation", "extra_free_rider" or "near_miss". Only a level's first near miss counts.
        before : int, optional
            Look before this step, by default the present one.

        Returns
        -------
        int or None
            Its time, or None if there is none.
        """
        flags, names = _flags(event)
        if unlogged := names & {"donor", "optimum"}:
            raise Refusal(f"the event {unlogged.pop()} can only be looked for forwards")
        log = self.history.log((self.t if before is None else before) - 1)
        times = log[kernel.AT, log[kernel.KIND] & flags != 0]
        return int(times[-1]) if len(times) else None

    def _replay_to(self, t: int) -> None:
        self._engine.restore(self.history.checkpoint_before(t))
        self._last_step = None
        if self.t == 0:
            self.history.record(np.vstack([self._engine.state_row(kernel.SAMPLE), *self._intervene()]), self._engine)
        self._run(t)

    def _run(self, stop: int, stop_on: int = 0) -> bool:
        """Go forwards through the interventions; whether a flag in `stop_on` ended that."""
        engine, stopped = self._engine, False
        while engine.t < stop and not engine.done and not stopped:
            upcoming = bisect_right(self._interventions, engine.t, key=_TIME)
            due = self._interventions[upcoming].t if upcoming < len(self._interventions) else NEVER
            rows = self._advance_engine(min(stop, due), stop_on, self.answers[upcoming])
            if engine.t == due:
                self._last_step = engine.explain()  # while the strings are as the step left them
                rows = np.vstack([rows, *self._intervene()])
            self.history.record(rows, engine)
            stopped = bool(engine.flags & stop_on)
        for answers in self.answers:  # only now, since a filter may turn the warning into an error
            if answers.warning and not answers.warned_in_python:
                answers.warned_in_python = True
                warnings.warn(answers.warning, stacklevel=1)
        return stopped

    def _advance_engine(self, stop: int, stop_on: int, answers: Answers) -> Ints:
        engine, before = self._engine, self.t
        try:
            return engine.advance(stop, stop_on, answers)
        except Exception:  # a rule has failed, and the good steps before it stay on record
            if engine.t > before:
                self.history.record(engine.latest_log, engine)
            raise
        finally:
            if engine.t > before:
                self._last_step = None

    def _intervene(self) -> list[Ints]:
        now = self.interventions_now
        for item in now:
            if isinstance(item, Flip):
                self._engine.flip(item.row, item.column)
            else:
                self._engine.configure(item.applied_to(self.settings))
        return [self._engine.state_row(kernel.HAND)] if now else []

    # Interfering

    def flip(self, row: int, column: int) -> None:
        """Flip one bit now. Later interventions give way to the new future.

        Parameters
        ----------
        row, column : int
            The bit is ``population[row, column]``, so both count from 0.
        """
        self._add([Flip(self.t, row, column)])

    def change(self, **settings: Any) -> None:
        """Use other settings from now on. Later interventions give way to the new future.

        Parameters
        ----------
        **settings
            New values for `chi`, `p_c`, `tie_breaker`, `crossover` or `mutation`.
        """
        changes = checked_interventions([Change(self.t, *item) for item in settings.items()], self.config)
        self._add([c for c in changes if isinstance(c, Change) and c.applied_to(self.settings) != self.settings])

    def undo(self) -> bool:
        """Take back the latest edit, go back to its time, and bring back the future that it displaced.

        Returns
        -------
        bool
            False if there was nothing to take back.
        """
        if self._undo:
            self._rewrite(*self._undo.pop())
        elif self._interventions:
            self._rewrite(self._interventions[-1].t, self._interventions[:-1], self.answers[:-1])
        else:
            return False
        return True

    def _add(self, items: list[Intervention]) -> None:
        if items:
            past = [item for item in self._interventions if item.t <= self.t]
            interventions = checked_interventions([*past, *items], self.config)
            answers = (*self.answers[: len(past) + 1], *(Answers() for _ in items))
            self._undo.append((self.t, self._interventions, self.answers))
            self._rewrite(self.t, interventions, answers)

    def _rewrite(self, t: int, interventions: tuple[Intervention, ...], answers: tuple[Answers, ...]) -> None:
        self._interventions, self.answers = interventions, answers
        self.history.forget_from(t)
        self._replay_to(min(t, self.t))

    # Looking

    @property
    def t(self) -> int:
        """The steps taken so far."""
        return self._engine.t

    @property
    def evaluations(self) -> int:
        """The fitness evaluations so far: μ at the start, and one in each step."""
        return self.config.mu + self.t

    @property
    def done(self) -> bool:
        """Whether a row has reached the optimum."""
        return self._engine.done

    @property
    def population(self) -> Bits:
        """A copy of the μ×n bits, as int8. A row keeps its index for as long as it lives."""
        return self._engine.population

    @property
    def fitness(self) -> Ints:
        """A copy of each row's number of leading ones."""
        return self._engine.fitness.copy()

    @property
    def diversity(self) -> float:
        """d, the share of tail bits in which two rows differ on average; NaN for μ = 1 or an empty tail."""
        return self._engine.diversity

    @property
    def frontier(self) -> Frontier:
        """Where the action is: `level`, `best`, `leaders`, `donors`, `consolidated` and `stopping`."""
        return Frontier.of(self.population, self._engine.fitness)

    @property
    def settings(self) -> Config:
        """`config` with the changes made up to now."""
        return self._engine.settings

    @property
    def interventions(self) -> tuple[Intervention, ...]:
        """All interventions on the timeline, later ones too."""
        return self._interventions

    @property
    def interventions_now(self) -> tuple[Intervention, ...]:
        """Those at the present time."""
        items = self._interventions
        return items[bisect_left(items, self.t, key=_TIME) : bisect_right(items, self.t, key=_TIME)]

    @property
    def last_step(self) -> Step | None:
        """The step that led here, however the run was moved; None at t = 0."""
        if self._last_step is None and self.t > 0:
            step = self._engine.explain()
            if step.t == self.t:  # it is not, if a rule has failed on the first step after a checkpoint
                self._last_step = step
        return self._last_step

    @property
    def account(self) -> Account:
        """Where the best fitness came from.

        `start_fitness`, `essential_levels`, `free_riders`, `extra_free_riders` and `by_hand` add up to it. It also
        counts `strange_levels`, `near_misses`, and `wins`, the steps that brought the extra free riders.
        """
        counts = [kernel.ESSENTIAL, kernel.FREE, kernel.EXTRA, kernel.BY_HAND, kernel.STRANGE, kernel.NEAR_MISSES]
        wins = int(np.count_nonzero(self.history.log(self.t)[kernel.KIND] & kernel.EXTRA_FREE_RIDER))
        numbers = [self._start_fitness, *self._engine.tally[counts].tolist(), wins]
        return Account(*numbers)

    def log(self) -> Ints:
        """The history's log up to now, ending with the present state."""
        log = self.history.log(self.t)
        return log if log[kernel.AT, -1] == self.t else np.hstack([log, self._engine.state_row(kernel.SAMPLE).T])

    def trace(self) -> pd.DataFrame:
        """Fitness and diversity up to now: at every event, and up to 64 times in a typical stay on a level.

        Returns
        -------
        pandas.DataFrame
            The columns `t`, `best`, `worst` and `d`.
        """
        log = self.log()
        d = normalised_distance(log[kernel.DISTANCE], log[kernel.BEST], self.config.n, self.config.mu)
        return pd.DataFrame({"t": log[kernel.AT], "best": log[kernel.BEST], "worst": log[kernel.WORST], "d": d})

    def events(self) -> pd.DataFrame:
        """The events up to now. Of near misses, each level's first is listed.

        Returns
        -------
        pandas.DataFrame
            The columns `t`, `event`, `best`, `worst`, and the `gain` in best fitness. The event is "mutation",
            "extra_free_rider", "near_miss", "consolidation" or "intervention".
        """
        log = self.log()
        gains = np.diff(log[kernel.BEST], prepend=log[kernel.BEST, 0])
        rows = []
        for i in np.flatnonzero(log[kernel.KIND] & ~kernel.SAMPLE):
            t, kind, best, worst = log[[kernel.AT, kernel.KIND, kernel.BEST, kernel.WORST], i].tolist()
            if kind & kernel.IMPROVEMENT:
                name = "extra_free_rider" if kind & kernel.EXTRA_FREE_RIDER else "mutation"
                rows.append((t, name, best, worst, gains[i]))
            if kind & kernel.HAND:
                rows.append((t, "intervention", best, worst, gains[i]))
            rows += [(t, name, best, worst, 0) for name in ("near_miss", "consolidation") if kind & EVENTS[name]]
        return pd.DataFrame(rows, columns=["t", "event", "best", "worst", "gain"])

    @property
    def steps_per_slice(self) -> int:
        """So many take a few hundredths of a second."""
        return self._engine.steps_per_call

    def __repr__(self) -> str:
        return f"<Simulation at t = {self.t:,}, best fitness {self._engine.best}, of {self.config}>"


def new_warning(sim: Simulation) -> str:
    """The warning about a rule that cannot be replayed, if no page has shown it yet; else an empty string."""
    for answers in sim.answers:
        if answers.warning and not answers.shown_on_a_page:
            answers.shown_on_a_page = True
            return answers.warning
    return ""
